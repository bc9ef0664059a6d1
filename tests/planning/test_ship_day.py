"""The futures behind the chance on the ship day, on trackers whose truth is known."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sksrgm.io import FailureData
from sksrgm.models.auto import chance_of_target, fit_forecaster
from sksrgm.planning._ship_day import MOST_DAYS_AHEAD, BugFutures
from sksrgm.planning._ship_day._closing import _AGE_EDGES, ClosingHazard

DAYS = 400


@cache
def steady_model(per_day, days=DAYS):
    t = np.arange(1, days + 1)
    return fit_forecaster(FailureData(t, np.floor(per_day * t), unit="day"))


def tracker(per_day=4, lifetime=lambda rng, severe: rng.exponential(20, len(severe))):
    """Return a steady tracker, with a fifth of its bugs severe and a twentieth blockers."""
    rng = np.random.default_rng(0)
    found = np.linspace(-DAYS, 0, per_day * DAYS + 1)[1:]
    rank = np.arange(len(found)) % 20
    severe, blocker = rank % 5 == 0, rank == 0
    closed = found + lifetime(rng, severe)
    return {
        "found": found,
        "closed": np.where(closed > 0, np.inf, closed),
        "in_release": rank >= 0,
        "selections": np.array([rank >= 0, severe, ~severe, blocker]),
    }


def without_new_bugs(bugs, **options):
    return BugFutures(steady_model(0), **bugs, **options)


def share_left(futures, day):
    """Return the median share of today's open bugs that is left, for each criterion."""
    today, later = np.median(futures.open_bugs([0, day]), axis=-1).T
    return later / np.maximum(today, 1)


@pytest.fixture(scope="module")
def futures():
    return BugFutures(steady_model(4), **tracker())


def test_today_is_counted_exactly_without_waived_bugs_or_other_releases():
    futures = BugFutures(
        steady_model(1),
        found=[-30, -14, -13, -2, 0, 1, -1],
        closed=[np.inf, -3, np.inf, np.nan, 5, np.inf, np.inf],
        in_release=[1, 1, 1, 1, 1, 1, 0],
        selections=[[1, 1, 1, 1, 1, 1, 1], [1, 1, 1, 0, 0, 0, 1]],
        waived=[[0, 0, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0, 0]],
    )
    assert (futures.open_bugs([0])[:, 0].T == [4, 1]).all()
    assert (futures.new_bugs([0], 14)[:, 0].T == [4, 0]).all()
    assert (futures.new_bugs([0], 15)[:, 0].T == [5, 1]).all()
    # Two days on, the window has lost the bug of day -13 and gained the new ones.
    assert_array_equal(futures.new_bugs([2], 14)[0], futures.new_bugs([2], 2)[0] + 3)
    # The waived bug is not taken off the count when it is closed.
    assert futures.open_bugs(range(0, 200, 20)).min() == 0


def test_new_bugs_are_the_models_own_forecast():
    counts = np.random.default_rng(0).negative_binomial(1, 0.2, DAYS)
    model = fit_forecaster(FailureData(np.arange(1, DAYS + 1), counts.cumsum(), unit="day"))
    new = BugFutures(model, **tracker()).new_bugs([30], 30)[0, 0]
    forecast = model.forecast([DAYS + 30], coverage=0.9).loc[0, ["lower", "median", "upper"]]
    assert_allclose(np.quantile(new, [0.05, 0.5, 0.95]), forecast, rtol=0.05)


def test_the_chance_of_a_rate_is_the_models_own():
    model = steady_model(1)
    rates = BugFutures(model, **tracker(1)).rate([30, 0])[0]
    expected = [chance_of_target(model, 0.98, None, time) for time in (29.5, 0)]
    assert 0.1 < min(expected) < max(expected) < 0.9
    assert_array_equal((rates <= 0.98).mean(axis=1), expected)


def test_a_selection_gets_its_share_of_the_bugs_and_of_the_rate(futures):
    for values in (futures.new_bugs([28], 28), futures.rate([28])):
        means = values.mean(axis=(1, 2))
        assert_allclose(means / means[0], [1, 0.2, 0.8, 0.05], atol=0.01)


def test_selections_nest_and_add_up_in_every_future(futures):
    days = [0, 3, 28, 90]
    for values in (futures.open_bugs(days), futures.new_bugs(days, 14), futures.rate(days)):
        every, severe, other, blockers = values
        assert_allclose(severe + other, every)
        assert ((blockers >= 0) & (blockers <= severe)).all()


