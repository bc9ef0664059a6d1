"""Each mistake gets a message with its cause and its cure."""

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from support import fit_quietly

from sksrgm import AutoSRGM, ChangePoint, GoelOkumoto, MultiStage, all_curves

T = np.arange(1.0, 13)
Y = np.cumsum([9.0, 8, 6, 6, 4, 3, 3, 2, 1, 1, 0, 1])
DATES = pd.date_range("2024-01-01", periods=12)


@pytest.mark.parametrize("cls", [GoelOkumoto, MultiStage, ChangePoint, AutoSRGM])
@pytest.mark.parametrize(
    ("t", "y", "message"),
    [
        ([np.nan, *T[1:]], Y, "t holds NaN at position 0. Drop"),
        (T, [*Y[:-1], None], "y holds NaN at position 11. Drop"),
        (T - 2, Y, "t is -1 at position 0.*count up from 0"),
        (DATES, Y, "dates.*time since testing began"),
        (pd.DataFrame({"d": DATES}), Y, "dates.*time since testing began"),
        (DATES.tz_localize("UTC"), Y, "dates.*time since testing began"),
        (list(DATES.strftime("%Y-%m-%d")), Y, "text or dates.*time since testing began"),
        (T, 0 * Y, "no failures.*Go on testing"),
        (T[:2], Y[:2], "Too few rows.*Give"),
        (T, Y[:-1], "inconsistent.*one value for each time"),
        (np.c_[T, T], Y, "2 columns.*time_column"),
    ],
)
def test_bad_data(cls, t, y, message):
    with pytest.raises(ValueError, match=message):
        cls().fit(t, y)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"optimizer": "wolf"}, "Unknown optimizer 'wolf'.*gwo"),
        ({"optimizer": 3}, "short name such as"),
        ({"loss": "mse"}, "Unknown loss.*squared_error"),
        ({"bounds": {"c": (0, 1)}}, "Unknown parameter in bounds: 'c'.*a, b"),
        ({"fixed": {"beta": 1}}, "Unknown parameter in fixed: 'beta'.*a, b"),
        ({"bounds": {"a": (9, 1)}}, r"reversed.*\(low, high\)"),
        ({"bounds": [(0, 1)]}, "must be a dict"),
        ({"fixed": {"b": -1}}, "outside its range"),
        ({"search_space": "log"}, "auto, raw"),
        ({"n_runs": 0}, "at least 1"),
        ({"time_column": "day"}, "not a column"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValueError, match=message):
        GoelOkumoto(**settings).fit(T[:, None], Y)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("t", "y", "message"),
    [(T, np.diff(Y, prepend=0), "y falls.*cumsum"), (T - 1, Y, "at t = 0.*interval's end")],
)
def test_suspect_data_stops_a_likelihood_and_warns_least_squares(t, y, message):
    for loss in ("poisson_counts", "poisson_times"):
        with pytest.raises(ValueError, match=message):
            GoelOkumoto(loss=loss).fit(t, y)
    for model in (GoelOkumoto(), AutoSRGM()):
        with pytest.warns(UserWarning, match=message):
            model.fit(t, y)


@pytest.mark.parametrize("loss", ["poisson_counts", "poisson_times", "squared_error"])
@pytest.mark.filterwarnings("ignore:y rises by more than 1")
def test_a_first_row_of_zeros_changes_nothing(loss):
    with_row = GoelOkumoto(loss=loss).fit([0, *T], [0, *Y])
    assert with_row.params_ == pytest.approx(GoelOkumoto(loss=loss).fit(T, Y).params_, rel=1e-6)


def test_tied_failure_times():
    model = GoelOkumoto(loss="poisson_times", fixed={"a": 5, "b": 1}).fit([1, 1, 2], [1, 2, 3])
    assert model.log_likelihood_ == pytest.approx(3 * np.log(5) - 4 - 5 * (1 - np.exp(-2)))


@pytest.mark.parametrize("curve", all_curves())
@pytest.mark.parametrize(
    "y", [np.exp(T), (T > 11) * 5.0, 0 * T + 7], ids=["soars", "late", "level"]
)
def test_no_overflow_warning_and_no_nan_on_awkward_data(curve, y):
    # The test configuration turns every RuntimeWarning into an error.
    for loss in ("squared_error", "poisson_counts"):
        model = fit_quietly(curve(loss=loss), T, y)
        assert np.isfinite(model.predict(T)).all()
        assert not np.isnan(model.predict([0, 1e300])).any()
        assert not np.isnan(model.forecast(24).to_numpy()).any()


def test_bounds_hold_and_a_fit_on_one_says_so():
    with pytest.warns(ConvergenceWarning, match="bound that was set for a.*Widen"):
        model = GoelOkumoto(bounds={"a": (0, 40)}).fit(T, Y)
    assert model.params_["a"] == 40


def test_a_short_search_is_not_refined_unless_asked():
    from sksrgm.optimizers import GreyWolf

    settings = {"optimizer": GreyWolf(4, 1), "search_space": "raw", "random_state": 0}
    with pytest.warns(ConvergenceWarning, match="stopped short.*polish=True"):
        rough = GoelOkumoto(**settings).fit(T, Y)
    best = GoelOkumoto().fit(T, Y).loss_
    assert rough.loss_ == rough.history_[-1] > 1.1 * best
    assert GoelOkumoto(polish=True, **settings).fit(T, Y).loss_ == pytest.approx(best)


def test_questions_before_fit():
    with pytest.raises(NotFittedError):
        GoelOkumoto().remaining_failures()


@pytest.mark.parametrize("cls", [GoelOkumoto, ChangePoint, AutoSRGM])
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_counts_passed_as_failure_times(cls):
    with pytest.warns(UserWarning, match="rises by more than 1.*loss='poisson_counts'"):
        cls(loss="poisson_times").fit(T, Y)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_counts_passed_as_failure_times_through_a_base_curve():
    with pytest.warns(UserWarning, match="rises by more than 1"):
        ChangePoint(GoelOkumoto(loss="poisson_times")).fit(T, Y)


@pytest.mark.filterwarnings("error")
def test_one_failure_time_under_a_known_curve():
    model = GoelOkumoto(loss="poisson_times", fixed={"a": 9, "b": 1}).fit([1], [1])
    assert model.log_likelihood_ == pytest.approx(np.log(9) - 1 - 9 * (1 - np.exp(-1)))
