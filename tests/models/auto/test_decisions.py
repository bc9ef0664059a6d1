"""The answers that a lead acts on. benchmarks/decision_table.py scores them on real logs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from support import fit_quietly, series

from sksrgm import AutoSRGM
from sksrgm.diagnostics import prequential
from sksrgm.models.auto import plan_target


def fit(counts, unit=1):
    return fit_quietly(AutoSRGM(), unit * np.arange(1, len(counts) + 1), np.cumsum(counts))


def weekdays(rates, seed=0):
    """Return daily counts from a Monday on, with nothing at weekends."""
    return np.random.default_rng(seed).poisson(rates) * (np.arange(len(rates)) % 7 < 5)


@pytest.mark.parametrize(("days", "surge"), [(365, 10), (365, 4), (3000, 10)])
def test_a_fresh_surge_is_seen(days, surge):
    counts = np.random.default_rng(0).poisson(5 * np.exp(-3.65 * np.arange(days) / days))
    counts[-5:] = surge
    model = fit(counts)
    assert surge / 2 < model.intensity() < 1.2 * surge
    assert model.time_to_intensity(1) > 0
    assert plan_target(model, 1, None, 0.9).probability < 0.1


@pytest.mark.parametrize(("name", "rows"), [("musa_sys4_daily", 50), ("musa_sys17_daily", 64)])
@pytest.mark.parametrize("mission", [1, 3, 7, 20])
def test_reliability_is_the_forecasts_chance_of_no_failure(name, rows, mission):
    data = series(name)
    model = fit_quietly(AutoSRGM(), data.t[:rows], data.y[:rows])
    # An interval's end counts half of its own chance, so 0 lies at half the reliability.
    half = model.reliability(mission) / 2
    inside, outside = (model.forecast(rows + mission, 1 - 2 * half * k) for k in (0.9, 1.1))
    assert inside["lower"][0] == 0
    assert outside["lower"][0] == min(1, outside["median"][0])


def test_reliability_of_a_well_known_rate():
    model = fit(np.full(400, 50))
    assert_allclose(model.reliability([0, 0.01, 0.04]), np.exp([0, -0.5, -2]), rtol=0.05)
    assert model.reliability(0.01, t=200) == approx(np.exp(-0.5), rel=0.05)


@pytest.mark.parametrize("rows", [20, 40])
def test_a_reliability_target_is_met_when_the_reliability_says_so(rows):
    model = fit(np.random.default_rng(1).poisson(20 * np.exp(-np.arange(rows) / 12)))
    wait = model.time_to_reliability(0.9, mission=2)
    assert model.reliability(2, t=rows + wait) == approx(0.9)
    assert model.time_to_reliability(0.99 * model.reliability(2), mission=2) == 0


def test_without_growth_a_target_holds_if_it_does_today():
    model = fit([3, 0, 0, 9, 1, 0, 5, 0, 2, 7, 0, 0, 4, 6, 0, 3])
    today = model.reliability(1)
    assert model.time_to_reliability(0.99 * today, 1) == 0
    assert model.time_to_reliability(1.01 * today, 1) == np.inf


@pytest.mark.parametrize("start", [[9, 7, 6, 4, 4, 3, 2, 2, 1, 1], [4] * 9 + [3]])
def test_more_quiet_time_never_raises_the_bound_on_what_remains(start):
    summaries = [fit(start + [0] * quiet).summary() for quiet in (20, 90, 190, 490, 2000)]
    bounds = [summary.loc["remaining_failures", "upper"] for summary in summaries]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] < 39


@pytest.mark.parametrize("unit", [1, 24])
def test_quiet_weekends_are_forecast(unit):
    model, friday = fit(weekdays(np.full(82, 10)), unit), 82 * unit
    weekend, week = model.forecast([friday + 2 * unit, friday + 7 * unit]).to_dict("records")
    assert (weekend["lower"], weekend["median"]) == (0, 0)
    assert model.reliability(2 * unit) > 0.5
    # The pattern is no noise: a Poisson count of mean 50 has the interval 39 to 62.
    assert 33 <= week["lower"] < 50 < week["upper"] <= 72
    assert model.intensity() * unit == approx(50 / 7, rel=0.15)


def test_a_weekend_meets_no_target():
    model = fit(weekdays(20 * np.exp(-np.arange(82) / 40)))
    assert model.reliability(1) > 0.8
    wait = model.time_to_reliability(0.5, mission=1)
    week = 82 + wait + np.arange(0, 7, 0.25)
    assert wait > 14
    assert 0.5 <= model.reliability(1, t=week).min() < 0.6


def test_a_pattern_is_seldom_seen_where_there_is_none():
    rng = np.random.default_rng(0)
    logs = (rng.poisson(8 * np.exp(-np.arange(70) / 25) * rng.gamma(2, 0.5, 70)) for _ in range(40))
    steps = [np.diff(fit(counts).predict(np.arange(70, 78))) for counts in logs]
    assert sum(step.max() > 2 * step.min() for step in steps) <= 2


def test_prequential_uses_its_own_distribution():
    # Negative binomial counts of mean 10 and variance 60.
    truth = stats.nbinom(2, 1 / 6)
    counts = truth.rvs(80, random_state=0)
    table = prequential(AutoSRGM(), np.arange(1, 81), counts.cumsum()).steps
    assert table["log_likelihood"].mean() == approx(truth.logpmf(counts[40:]).mean(), abs=0.15)
    assert stats.kstest(table["u"], "uniform").pvalue > 0.05


def test_a_short_lull_is_not_growth():
    counts = np.random.default_rng(0).poisson(np.tile([12, 12, 12, 3, 3], 12))
    assert fit(counts).status_ == "no growth"