def test_open_bugs_rise_only_by_the_new_bugs_of_the_same_future(futures):
    days = np.arange(60)
    assert (np.diff(futures.open_bugs(days), axis=1) <= futures.new_bugs(days[1:], 1)).all()


def test_open_bugs_follow_the_queue_with_exponential_lifetimes():
    bugs = tracker()
    futures = BugFutures(steady_model(8), **bugs)
    days, today = np.array([5, 20, 40]), np.isinf(bugs["closed"]).sum()
    kept = np.exp(-days / 20)
    expected = today * kept + 8 * 20 * (1 - kept)
    assert_allclose(np.median(futures.open_bugs(days)[0], axis=1), expected, rtol=0.08)


def test_severe_bugs_close_at_their_own_pace():
    bugs = tracker(20, lambda rng, severe: rng.exponential(np.where(severe, 15, 60)))
    left = share_left(without_new_bugs(bugs), 15)
    assert_allclose(left[1:3], np.exp([-1, -0.25]), atol=0.05)


def test_bugs_close_by_their_real_ages():
    # Lomax lifetimes: a bug of age a is open d days later with a chance of (3 + a) / (3 + a + d).
    bugs = tracker(20, lambda rng, severe: 3 * rng.pareto(1, len(severe)))
    age, is_open = -bugs["found"], np.isinf(bugs["closed"])
    bugs["waived"] = np.array([age > 10, age < 100])
    bugs["selections"] = np.ones((2, len(age)), bool)
    chance = (3 + age) / (3 + age + 14)
    expected = [chance[is_open & ~waived].mean() for waived in bugs["waived"]]
    assert_allclose(share_left(without_new_bugs(bugs), 14), expected, atol=0.05)


def test_a_release_that_nobody_works_on_closes_more_slowly_than_its_tracker():
    bugs = tracker(10, lambda rng, severe: rng.exponential(np.where(severe, 1e4, 10)))
    bugs["in_release"], bugs["selections"] = bugs["selections"][1], bugs["selections"][:1]
    assert share_left(without_new_bugs(bugs), 14)[0] > 0.9


@pytest.mark.parametrize("push", [1, 3])
def test_the_push_before_shipping_is_learnt_from_earlier_releases(push):
    found = np.concatenate([np.full(3000, day) for day in (-500, -300, -1)])
    ships = np.array([-400, -200, 70])
    # A bug is closed at 0.005 a day, and `push` times as fast in the last 56 days.
    days = np.arange(600)
    hazard = np.cumsum(np.where((days > 44) & (days <= 100), 0.005 * push, 0.005))
    closed = found + hazard.searchsorted(np.random.default_rng(0).exponential(size=len(found)))
    futures = BugFutures(
        steady_model(0),
        found=found,
        closed=closed,
        in_release=found == -1,
        selections=[found < 0],
        ship=ships[2],
        earlier=[(found == -500, ships[0]), (found == -300, ships[1])],
    )
    before, during, after = -np.diff(np.log(np.median(futures.open_bugs([0, 14, 70, 98])[0], 1)))
    assert_allclose([before / 14, during / 56 / push, after / 28], 0.005, rtol=0.2)


def test_the_day_of_closing_inverts_the_cumulative_hazard():
    # 0.1 a day, and 0.3 on days 11 to 20.
    hazard = ClosingHazard(0.05 * _AGE_EDGES, np.array([2.0]), np.array([3.0]), (10, 20), 0)
    found = np.array([-50, -50, -50, -50, 15, 15, 30])
    thresholds = np.array([0.05, 0.95, 1.35, 4.15, 0.25, 1.85, 0.15])
    days = hazard.closing_days(found, np.zeros(7, int), np.arange(7), thresholds)
    assert days.tolist() == [1, 10, 12, 22, 15, 21, 31]


def test_closings_without_a_date_do_not_slow_the_forecast():
    bugs = tracker(20)
    bugs["closed"][np.isfinite(bugs["closed"]) & (np.arange(20 * DAYS) % 3 > 0)] = np.nan
    assert share_left(without_new_bugs(bugs), 20)[0] == pytest.approx(np.exp(-1), abs=0.05)


@pytest.mark.parametrize("closed_as", [np.nan, np.inf])
def test_without_dates_of_closing_only_new_bugs_are_forecast(closed_as):
    bugs = tracker(1)
    bugs["closed"][np.isfinite(bugs["closed"])] = closed_as
    futures = BugFutures(steady_model(1), **bugs)
    assert not futures.closings_known
    assert np.median(futures.new_bugs([14], 14)[0]) == pytest.approx(14, abs=1)
    with pytest.raises(ValueError, match="date of closing"):
        futures.open_bugs([14])


