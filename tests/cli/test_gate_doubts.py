"""Logs whose growth is an artefact must not open the gate, and logs at the edge get an answer."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import poisson

from sksrgm._doubts import DoubtKind
from sksrgm.cli import _release_commands, main
from sksrgm.report import for_shell

STEADY = [20, 22, 19, 21, 23, 20, 18, 22, 21, 20]
FADING = [14, 22, 27, 25, 21, 17, 18, 12, 9, 10, 6, 5, 3, 2, 1, 0, 0]


@pytest.fixture
def gate(tmp_path, monkeypatch, capsys, only_answers):
    """Return a function from a table and flags to the exit status and the gate's one line.

    It keeps the last report's findings as `found`, and all that it printed as `text`.
    """

    def keeping_findings(report):
        gate.found = report._findings
        return for_shell(report)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_release_commands, "for_shell", keeping_findings)

    def gate(table, flags):
        table.to_csv("log.csv", index=False)
        status = main(["report", "log.csv", "--gate", *flags.split()])
        output, error = capsys.readouterr()
        gate.text = " ".join(output.split())
        assert error.count("\n") == min(status, 1)
        return status, error or output.splitlines()[-1]

    return gate


def against(found):
    return [doubt.kind for doubt in found.doubts_against(*found.targets)]


def weeks(counts, last="2025-03-28"):
    return pd.DataFrame(
        {"Week ending": pd.date_range(end=last, periods=len(counts), freq="7D"), "Bugs": counts}
    )


def six_a_working_day():
    return pd.DataFrame({"Created": pd.bdate_range("2025-01-06", "2025-03-28").repeat(6)})


@pytest.mark.parametrize(
    ("table", "flags", "length"),
    [
        (weeks([*STEADY, 0, 0]), "--target-intensity 5", "2 weeks"),
        (
            pd.DataFrame({"T": range(1, 13), "FC": [*STEADY, 0, 0]}),
            "--target-intensity 5",
            "2 time",
        ),
        (six_a_working_day(), "--target-intensity 3 --end 2025-04-04", "7 days"),
    ],
    ids=["holidays", "no calendar", "stale export"],
)
def test_abrupt_silence_withholds_a_pass(gate, table, flags, length):
    status, line = gate(table, flags)
    assert status == 1
    assert f"withheld: the log ends in an abrupt silence, {length}" in line
    assert "--trust-log" in line
    assert gate(table, f"{flags} --trust-log")[0] == 0
    assert against(gate.found) == [DoubtKind.ABRUPT_SILENCE]
    before = gate.found.caveats.before_silence
    assert (before.growth.verdict, before.remaining.status) == ("unclear", "no growth")
    assert "Without the silence, reliability is not clearly growing" in gate.text


def test_a_pass_soon_after_a_holiday_names_the_pause(gate):
    status, line = gate(weeks([*STEADY, 0, 0, 0, 1]), "--target-intensity 5")
    assert status == 0
    assert "failures paused abruptly for 3 weeks after 2025-02-28" in line
    assert "Caution: Not long ago, failures paused" in gate.text


@pytest.mark.parametrize(
    "counts",
    [[*FADING, 1], [*STEADY, 0, 1], [*STEADY, 0, 0, *STEADY[:5]]],
    ids=["after a decline", "one week", "long ago"],
)
def test_other_quiet_weeks_are_no_pause(gate, counts):
    gate(weeks(counts), "--target-intensity 5")
    assert gate.found.caveats.pause is None


def test_a_pass_says_which_day_it_is_for(gate):
    status, line = gate(weeks(FADING), "--target-intensity 3 --min-chance 80%")
    assert status == 0
    assert "as of 2025-03-28" in line


def test_a_percentage_without_its_sign_is_told_the_share(gate):
    status, line = gate(weeks(FADING), "--target-intensity 3 --min-chance 80")
    assert status == 2
    assert "For 80%, give 0.8." in line


def test_a_weekend_is_no_silence(gate):
    assert gate(six_a_working_day(), "--target-intensity 6 --end 2025-03-30")[0] == 0


def test_a_log_that_fades_passes(gate):
    assert gate(weeks(FADING), "--target-intensity 3 --min-chance 0.8")[0] == 0
    assert (gate.found.cautions, gate.found.caveats.doubts) == ([], ())


def test_zeros_filled_in_ahead_are_no_observation(gate):
    last = datetime.date.today() + datetime.timedelta(weeks=8)
    status, line = gate(weeks(STEADY + [0] * 8, last), "--target-intensity 5 --trust-log")
    assert status == 1
    assert (gate.found.data.failures, gate.found.data.end, gate.found.verdict) == (206, 10, "fail")
    assert "after today" in line


@pytest.mark.parametrize("end", ["", "--end today"])
def test_the_failures_of_the_week_under_way_count(gate, end):
    last = datetime.date.today() + datetime.timedelta(days=4)
    assert gate(weeks([*FADING, 30], last), f"--target-intensity 3 {end}")[0] == 1
    assert gate.found.data.failures == sum(FADING) + 30


def test_weeks_without_a_row_are_named_but_withhold_no_pass(gate):
    status, line = gate(weeks(FADING), "--target-intensity 3 --end 2025-04-13")
    assert status == 0
    assert "2 periods without a row" in line


def test_a_steady_log_filtered_to_its_fixed_bugs_is_withheld(gate):
    rng, days = np.random.default_rng(0), pd.date_range("2025-01-01", periods=120)
    created = days.repeat(3)
    resolved = pd.Series(created + pd.to_timedelta(rng.exponential(30, 360) // 1, "D"))
    is_fixed = resolved <= days[-1]
    table = pd.DataFrame({"Created": created, "Resolved": resolved.where(is_fixed)})
    table["Resolution"] = np.where(is_fixed, "Fixed", "")
    flags = "--target-intensity 2 --where Resolution=Fixed"
    assert gate(table, flags)[0] == 1
    assert (gate.found.verdict, against(gate.found)) == ("unsure", [DoubtKind.OPEN_BUGS_FILTERED])
    assert gate(table, f"{flags} --trust-log")[0] == 0


def test_a_thin_pass_says_so_and_min_chance_stops_it(gate):
    # A steady 20 a week is about as likely to be under 21 as over it.
    table = weeks(STEADY)
    status, line = gate(table, "--target-intensity 21")
    assert status == 0
    assert "This pass is thin" in line
    assert "--min-chance 0.8" in line
    status, line = gate(table, "--target-intensity 21 --min-chance 0.8")
    assert status == 1
    assert "short of the 80%" in line
    assert "thin" not in gate(table, "--target-intensity 40")[1]


def test_a_limit_on_open_bugs_is_a_target_of_its_own(gate):
    table = weeks(STEADY).assign(Fixed=15)
    assert gate(table, "--max-open 56")[0] == 0
    assert gate(table, "--max-open 55 --target-intensity 40")[0] == 1
    assert [(target.kind, target.today) for target in gate.found.missed_targets] == [("open", 56)]


@pytest.mark.parametrize(
    ("flags", "cure"),
    [
        ("--max-open 5", "does not tell which bugs are open, so --max-open"),
        ("--target-intensity 5 --min-chance 80", "between 0 and 1"),
        ("--target-intensity 5 --horizon 2025-03-27", "before the end of the log, 2025-03-28"),
        ("--target-intensity 5 --horizon 01/07/2025", "--horizon 2025-06-30"),
        ("--target-intensity 5 --horizon 2925-07-01", "Check its year"),
    ],
)
def test_bad_goals_name_their_cure(gate, flags, cure):
    status, line = gate(weeks(STEADY), flags)
    assert status == 2
    assert cure in line


def test_six_weeks_without_a_failure_bound_the_rate(gate):
    assert gate(weeks([0] * 6), "--target-intensity 0.5 --min-chance 0.8 --html page.html")[0] == 0
    assert gate.found.rate_bound == approx(np.log(10) / 6)
    assert gate.found.targets[0].probability == approx(1 - np.exp(-0.5 * 6), abs=1e-3)
    assert gate(weeks([0] * 6), "--target-intensity 0.1")[0] == 1


def test_bugs_that_all_fall_on_one_day_are_told_so(gate):
    table = pd.DataFrame({"Key": [f"A-{n}" for n in range(8)], "Created": "2025-01-06"})
    status, line = gate(table, "--target-intensity 1")
    assert status == 2
    assert "All 8 failures fall on one day, 2025-01-06" in line
    assert gate(table, "--target-intensity 1 --end 2025-03-01")[0] == 1
    assert (gate.found.verdict, gate.found.is_trendless) == ("unsure", True)


def test_early_bugs_get_no_rate_of_thirty_zeros(gate):
    assert gate(weeks([10, 20, 10] + [0] * 60), "--target-intensity 1 --trust-log")[0] == 0
    assert "Failures have stopped for now" in gate.text


def test_a_handful_of_bugs_in_the_first_two_periods_is_no_trend(gate):
    assert gate(weeks([2, 2] + [0] * 59), "--target-intensity 0.05 --trust-log")[0] == 1
    assert gate.found.is_trendless
    assert gate.found.targets[0].probability == approx(poisson.sf(4, 0.05 * 61))


@pytest.mark.parametrize("counts", [[1, 2, 1], [1, 0, 0, 1], [8, 6, 3, 1, 1]])
def test_a_few_bugs_promise_no_more_than_none_would(gate, counts):
    table = weeks(counts + [0] * (60 - len(counts)))
    flags = "--min-chance 0.8 --trust-log --target-intensity"
    assert gate(table, f"{flags} 0.001 --target-reliability 0.999 --mission 1")[0] == 1
    for target in gate.found.targets:
        assert target.status == "not in sight"
        assert target.probability == approx(1 - np.exp(-0.001 * 60), abs=1e-3)
    assert gate.found.growth.intensity == approx(np.log(2) / 60, rel=0.02)
    assert min(gate.found.forecast.upper, gate.found.remaining.upper) >= 1
    assert gate(table, f"{flags} 0.1")[0] == 0


def test_groups_show_their_shares_and_not_a_verdict_each(gate):
    days = pd.date_range("2025-01-01", periods=60)
    table = pd.DataFrame({"Created": days.repeat(4), "Component": list("ABCD") * 60})
    assert gate(table, "--target-intensity 2 --by Component")[0] == 1
    assert gate.found.shares_to_come() == approx(dict.fromkeys("ABCD", 0.25))
    assert gate.found.groups_over(*gate.found.targets) == []
    table["Component"] = list("AAAB") * 60
    assert "'A' alone exceeds" in gate(table, "--target-intensity 2 --by Component")[1]
    assert [group.name for group in gate.found.groups_over(*gate.found.targets)] == ["A"]
