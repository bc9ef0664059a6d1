"""The rule of every gate: doubt counts against a pass."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sksrgm._data import with_doubts
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm.io import FailureData, read_failures
from sksrgm.report import for_shell, make_report
from sksrgm.report._analysis import _silence, measure_rate, stale_export
from sksrgm.report._verdicts import Measurement, judge, worst
from sksrgm.report._wording import named_keys

NO_BUGS_OPEN = Measurement("open", 0, 0)
LOW_RATE = Measurement("rate", 1, 2, chance=0.9)


@pytest.mark.parametrize(
    ("measurement", "verdict"),
    [
        (Measurement("open", 2, 3, unsure=1), "pass"),
        (Measurement("open", 2, 3, unsure=2), "unsure"),
        (Measurement("new", 3, 3, unsure=1), "unsure"),
        (Measurement("new", 4, 3, unsure=1), "fail"),
        (Measurement("rate", 1, 2, chance=0.8), "pass"),
        (Measurement("rate", 1, 2, chance=0.79), "fail"),
        (Measurement("rate", 1, 2, chance=0.9, is_met_for_good=False), "fail"),
        (Measurement("reliability", 0.95, 0.9, chance=0.9), "pass"),
    ],
)
def test_verdicts_without_doubts_about_the_export(measurement, verdict):
    for trust_log in (False, True):
        assert judge(measurement, [], min_chance=0.8, trust_log=trust_log) == verdict


@pytest.mark.parametrize(
    ("kind", "on_open_bugs", "on_the_rate", "on_trust"),
    [
        (DoubtKind.ABRUPT_SILENCE, "unsure", "unsure", "pass"),
        (DoubtKind.INCOMPLETE_EXPORT, "unsure", "unsure", "pass"),
        (DoubtKind.AT_EXPORT_LIMIT, "unsure", "unsure", "pass"),
        (DoubtKind.OPEN_BUGS_FILTERED, "unsure", "unsure", "pass"),
        (DoubtKind.CLOSED_BUGS_MISSING, "pass", "unsure", "pass"),
        (DoubtKind.MISSPELT_VALUE, "unsure", "unsure", "unsure"),
        (DoubtKind.NOT_FAULTS, "pass", "pass", "pass"),
    ],
)
def test_what_withholds_a_pass(kind, on_open_bugs, on_the_rate, on_trust):
    def verdict(measurement, trust_log=False):
        return judge(measurement, [Doubt.of(kind, "")], min_chance=0.8, trust_log=trust_log)

    assert (verdict(NO_BUGS_OPEN), verdict(LOW_RATE)) == (on_open_bugs, on_the_rate)
    assert verdict(NO_BUGS_OPEN, True) == verdict(LOW_RATE, True) == on_trust
    assert verdict(Measurement("open", 1, 0)) == "fail"


def test_the_worst_verdict_stands_for_all():
    assert worst(["pass", "unsure", "pass"]) == "unsure"
    assert worst(["unsure", "fail", "pass"]) == "fail"


def test_many_keys_are_cut_with_a_count():
    assert named_keys([f"A-{n}" for n in range(1, 21)]).endswith("A-7, A-8 and 12 more")


def thirty_a_day(until):
    days = pd.date_range(end=until, periods=30).repeat(30)
    return pd.DataFrame({"Created": days, "Priority": ["Blocker"] * 60 + ["Minor"] * 840})


def test_a_fresh_export_is_not_stale_for_a_quiet_subset_and_needs_no_fit(monkeypatch):
    monkeypatch.delattr(_silence, "fit_forecaster")
    export = thirty_a_day("2024-03-30")
    assert not stale_export(read_failures(export, where={"Priority": "Blocker"}, end="2024-03-30"))


@pytest.mark.parametrize("options", [{"period": "week"}, {"where": {"Priority": "Blocker"}}])
def test_neither_weeks_nor_a_filter_hide_a_stale_export(options):
    (doubt,) = stale_export(read_failures(thirty_a_day("2024-03-30"), end="2024-04-02", **options))
    assert doubt.kind is DoubtKind.ABRUPT_SILENCE


@pytest.mark.parametrize(("days_ago", "is_stale"), [(1, False), (3, True)])
def test_a_morning_without_a_bug_is_no_silence(days_ago, is_stale):
    export = thirty_a_day(datetime.date.today() - datetime.timedelta(days=days_ago))
    assert bool(stale_export(read_failures(export, end="today"))) == is_stale


def test_a_silence_that_lies_in_the_future_is_still_tested():
    found = np.cumsum([20] * 8 + [0, 0])
    assert stale_export(
        FailureData(np.arange(1, 11), found, "counts", "week", pd.Timestamp.today())
    )


def test_each_user_is_told_their_own_options():
    log = FailureData(np.arange(1, 11), np.cumsum([20] * 8 + [0, 0]), unit="week")
    report = make_report(log, target_intensity=10)
    in_python, in_shell = (r.to_text() + r.gate["reason"] for r in (report, for_shell(report)))
    assert ("trust_log=True" in in_python, "--" in in_python) == (True, False)
    assert ("--trust-log" in in_shell, "trust_log" in in_shell) == (True, False)


@pytest.mark.parametrize("days", [1, 2, 90])
def test_one_bug_is_counted_and_nothing_is_forecast(days):
    ones = np.ones(days)
    log = FailureData(
        ones.cumsum(), ones, "counts", "day", pd.Timestamp("2024-01-01"), resolved=ones
    )
    report = make_report(log, max_open=0, horizon="2024-06-01")
    found = report.to_dict()
    assert found["gate"]["passed"]
    assert (found["growth"]["verdict"], found["growth"]["intensity"]) == ("unclear", None)
    assert found["forecast"]["median"] is found["remaining"]["estimate"] is found["backlog"] is None
    assert [one["answer"] for one in found["answers"][:4]] == ["The data cannot tell."] * 4
    assert "Today the gate passes" in report.to_html()


def test_one_bug_bounds_the_rate_as_if_it_were_constant():
    log = FailureData(np.arange(1, 21), np.ones(20))
    # The chance of two failures or more, where 0.1 * 20 are expected.
    assert measure_rate(log, 0.1, None).chance == approx(1 - 3 * np.exp(-2))


def test_bugs_that_may_be_open_lower_the_chance_at_the_horizon():
    weeks = np.arange(1, 11)
    log = FailureData(weeks, 20 * weeks, unit="week", resolved=19 * weeks)
    doubt = replace(Doubt.of(DoubtKind.UNSURE_BUGS, ""), may_be_open=101)
    sure, unsure = (make_report(one, max_open=100) for one in (log, with_doubts(log, [doubt])))
    assert sure._findings.targets[0].probability_at_horizon > 0.9
    assert unsure._findings.targets[0].probability_at_horizon == 0
    assert (sure._findings.verdict, unsure._findings.verdict) == ("pass", "unsure")