def test_a_kind_of_bug_that_was_never_seen_is_unlikely_but_possible():
    bugs = tracker(1)
    bugs["selections"][3] = False
    new = BugFutures(steady_model(4), **bugs).new_bugs([56], 56)
    assert 0.001 < (new[3] > 0).mean() < 0.1


@pytest.mark.parametrize("n_bugs", [0, 1, 3])
def test_a_tracker_with_hardly_any_bugs(n_bugs):
    futures = BugFutures(
        steady_model(0, days=3),
        found=[-2, -1, 0][:n_bugs],
        closed=[-2, np.inf, np.inf][:n_bugs],
        in_release=np.ones(n_bugs),
        selections=np.ones((1, n_bugs)),
        ship=20,
    )
    assert futures.new_bugs([0], 7).max() == n_bugs
    assert np.isfinite(futures.rate([20])).all()
    assert futures.closings_known == (n_bugs > 0)
    if n_bugs:
        lower, upper = np.quantile(futures.open_bugs([20]), [0.05, 0.95])
        assert lower == 0 < upper


def test_neither_the_order_of_rows_and_criteria_nor_other_calls_matter(futures):
    order = np.random.default_rng(0).permutation(4 * DAYS)
    bugs = {name: column[..., order] for name, column in tracker().items()}
    bugs["selections"] = bugs["selections"][::-1]
    shuffled = BugFutures(steady_model(4), **bugs).open_bugs([20])[::-1]
    assert_array_equal(shuffled, futures.open_bugs([100, 20])[:, 1:])


def test_a_large_backlog_takes_fewer_futures():
    bugs = tracker(20, lambda rng, severe: rng.exponential(1000, len(severe)))
    futures = without_new_bugs(bugs)
    assert futures.open_bugs([7]).shape == futures.rate([7]).shape == (4, 1, 512)


@pytest.mark.parametrize("day", [-1, 1.5, np.nan, MOST_DAYS_AHEAD + 1])
def test_days_must_be_whole_and_within_reach(futures, day):
    with pytest.raises(ValueError, match="whole numbers from 0"):
        futures.open_bugs([day])


@pytest.mark.parametrize(("ship", "share"), [(20, 0.5), (None, 0.125), (-5, 0.125)])
def test_the_share_before_shipping_is_that_of_earlier_releases_then(ship, share):
    found = np.repeat(np.arange(-399, 1), 10)
    earlier = (found > -250) & (found <= -200)
    rank = np.arange(len(found)) % 10
    # Half of the bugs were severe before that release shipped, and a twentieth at other times.
    severe = np.where(earlier, rank < 5, (rank == 0) & (found % 2 == 0))
    # The latest bugs of the tracker have its usual share, about an eighth.
    severe[-1000:] = np.arange(1000) % 8 == 0
    futures = BugFutures(
        steady_model(1),
        found=found,
        closed=found,
        in_release=found > 0,
        selections=[rank >= 0, severe],
        ship=ship,
        earlier=[(earlier, -200)],
    )
    every, selected = futures.rate([10]).mean(axis=(1, 2))
    assert selected / every == pytest.approx(share, abs=0.05)


def test_a_spell_of_severe_bugs_in_other_releases_raises_the_share():
    bugs = tracker(10)
    bugs["in_release"] = bugs["found"] < -300
    bugs["selections"] = np.array([bugs["found"] <= 0, bugs["found"] > -28])
    every, selected = BugFutures(steady_model(1), **bugs).rate([10]).mean(axis=(1, 2))
    # The last half-life holds half of the weight.
    assert selected / every == pytest.approx(0.5, abs=0.05)


def test_bugs_that_join_the_release_as_they_are_closed_do_not_speed_up_its_others():
    bugs = tracker(20, lambda rng, named: rng.exponential(np.where(named, 60, 15)))
    # A fifth name the release when they are filed, and the rest get it as their fix version.
    named, is_closed = bugs["selections"][1], np.isfinite(bugs["closed"])
    bugs["in_release"], bugs["selections"] = named | is_closed, bugs["selections"][:1]
    assert share_left(without_new_bugs(bugs), 15)[0] < np.exp(-0.25) - 0.1
    told = without_new_bugs(bugs, by_fix_only=~named & is_closed)
    assert share_left(told, 15)[0] == pytest.approx(np.exp(-0.25), abs=0.05)
