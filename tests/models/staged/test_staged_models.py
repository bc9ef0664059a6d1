"""MultiStage and ChangePoint."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fit_quietly

from sksrgm import ChangePoint, DelayedSShaped, GoelOkumoto, MultiStage, PowerLaw, Weibull
from sksrgm.optimizers import ModifiedWhale

T = np.arange(1.0, 31)
STAGED = np.select(
    [T <= 8, T <= 19],
    [40 * -np.expm1(-0.2 * T), 90 * -np.expm1(-0.1 * T)],
    120 * -np.expm1(-T / 14),
)


def test_stages_are_recovered():
    model = MultiStage().fit(T, STAGED)
    assert model.breakpoints_.tolist() == [8, 19]
    assert [stage.params_["a"] for stage in model.stages_] == pytest.approx([40, 90, 120], 1e-5)
    assert model.predict(8) == pytest.approx(40 * -np.expm1(-1.6))
    assert model.predict(8.001) == pytest.approx(90 * -np.expm1(-0.8001))
    assert model.remaining_failures() == pytest.approx(120 * np.exp(-30 / 14), 1e-5)


@pytest.mark.parametrize(
    "curve",
    [GoelOkumoto(), PowerLaw(), DelayedSShaped(loss="absolute_error"), Weibull()],
    ids=repr,
)
def test_breaks_are_those_of_trying_every_pair(curve):
    t, size = T[:18], 4
    y = np.random.default_rng(1).poisson(40 * np.exp(-t / 8) * (1 + t // 5 % 2)).cumsum()
    cost = {
        (i, j): fit_quietly(curve, t[i:j], y[i:j]).loss_ * (j - i)
        for i, j in combinations(range(19), 2)
        if j - i >= size
    }
    best = min(
        sum(cost.get(stage, np.inf) for stage in [(0, i), (i, j), (j, 18)])
        for i, j in combinations(range(19), 2)
    )
    model = fit_quietly(MultiStage(curve, min_stage_size=size), t, y)
    assert model.loss_ * 18 == pytest.approx(best, rel=1e-4)


def test_a_long_log_gets_its_exact_breaks():
    t = np.arange(1.0, 3001)
    y = np.select([t <= 777, t <= 2013], [400.0, 900.0], 1200.0) * -np.expm1(-t / 1000)
    assert MultiStage().fit(t, y).breakpoints_.tolist() == [777, 2013]


def test_an_optimizer_searches_breaks_and_parameters_at_once():
    model = MultiStage(optimizer=ModifiedWhale(30, 300), n_runs=5, random_state=0)
    fit_quietly(model, T, STAGED)
    assert model.n_evaluations_ == 30 * 301
    assert model.breakpoints_.tolist() == [8, 19]
    assert model.loss_ == pytest.approx(np.mean((model.predict(T) - STAGED) ** 2))


def test_multi_stage_refuses_likelihoods():
    with pytest.raises(ValueError, match=r"no likelihood. Use ChangePoint"):
        MultiStage(GoelOkumoto(loss="poisson_counts")).fit(T, STAGED)


def changing(t):
    clock = np.interp(t, [0, 8.5, 20, 30], np.cumsum([0, 8.5, 3 * 11.5, 0.5 * 10]))
    return 1e4 * -np.expm1(-0.03 * clock)


@pytest.mark.parametrize("loss", ["squared_error", "poisson_counts"])
def test_two_changes_are_recovered_from_counts(loss):
    model = ChangePoint(n_changes=2, loss=loss).fit(T, changing(T))
    assert_allclose(model.change_points_, [8.5, 20], rtol=1e-3)
    assert_allclose(model.speeds_, [3, 0.5], rtol=1e-3)
    assert model.intensity(10) == pytest.approx(0.03 * 3 * (1e4 - changing(10)), rel=1e-3)


def test_a_change_is_recovered_from_times():
    truth = {"a": 1500, "b": 0.03, "speed_1": 4, "change_1": 12}
    data = ChangePoint(fixed=truth).fit(T, T).sample(kind="times", random_state=0)
    model = ChangePoint(loss=data.loss).fit(data.t, data.y)
    assert model.change_points_[0] == pytest.approx(12, abs=0.2)
    assert model.params_ == pytest.approx(truth, rel=0.15)


@pytest.mark.parametrize("points", [[40], [20, 10], [0]])
def test_change_points_outside_the_data_or_out_of_order(points):
    with pytest.raises(ValueError, match="must rise and lie inside the data"):
        ChangePoint(change_points=points).fit(T, STAGED)
