"""Each criterion's count and verdict today, on exports small enough to count by eye."""

import numpy as np
import pandas as pd
import pytest

from sksrgm.io import read_bugs
from sksrgm.report import check_release, make_report

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NO_BLOCKER = {"where": ["Priority=Blocker"], "max_open": 0}


def standing(result, k=0):
    criterion = result.criteria[k]
    return criterion.verdict, criterion.value, criterion.unsure, criterion["keys"]


def test_open_and_new_bugs_of_the_release_today_and_a_week_ago(check, bug):
    rows = [
        bug("A-1", 30, 3, "Blocker"),
        bug("A-2", 14, None, "Critical", "3.2.1"),
        bug("A-3", 13, None, "Blocker", "v3.2-rc1"),
        bug("A-4", 0, None, "Blocker", "3.20"),
        bug("A-5", 6, 0, "Critical"),
    ]
    severe = ["Priority=Blocker", "Priority=Critical"]
    criteria = {"where": severe, "max_open": 1}, {"where": severe, "max_new": 2, "days": 14}
    result = check(rows, *criteria, release="3.2")
    assert standing(result, 0) == ("fail", 2, 0, ["A-3", "A-2"])
    assert standing(result, 1) == ("pass", 2, 0, ["A-3", "A-5"])
    assert [criterion.week_ago for criterion in result.criteria] == [3, 2]
    assert result.to_dict()["matched"] == ["3.2", "v3.2-rc1", "3.2.1"]
    assert not result.passed


def test_a_waived_bug_is_left_out_and_listed(check, bug):
    result = check([bug("A-1", 3, None, "Blocker")], NO_BLOCKER | {"waived": ["a-1", "A-9"]})
    assert standing(result) == ("pass", 0, 0, [])
    assert result.criteria[0].waived == ["A-1"]
    assert "A-9" in result.to_dict()["cautions"][-1]


def test_a_warning_decides_nothing(check, bug):
    result = check([bug("A-1", 3)], NO_BLOCKER, {"max_open": 0, "warn": True})
    assert [criterion.verdict for criterion in result.criteria] == ["pass", "fail"]
    assert result.passed


@pytest.mark.parametrize(
    "blank", [{"version": ""}, {"priority": ""}, {"version": "", "priority": ""}]
)
@pytest.mark.parametrize("limit", [{"max_open": 0}, {"max_new": 0, "days": 7}])
def test_an_open_bug_with_a_blank_is_unsure_unless_ignored(blank, limit, check, bug):
    rows = [bug("A-1", 3, **{"priority": "Blocker"} | blank), bug("A-2", 30, 20, "Blocker")]
    criterion = {"where": ["Priority=Blocker"], **limit}
    doubted = check(rows, criterion, release="3.2")
    assert standing(doubted) == ("unsure", 0, 1, ["A-1"])
    assert 'blank = "ignore"' in doubted.to_dict()["reason"]
    for ignoring in (
        check(rows, criterion, release="3.2", blank="ignore"),
        check(rows, criterion | {"blank": "ignore"}, release="3.2"),
    ):
        assert (ignoring.passed, ignoring.criteria[0].ignored) == (True, 1)


def test_ignoring_blanks_does_not_ignore_a_misspelt_blocker(check, bug):
    rows = [bug("A-1", 3, None, "Blokcer"), bug("A-2", 30, 20, "Blocker")]
    assert standing(check(rows, NO_BLOCKER, blank="ignore")) == ("unsure", 0, 1, ["A-1"])


def test_a_filter_that_leaves_the_release_no_bug_gets_a_caution(check, bug):
    rows = [bug("A-1", 3, None, "Blocker", "3.3")]
    record = check(rows, {"max_open": 0}, release="3.3", where=["Priority=Minor"]).to_dict()
    assert [caution[:14] for caution in record["cautions"]] == ["No bug is left"]


def test_a_blank_is_no_doubt_if_another_value_rules_the_bug_out(check, bug):
    rows = [bug("A-1", 3, None, "Minor", ""), bug("A-2", 3, None, "", "2.0")]
    assert standing(check(rows, NO_BLOCKER, release="3.2")) == ("pass", 0, 0, [])


def test_an_unknown_status_is_unsure_until_it_is_called_closed(check, bug):
    rows = [bug("A-1", 9, 2, "Blocker", status="Failed QA")]
    result = check(rows, NO_BLOCKER)
    assert standing(result) == ("unsure", 0, 1, ["A-1"])
    assert "A-1" in result.to_dict()["reason"]
    assert check(rows, NO_BLOCKER | {"max_open": 1}).passed
    assert check(rows, NO_BLOCKER, read={"closed_statuses": ["Failed QA"]}).passed


def test_a_bug_from_before_the_start_is_still_open(check, bug):
    result = check([bug("A-1", 400, None, "Blocker")], NO_BLOCKER, read={"start": "2024-06-01"})
    assert standing(result) == ("fail", 1, 0, ["A-1"])


