"""What a report says must hold together, and its pictures must show the log."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from sksrgm.io import FailureData
from sksrgm.report import make_report, wrapped
from sksrgm.report._pictures import bar_period, bars, draw_periods
from sksrgm.report._wording._phrases import reliability

DAYS = np.arange(1, 41)


def said(report):
    return " ".join(report.to_text().split())


def test_a_target_that_holds_under_a_rising_rate_says_both():
    report = make_report(FailureData(DAYS, DAYS.cumsum()), target_intensity=200)
    (target,) = report._findings.targets
    assert (target.holds_for_now, report._findings.verdict) == (True, "fail")
    assert "It probably holds today, but the rate is rising." in said(report)


def test_a_reliability_target_gives_todays_reliability():
    steady = FailureData(DAYS, 50 * DAYS, unit="day")
    report = make_report(steady, target_reliability=0.9, mission=0.01)
    (target,) = report._findings.targets
    assert target.today == approx(np.exp(-50 * 0.01), abs=0.005)
    assert target.probability < 0.01


@pytest.mark.parametrize(
    ("chance", "goal", "words"),
    [(0.82, 0.9, "about 82%"), (0.8996, 0.9, "about 89.96%"), (0.9984, 0.9, "about 99.8%")],
)
def test_rounding_neither_meets_a_goal_nor_claims_certainty(chance, goal, words):
    assert reliability(chance, goal) == words


@pytest.mark.filterwarnings("ignore:The times run")
def test_times_that_are_dates_name_the_flag():
    (caution,) = make_report(FailureData(45_000 + DAYS, DAYS))._findings.cautions
    assert "--start" in caution


def test_open_bugs_follow_from_the_resolved():
    log = FailureData(DAYS, 3 * DAYS, resolved=2 * DAYS)
    assert make_report(log)._findings.data.open == 40


def test_groups_must_end_with_the_whole():
    with pytest.raises(ValueError, match="end when the whole log does"):
        make_report(FailureData(DAYS, DAYS), groups={"a": FailureData(DAYS[:9], DAYS[:9])})


def test_a_surge_fills_the_last_bar():
    log = FailureData(np.arange(1, 101), np.repeat([1, 10], [93, 7]).cumsum(), unit="day")
    edges, heights = bars(log, bar_period(log))
    assert edges[-2:].tolist() == [93, 100]
    assert heights == approx([7] * 13 + [70])


def test_the_forecast_line_adds_up_where_failures_are_rare():
    days = np.arange(1, 401)
    log = FailureData(days, days // 10)
    ax = Figure().subplots()
    draw_periods(ax, log, make_report(log).model, period=2, horizon=80, coverage=0.9)
    assert ax.patches[-2].get_data().values.sum() == approx(8, rel=0.25)


def test_a_line_does_not_break_within_quotes():
    offer = '--where "Issue Type=Bug or Defect"'
    assert all(offer[8:] in wrapped(f"{'word ' * count}{offer}") for count in range(12, 20))
