"""The answer for a date, on the page and in a notebook too."""

import datetime
import re
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from sksrgm.datasets import load_dataset
from sksrgm.io import FailureData
from sksrgm.planning import forecast_backlog
from sksrgm.report import make_report
from sksrgm.report._goals import horizon_of
from sksrgm.report._pictures import mark_goals
from sksrgm.report._wording._date import date_answer
from sksrgm.report._wording._phrases import CANNOT_TELL

RELEASE = load_dataset("titanium_3_5")  # 136 days, up to 2015-03-13.


@pytest.fixture(scope="module")
def report():
    return make_report(RELEASE, horizon="2015-04-30", target_intensity=0.4, max_open=75)


def test_a_report_opens_with_the_answer_for_its_date(report):
    found = report.to_dict()
    assert found["answers"][0]["question"] == "Can we ship on 2015-04-30?"
    assert (found["forecast"]["horizon"], found["forecast"]["date"]) == (18 + 30, "2015-04-30")
    alone = forecast_backlog(RELEASE, 136 + 48, at_most=75).iloc[0]
    ends = alone[["time", "lower", "median", "upper"]].to_dict()
    assert found["backlog"] == ends | {"date": "2015-04-30"}
    rate, limit = found["targets"]
    assert (limit["kind"], limit["today"]) == ("open", 80)
    assert limit["probability_at_horizon"] == alone["probability"]
    chance = f"{rate['probability_at_horizon']:.0%} for a rate of at most 0.4 per day"
    assert chance in found["answers"][0]["answer"]


@pytest.mark.parametrize("form", [str, pd.Timestamp, np.datetime64, datetime.date.fromisoformat])
def test_the_last_day_of_the_log_has_todays_chance(form):
    report = make_report(RELEASE, horizon=form("2015-03-13"), target_intensity=0.4, max_open=80)
    for target in report._findings.targets:
        assert target.probability_at_horizon == target.probability


def test_the_chance_is_even_on_the_day_when_a_target_is_due():
    # The rate is 100 exp(-t / 20), which is 2.5 on day 73.8.
    days, origin = np.arange(1, 61), pd.Timestamp("2024-01-01")
    found = (2000 * -np.expm1(-days / 20)).round()
    log = FailureData(
        days, found, unit="day", origin=origin, resolved=np.append([0] * 9, found[:-9])
    )
    for goal in ({"target_intensity": 2.5}, {"max_open": 30}):
        (due,) = make_report(log, **goal)._findings.targets
        assert due.lower < due.further_time < due.upper
        (then,) = make_report(log, horizon=due.date, **goal)._findings.targets
        assert then.probability_at_horizon == approx(0.5, abs=0.1)
        if "target_intensity" in goal:
            assert due.further_time == approx(13.8, abs=2)


def test_the_gate_stays_about_today():
    report = make_report(RELEASE, horizon="2016-03-13", target_intensity=0.3)
    assert report._findings.targets[0].probability_at_horizon > 0.8
    assert not report.gate["passed"]


def test_a_date_needs_a_calendar():
    with pytest.raises(ValueError, match=r"not on a calendar.*horizon=27"):
        make_report(replace(RELEASE, origin=None), horizon="2015-04-30")


def test_open_bugs_without_dates_are_judged_today_only():
    report = make_report(replace(RELEASE, resolved=None), horizon="2015-04-30", max_open=90)
    found = report._findings
    assert found.passed
    assert found.backlog is found.targets[0].probability_at_horizon is None
    assert date_answer(found).answer.startswith(CANNOT_TELL)


def test_more_resolved_than_found_is_a_caution_and_no_count():
    log = replace(RELEASE, resolved=RELEASE.y + 1, still_open=None)
    found = make_report(log).to_dict()
    assert found["backlog"] is found["data"]["open"] is None
    assert "More bugs were resolved (160) than found (159)" in found["cautions"][0]
    with pytest.raises(ValueError, match="More bugs were resolved"):
        make_report(log, max_open=0)


def test_the_page_keeps_dates_whole_and_gives_the_interval(report):
    page = report.to_html()
    assert not re.search(r"(?<!<time>)\b\d{4}-\d\d-\d\d", page)
    banner = re.search(r'class="notice missed">(.*)</p>', page)[1]
    assert "The 90% interval runs from" in banner
    assert "<h2>Open bugs</h2>" in page


