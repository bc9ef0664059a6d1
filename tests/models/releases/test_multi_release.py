"""MultiRelease, on products whose true rates before and after shipping are known."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

from sksrgm import AutoSRGM
from sksrgm.io import FailureData
from sksrgm.metrics import forecast_score
from sksrgm.model_selection import backtest, compare_models
from sksrgm.models import MultiRelease
from sksrgm.models.auto import futures_of
from sksrgm.models.releases import fit_release_forecaster

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")

SHIP, QUARTER = 20, 13


def release(before, after, weeks=50):
    """Return a weekly log with one rate up to week 20, when it ships, and another from then on."""
    t = np.arange(1.0, weeks + 1)
    return FailureData(t, np.where(t <= SHIP, before, after).cumsum(), unit="week")


def history(*rates, weeks=50):
    return [(release(before, after, weeks), SHIP) for before, after in rates]


def fitted(earlier, log=None, ship=SHIP):
    log = log or release(20, 20, weeks=16)
    return MultiRelease(earlier, ship).fit(log.t, log.y)


FALLING = history(*[(20, 4)] * 8)


@pytest.fixture(scope="module")
def model():
    return fitted(FALLING)


@pytest.mark.parametrize("after", [2, 20, 60])
@pytest.mark.parametrize("weeks", [12, 20])
def test_releases_that_agree_are_followed(after, weeks):
    model = fitted(history(*[(20, after)] * 10), release(20, 20, weeks))
    forecast = model.after_shipping(QUARTER)
    assert forecast["median"] == pytest.approx(after * QUARTER, rel=0.25)
    assert forecast["lower"] < after * QUARTER < forecast["upper"]
    assert model.forecast(SHIP)["median"][0] == pytest.approx(20 * (SHIP - weeks), rel=0.2)


def test_a_ratio_carries_over_to_a_release_of_another_size():
    earlier = history(*[(size, size / 4) for size in (8, 40, 12, 28, 10, 36, 16, 20)])
    forecast = fitted(earlier, release(60, 60, weeks=16)).after_shipping(QUARTER)
    assert forecast["median"] == pytest.approx(15 * QUARTER, rel=0.2)


def test_a_level_carries_over_whatever_came_before_shipping():
    earlier = history(*[(size, 10) for size in (3, 60, 8, 40, 5, 50, 12, 20)])
    forecast = fitted(earlier, release(60, 60, weeks=16)).after_shipping(QUARTER)
    # The mean ratio would give about 35 a week, and the release's own rate is 60.
    assert forecast["lower"] < 10 * QUARTER < forecast["median"] < 15 * QUARTER


def test_trust_grows_with_the_number_of_releases_and_their_agreement():
    one, three, thirty = (fitted(history(*[(20, 4)] * n)).after_shipping(13) for n in (1, 3, 30))
    assert 20 * QUARTER > one["median"] > three["median"] > thirty["median"] >= 4 * QUARTER
    assert one["upper"] > three["upper"] > thirty["upper"]
    mixed = fitted(history(*[(20, 1), (20, 16)] * 15)).after_shipping(QUARTER)
    assert mixed["upper"] / mixed["lower"] > 2 * thirty["upper"] / thirty["lower"]


def test_newer_releases_count_most():
    earlier = history((20, 4), (20, 4), (20, 40), (20, 40))
    risen, fallen = (fitted(order).after_shipping(QUARTER) for order in (earlier, earlier[::-1]))
    assert risen["median"] > 1.5 * fallen["median"]


def test_a_release_whose_quarter_is_not_over_counts_as_far_as_it_goes():
    model = fitted(history(*[(20, 4)] * 4, weeks=SHIP + 6))
    assert model.after_shipping(5)["median"] == pytest.approx(4 * 5, rel=0.35)
    # Its unseen weeks are not taken for quiet ones.
    later = fitted([*FALLING, (release(20, 4, weeks=SHIP + 1), SHIP)]).after_shipping(QUARTER)
    assert later["median"] == pytest.approx(4 * QUARTER, rel=0.2)


@pytest.mark.parametrize("y", [[0], [0, 0, 0], [1], [0, 2]])
def test_earlier_releases_carry_a_log_with_hardly_any_failures(y):
    t = np.arange(1.0, 51)
    slow_start = FailureData(t, np.where(t <= 4, 0.5, 10).cumsum())
    forecast = fitted([(slow_start, SHIP)] * 6, FailureData(t[: len(y)], y)).after_shipping(13)
    assert forecast["median"] == pytest.approx(10 * QUARTER, rel=0.35)
    assert forecast["lower"] < 10 * QUARTER < forecast["upper"]


UNUSABLE = [
    (release(0, 0), SHIP),
    (FailureData([], []), 0),
    (release(0.1, 0.1), SHIP),
    (release(20, 4, weeks=16), SHIP),
    (release(20, 4), -30),
]


@pytest.mark.parametrize("earlier", [(), UNUSABLE], ids=["none", "unusable"])
def test_without_usable_releases_it_is_autosrgm(earlier, printer, recwarn):
    model, auto = fitted(earlier, printer, ship=22), AutoSRGM().fit(printer.t, printer.y)
    assert any("None of the earlier" in str(w.message) for w in recwarn) == bool(earlier)
    assert not model.usable_.any()
    for ask in (
        lambda m: m.predict([5, 30]),
        lambda m: m.forecast([25, 60]),
        lambda m: m.summary(),
        lambda m: m.band([5, 30]),
        lambda m: [m.reliability(2), m.time_to_intensity(0.5), m.growth_probability_],
    ):
        assert_array_equal(ask(model), ask(auto))


def test_unusable_releases_change_nothing(model):
    mixed = fitted([*FALLING[:3], *UNUSABLE, *FALLING[3:]])
    assert list(mixed.usable_) == [True] * 3 + [False] * 5 + [True] * 5
    assert_array_equal(mixed.after_shipping(QUARTER), model.after_shipping(QUARTER))


@pytest.mark.parametrize("factor", [7, 1 / 3, 1e9])
@pytest.mark.parametrize("weeks", [16, 20, 26])
def test_the_unit_changes_no_count(factor, weeks):
    rng = np.random.default_rng(0)
    logs = [release(20, 8, n) for n in (60, 45, 20, 23, weeks)]
    *logs, log = [replace(x, y=rng.poisson(np.diff(x.y, prepend=0)).cumsum()) for x in logs]

    def answers(unit):
        earlier = [(FailureData(x.t * unit, x.y), SHIP * unit) for x in logs]
        model = fitted(earlier, FailureData(log.t * unit, log.y), SHIP * unit)
        ahead = model.forecast(np.array([30, 100]) * unit).drop(columns="time")
        return np.vstack((ahead, model.after_shipping(QUARTER * unit)))

    assert_allclose(answers(factor), answers(1), rtol=1e-6)


def test_all_answers_come_from_the_same_futures(model):
    futures = futures_of(model, np.array([16.0, SHIP, SHIP + QUARTER]))
    after = model.after_shipping(QUARTER)
    assert after["expected"] == pytest.approx(model.predict(SHIP + QUARTER) - model.predict(SHIP))
    assert after["median"] == pytest.approx(np.median(futures.expected[:, 1]), rel=0.05)
    assert model.intensity(SHIP + QUARTER) == pytest.approx(4, rel=0.2)
    band = model.band(SHIP + QUARTER, "intensity", 0.9).iloc[0]
    assert_allclose(band[["lower", "upper"]], np.quantile(futures.rates[:, 1], [0.05, 0.95]))
    assert model.reliability(0.25, SHIP + 8) == pytest.approx(np.exp(-1), rel=0.2)


def test_the_past_and_the_present_are_the_logs_own(model):
    log = release(20, 20, weeks=16)
    auto = AutoSRGM().fit(log.t, log.y)
    assert_array_equal(model.predict(log.t), auto.predict(log.t))
    assert_allclose(model.summary().loc["intensity"], auto.summary().loc["intensity"], rtol=0.01)


def test_a_target_is_planned_by_what_shipping_does(model):
    assert model.time_to_intensity(10) == pytest.approx(SHIP - 16, abs=0.5)
    # The rate of 20 meets this target today, but not once the release is out.
    assert fitted(history(*[(20, 60)] * 8)).time_to_intensity(30) == np.inf


def test_failures_seen_since_shipping_are_counted_in():
    model = fitted(FALLING, release(20, 4, weeks=SHIP + 5))
    assert list(model.after_shipping(3)) == [12] * 4
    ahead = model.forecast(SHIP + QUARTER).iloc[0].drop("time")
    assert_allclose(model.after_shipping(QUARTER), 4 * 5 + ahead)


def test_a_fit_without_growth_warns():
    with pytest.warns(ConvergenceWarning, match="after_shipping still apply"):
        assert fitted(FALLING).remaining_failures() == np.inf


def test_a_stored_model_keeps_its_fit_whatever_was_set_since(model):
    expected = model.after_shipping(QUARTER)
    stored = skops.io.dumps(model)
    needed = skops.io.get_untrusted_types(data=stored)
    assert not [name for name in needed if "._" in name]
    copy = skops.io.loads(stored, trusted=needed).set_params(earlier=(), ship=3)
    assert_array_equal(pickle.loads(pickle.dumps(copy)).after_shipping(QUARTER), expected)
    log = release(20, 20, weeks=16)
    assert_array_equal(clone(model).fit(log.t, log.y).after_shipping(QUARTER), expected)


def test_it_beats_autosrgm_in_the_tools_for_choosing_models():
    log, ours = release(20, 4, weeks=32), MultiRelease(FALLING, SHIP)
    options = {"cuts": [0.5], "horizons": [1]}
    assert backtest(ours, log.t, log.y, **options).error < 0.15
    assert backtest(AutoSRGM(), log.t, log.y, **options).error > 0.3
    table = compare_models(log.t, log.y, [ours, AutoSRGM()], loss=log.loss, criteria=True)
    assert table.set_index("model")["cv_rmse"].notna().to_dict() == dict.fromkeys(
        ["MultiRelease", "AutoSRGM"], True
    )
    cv = TimeSeriesSplit(2, test_size=8)
    search = GridSearchCV(ours, {"earlier": [(), FALLING]}, cv=cv, scoring=forecast_score)
    assert search.fit(log.t[:, None], log.y).best_estimator_.usable_.sum() == 8


@pytest.mark.parametrize(
    "ship", ["20", None, True, np.nan, np.inf, pd.Timestamp("2024-01-01"), np.timedelta64(3, "D")]
)
def test_a_ship_time_must_be_a_number(ship):
    with pytest.raises(ValueError, match=r"^ship must be a finite number"):
        fitted(FALLING, ship=ship)
    with pytest.raises(ValueError, match=r"ship time of earlier\[1\] must be a finite number"):
        fitted([FALLING[0], (release(20, 4), ship)])


@pytest.mark.parametrize(
    ("earlier", "message"),
    [
        ([*FALLING, (replace(release(3, 1), unit="day"), 9)], "different units: day and week"),
        (release(20, 4), "list of pairs.*got a FailureData"),
        (FALLING[0], r"earlier\[0\] is not such a pair"),
        ([(SHIP, release(20, 4))], r"earlier\[0\] is not such a pair"),
        ([(FailureData([1, 2, 3], [9, 4, 12]), 2)], r"earlier\[0\]: y falls"),
        ([(FailureData([1, 2, 3], [9, np.nan, 12]), 2)], r"earlier\[0\]: .*NaN"),
    ],
)
def test_bad_earlier_releases(earlier, message):
    with pytest.raises(ValueError, match=message):
        fitted(earlier)


def test_an_earlier_log_may_have_failures_at_its_start():
    log = release(20, 4)
    assert fitted([(FailureData(log.t - 1, log.y), SHIP), (FailureData([0], [1]), 0)]).usable_[0]


def test_other_bad_input(model):
    with pytest.raises(ValueError, match="times the length of the log"):
        fitted(FALLING, ship=1.7e9)
    with pytest.raises(ValueError, match="different units"):
        fit_release_forecaster(replace(release(3, 1), unit="day"), FALLING, SHIP)
    with pytest.raises(ValueError, match="without a ship time"):
        fitted((), ship=None).after_shipping(QUARTER)
    with pytest.raises(ValueError, match="length must be"):
        model.after_shipping(-1)
    with pytest.raises(NotFittedError):
        MultiRelease(FALLING, SHIP).after_shipping(QUARTER)
