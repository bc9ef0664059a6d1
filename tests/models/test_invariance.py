"""What must not change a fit: units, order, containers, workers."""

import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fit_quietly, series

from sksrgm import ChangePoint, GoelOkumoto, MultiStage, Weibull, all_curves
from sksrgm.fitting import _losses
from sksrgm.optimizers import GreyWolf

LOSSES = ["squared_error", "absolute_error", "poisson_counts", "poisson_times"]
# Each of a curve's formulas is met by one of these. The absolute error reads the same g as the
# squared one, in a far slower search, so a few small curves stand for all.
CURVES_AND_LOSSES = [
    (curve, loss)
    for curve in all_curves()
    for loss in LOSSES
    if loss != "absolute_error" or len(curve.parameters) == 1 or curve is Weibull
]


@pytest.mark.parametrize(("curve", "loss"), CURVES_AND_LOSSES)
def test_time_unit_and_row_order(curve, loss):
    data = series("musa_sys3" if loss == "poisson_times" else "tomcat5_catalina")
    small, large = 1e-6 * data.t, 1e9 * data.t
    order = np.random.default_rng(0).permutation(len(data.t))
    expected = fit_quietly(curve(loss=loss), small, data.y).predict(small)
    model = fit_quietly(curve(loss=loss), large[order], data.y[order])
    assert_allclose(model.predict(large), expected, rtol=1e-6, atol=1e-6 * data.y[-1])


@pytest.mark.parametrize("model", [MultiStage(), ChangePoint(loss="poisson_counts")], ids=repr)
def test_time_unit_of_staged_models(model, printer):
    expected = fit_quietly(model, printer.t, printer.y).predict(printer.t)
    fit_quietly(model, 1e9 * printer.t, printer.y)
    assert_allclose(model.predict(1e9 * printer.t), expected, rtol=1e-6)


@pytest.mark.parametrize(
    "container",
    [
        lambda v: v.astype(np.float32),
        lambda v: v.astype(np.int8),
        lambda v: v.astype(np.uint16),
        lambda v: v.tolist(),
        lambda v: pd.Series(v, index=np.arange(len(v))[::-1]),
        lambda v: pd.Series(v).astype("Int64"),
    ],
)
def test_containers(container, printer):
    expected = GoelOkumoto().fit(printer.t, printer.y).predict(printer.t)
    t, y = container(printer.t), container(printer.y)
    assert_array_equal(GoelOkumoto().fit(t, y).predict(t), expected)
    frame = pd.DataFrame({"day": t})
    assert_array_equal(GoelOkumoto().fit(frame, y).predict(frame), expected)


@pytest.mark.parametrize("loss", LOSSES[:2])
def test_a_weight_of_two_is_the_row_twice(loss, printer):
    weights = 1 + np.arange(len(printer.t)) % 3
    weighted = GoelOkumoto(loss=loss).fit(printer.t, printer.y, weights)
    repeated = GoelOkumoto(loss=loss).fit(printer.t.repeat(weights), printer.y.repeat(weights))
    assert weighted.params_ == pytest.approx(repeated.params_, rel=1e-6)


@pytest.mark.parametrize("settings", [{}, {"optimizer": "pso", "search_space": "raw"}])
def test_rows_of_weight_zero_do_not_shape_the_search(settings, printer):
    model = GoelOkumoto(random_state=0, **settings)
    expected = model.fit(printer.t, printer.y).params_
    weights = [*np.ones(len(printer.t)), 0]
    assert model.fit([*printer.t, 1e12], [*printer.y, 1e9], weights).params_ == expected


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("settings", [{}, {"fixed": {"a": 70}}, {"fixed": {"b": 0.1}}])
@pytest.mark.filterwarnings("ignore:y rises by more than 1")
def test_summing_a_log_in_pieces(loss, settings, printer, monkeypatch):
    model, weights = GoelOkumoto(loss=loss, random_state=0, **settings), 1 + printer.t % 3
    whole = model.fit(printer.t, printer.y, weights).loss_, model.params_
    monkeypatch.setattr(_losses, "PIECE", 3)
    model.fit(printer.t, printer.y, weights)
    assert model.loss_ == pytest.approx(whole[0], rel=1e-9)
    assert model.params_ == pytest.approx(whole[1], rel=1e-6)


def test_workers_do_not_change_the_result(printer):
    serial, parallel = (
        GoelOkumoto(GreyWolf(10, 30), n_runs=4, n_jobs=n_jobs, random_state=3).fit(
            printer.t, printer.y
        )
        for n_jobs in (1, 2)
    )
    pd.testing.assert_frame_equal(serial.runs_, parallel.runs_, check_exact=True)
    assert serial.runs_["loss"].nunique() == 4
    assert serial.loss_ == serial.runs_["loss"].min()
    pd.testing.assert_frame_equal(serial.summary(n_resamples=20), parallel.summary(n_resamples=20))


@pytest.mark.parametrize("optimizer", [None, "gwo", "igwo", "de"])
def test_global_random_state_is_left_alone(optimizer, printer):
    def state():
        return repr(np.random.get_state()[1:3]), random.getstate()  # noqa: NPY002

    before = state()
    model = GoelOkumoto(optimizer).fit(printer.t, printer.y)
    model.forecast(50)
    model.sample()
    assert state() == before