def test_the_target_and_the_date_are_lines(report):
    ax = Figure().subplots()
    ax.set(xlim=(0, 184), ylim=(0, 10))
    mark_goals(ax, report._findings, 75)
    level, upright = ax.lines
    assert (level.get_ydata()[0], upright.get_xdata()[0]) == (75, 184)
    assert ax.get_ylim()[1] > 75


def test_the_trend_caption_does_not_contradict_the_answer():
    # Most failures came early, but the rate is back at its peak.
    counts = [30] * 8 + [2] * 20 + [30] * 2
    report = make_report(FailureData(np.arange(1, 31), np.cumsum(counts)))
    assert report.trend.verdict == "growth"
    assert "stands: reliability is getting worse" in report.to_html()


@pytest.mark.parametrize("missing", [[], ["matplotlib"], ["jinja2", "matplotlib"]])
def test_a_report_shows_itself_in_a_notebook(missing, monkeypatch):
    report = make_report(replace(RELEASE, name="<b>x</b>"))
    for module in missing:
        monkeypatch.setitem(sys.modules, module, None)
    shown = report._repr_html_()
    assert "Is reliability growing?" in shown
    assert "&lt;b&gt;x" in shown
    assert "<body" not in shown
    assert ("<img" in shown) == (not missing)
    if missing:
        assert shown.count(f"pip install {' '.join(missing)}") == 1


def test_a_far_date_is_no_yes_for_a_log_without_growth():
    days = np.arange(1, 61)
    steady = FailureData(days, 3 * days + days % 3, unit="day", origin=pd.Timestamp("2025-01-01"))
    found = make_report(steady, horizon="2030-01-01", target_intensity=2)._findings
    assert (found.growth.verdict, found.targets[0].status) == ("unclear", "not in sight")
    assert not date_answer(found).answer.startswith("Probably.")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"resolved": [8, 12, 11, 9, 6, 5]}, "numpy.cumsum"),
        ({"resolved": [8, 20, 31, 40, 46, np.nan]}, "numpy.cumsum"),
        ({"still_open": -3}, "must lie between 0 and"),
    ],
)
def test_an_open_count_that_cannot_be_true_passes_no_gate(fields, message):
    log = FailureData(range(1, 7), [20, 35, 45, 52, 56, 59], **fields)
    with pytest.raises(ValueError, match=message):
        make_report(log, max_open=0)
    group = make_report(replace(log, still_open=8), max_open=0, groups={"all": log})
    assert not group.gate["passed"]
    assert group._findings.groups[0].targets == []


def test_without_growth_a_distant_backlog_is_no_promise():
    weeks = np.arange(1, 21)
    origin = pd.Timestamp("2025-01-06")
    log = FailureData(weeks, 10 * weeks, unit="week", origin=origin, resolved=10 * weeks - 8)

    near, far = (
        make_report(log, horizon=day, max_open=500)._findings
        for day in ("2025-06-30", "2026-06-30")
    )
    assert [found.caveats.backlog_is_extrapolated for found in (near, far)] == [False, True]
    assert min(found.targets[0].probability_at_horizon for found in (near, far)) > 0.8
    assert [date_answer(x).answer.startswith(CANNOT_TELL) for x in (near, far)] == [False, True]


def test_targets_that_are_likely_alone_but_not_together(report):
    targets = [
        replace(target, probability_at_horizon=chance)
        for target, chance in zip(report._findings.targets, (0.85, 0.81), strict=True)
    ]
    answer = date_answer(replace(report._findings, targets=targets)).answer
    assert answer.startswith("Do not count on it.")
    assert answer.endswith("but for all together it may be as low as 66%.")  # 1 - 0.15 - 0.19


def test_today_is_a_date_and_a_date_without_hyphens_is_no_length():
    assert horizon_of(RELEASE, "today") == horizon_of(RELEASE, datetime.date.today())
    with pytest.raises(ValueError, match="hyphens"):
        horizon_of(RELEASE, 20150430.0)


def test_a_label_on_every_bug_has_all_that_is_to_come():
    half = replace(RELEASE, y=RELEASE.y // 2, resolved=None, still_open=None)
    shares = make_report(RELEASE, groups={"bug": RELEASE, "api": half})._findings.shares_to_come()
    assert shares == approx({"bug": 1, "api": 0.5}, abs=0.08)