def test_values_that_no_bug_has(check, bug):
    rows = [bug("A-1", 3, None, "Critical")]
    assert check(rows, NO_BLOCKER).passed
    with pytest.raises(ValueError, match=r"criterion 1.*Critical"):
        check(rows, {"where": ["Priority=Minor", "Priority=Critcal"], "max_open": 0})
    new_label = {"where": ["Summary=Regression"], "max_open": 0}
    with pytest.raises(ValueError, match="allow_absent"):
        check(rows, new_label)
    assert check(rows, new_label | {"allow_absent": True}).passed
    with pytest.raises(ValueError, match=r"criterion 1.*Priority"):
        check(rows, {"where": ["Priorty=Critical"], "max_open": 0})
    with pytest.raises(ValueError, match=r'release: No bug names "3.3".*Did you mean "3.2"'):
        check(rows, NO_BLOCKER, release="3.3")


def test_an_export_that_stopped_two_weeks_ago_passes_nothing(check):
    criteria = (
        NO_BLOCKER,
        {"where": ["Priority=Blocker"], "max_new": 0, "days": 14},
        {"max_rate": 5},
    )
    later = {"read": {"end": "2024-07-14"}, "ship": "2024-08-01"}
    for on in ("today", "ship"):
        stale = check([], *criteria, on=on, **later)
        assert [criterion.verdict for criterion in stale.criteria] == ["unsure"] * 3
        assert not stale.passed
        assert "trust_log" in stale.to_dict()["reason"]
    assert check([], *criteria, trust_log=True, **later).passed


@pytest.mark.parametrize("limit", [0.5, 1.1, 3])
def test_a_rate_is_judged_as_the_gate_judges_it(limit, check, export):
    report = make_report(read_bugs(export()).count(), target_intensity=limit, min_chance=0.8)
    (target,), result = report.to_dict()["targets"], check([], {"max_rate": limit})
    assert result.passed == report.gate["passed"] == (limit == 3)
    assert result.criteria[0].value == pytest.approx(target["today"])


def test_counts_alone_fit_nothing(check, bug, monkeypatch):
    monkeypatch.setattr("sksrgm.AutoSRGM._fit_process", lambda *_: pytest.fail("fitted"))
    record = check([bug("A-1", 3)], NO_BLOCKER, {"max_new": 20, "days": 7}, release="3.2").to_dict()
    assert record["passed"]
    assert record["probability_at_ship"] is record["after_shipping"] is None


def test_earlier_releases_at_the_same_distance_and_on_their_ship_day(check, bug):
    # 3.1 shipped 100 days ago, and we ship in 10.
    rows = [
        bug("B-1", 130, 105, version="3.1"),
        bug("B-2", 111, None, version="3.1"),
        bug("B-3", 109, 100, version="3.1"),
        bug("B-4", 9, None, version="3.1"),
        bug("B-5", 8, None, version="3.1"),
    ]
    shipped = {"3.1": "2024-03-22", "1.0": "2020-01-01", "4.0": "2024-12-01"}
    criteria = {"max_open": 5}, {"max_new": 20, "days": 14}
    result = check(rows, *criteria, release="3.2", ship="2024-07-10", shipped=shipped)
    assert result.to_dict()["earlier"] == [
        {
            "release": "3.1",
            "shipped": "2024-03-22",
            "values": [2, 1],
            "values_at_ship": [1, 2],
            "after_shipping": 1,
        }
    ]


@pytest.mark.parametrize("seed", range(8))
def test_a_doubtful_bug_never_helps_and_row_order_never_matters(seed, export, bug):
    rng = np.random.default_rng(seed)

    def random_bug(key, closed):
        fields = rng.choice(["Blocker", "Major", ""]), rng.choice(["3.2", "3.1", ""])
        return bug(key, int(rng.integers(5, 30)), closed, *fields, rng.choice(["", "Failed QA"]))

    def results(rows):
        criteria = [NO_BLOCKER | {"max_open": limit} for limit in range(5)]
        frame = export(*rows)
        bugs = read_bugs(frame.sample(frac=1, random_state=rng))
        return check_release(bugs, {"release": "3.2", "criteria": criteria}).criteria

    rows = [random_bug(f"A-{i}", rng.choice([None, 2])) for i in range(8)]
    before = results(rows)
    assert results(rows) == before
    after = results([*rows, bug("A-9", 4, rng.choice([None, 2]), "Blocker", status="Failed QA")])
    assert after[0].value + after[0].unsure == before[0].value + before[0].unsure + 1
    assert not any(a.verdict == "pass" != b.verdict for a, b in zip(after, before, strict=True))


def test_open_bugs_need_states_but_new_ones_do_not():
    bugs = read_bugs(pd.DataFrame({"Key": ["A-1", "A-2"], "Created": ["2024-01-08", "2024-01-09"]}))
    with pytest.raises(ValueError, match="does not tell which bugs are open"):
        check_release(bugs, {"criteria": [{"max_open": 5}]})
    assert check_release(bugs, {"criteria": [{"max_new": 1, "days": 1}]}).passed
