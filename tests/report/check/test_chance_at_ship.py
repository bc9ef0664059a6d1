"""The chances on the ship day, what it would take, and the check that goes by them."""

import re

import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

IN_FOUR_WEEKS = "2024-07-28"


@pytest.fixture
def backlog(bug):
    """100 old bugs, of which two a day were closed in the last 28 days, so 44 are open."""
    return [bug(f"A-{i}", 39, i // 2 if i < 56 else None) for i in range(100)]


def test_the_joint_chance_comes_from_the_same_futures_as_the_single_ones(check, backlog):
    limits = [{"max_new": limit, "days": 14} for limit in (12, 16)]
    warning = {"max_open": 0, "warn": True}
    record = check(backlog, *limits, warning, ship=IN_FOUR_WEEKS).to_dict()
    tight, loose, _ = (criterion["probability_at_ship"] for criterion in record["criteria"])
    # One limit implies the other, so independent chances would give less.
    assert 0 < record["probability_at_ship"] == tight < loose < 1
    # A bug has come on every day, so 14 are due in 14 days.
    at_ship = record["criteria"][0]["at_ship"]
    assert at_ship["lower"] < 14 < at_ship["upper"]


def test_on_the_ship_day_itself_the_counts_are_known(check, backlog):
    criteria = {"max_open": 44}, {"max_open": 43}, {"max_new": 7, "days": 7}
    record = check(backlog, *criteria, ship="2024-06-30").to_dict()
    assert [c["probability_at_ship"] for c in record["criteria"]] == [1, 0, 1]
    assert [set(c["at_ship"].values()) for c in record["criteria"]] == [{44}, {44}, {7}]


def test_what_it_would_take(check, backlog):
    result = check(backlog, {"where": ["Priority=Major"], "max_open": 0}, ship="2024-07-14")
    said = re.search(r"To reach 0 by 2024-07-14, close (\d+) a week; you have closed 14\.",
                     " ".join(result.to_text().split()))  # fmt: skip
    # The 44 open bugs alone take 22 a week.
    assert int(said[1]) >= 22


def test_a_limit_that_the_bugs_so_far_already_break(check):
    result = check([], {"max_new": 5, "days": 14}, ship="2024-07-03")
    assert result.criteria[0].probability_at_ship == 0
    assert "cannot hold" in result.to_text()


def test_judging_on_the_ship_day(check, bug):
    rows = [bug("A-1", 10, 9, "Blocker")] + [bug(f"A-{i}", 13, 13, "Critical") for i in (2, 3, 4)]
    calm = {"where": ["Priority=Blocker", "Priority=Critical"], "max_new": 3, "days": 14}
    today, at_ship = (check(rows, calm, ship="2024-07-05", on=on) for on in ("today", "ship"))
    assert (today.passed, at_ship.passed) == (False, True)
    assert at_ship.to_dict()["first_likely_date"] <= "2024-07-05"
    assert not check(rows, calm | {"max_new": 0}, ship="2024-07-05", on="ship").passed
    with pytest.raises(ValueError, match="needs the ship day"):
        check(rows, calm, on="ship")


def test_an_unsure_criterion_bars_a_pass_on_the_ship_day(check, bug):
    rows = [bug("A-1", 13, None, ""), bug("A-2", 30, 29, "Blocker")]
    none_new = {"where": ["Priority=Blocker"], "max_new": 0, "days": 14}
    # One more blocker makes it fail today, which must not lift the doubt.
    for more in ([], [bug("A-3", 13, None, "Blocker")]):
        record = check(rows + more, none_new, ship="2024-07-01", on="ship").to_dict()
        assert record["probability_at_ship"] > 0.8
        assert record["verdict"] == "unsure"


@pytest.mark.parametrize("limit", [0, 1])
def test_once_the_ship_day_has_come_the_verdicts_of_today_decide(limit, check, bug):
    criterion, today = {"max_open": limit}, "2024-06-30"
    result = check([bug("A-1", 0, version="4.0")], criterion, release="4.0", ship=today, on="ship")
    assert result.passed == (limit == 1)


def test_a_ship_day_that_has_passed_or_is_mistyped(check):
    record = check([], {"max_open": 0}, ship="2024-06-20").to_dict()
    assert record["probability_at_ship"] == 1
    assert "has passed" in record["cautions"][-1]
    with pytest.raises(ValueError, match="Check its year"):
        check([], {"max_open": 0}, ship="2042-06-20")


@pytest.mark.parametrize(("before", "after", "holds"), [(4, 1, False), (1, 4, True)])
def test_the_rate_on_the_ship_day_is_that_before_shipping(before, after, holds, check, bug):
    def release(version, first, shipped, last):
        per_day = {ago: before if ago >= shipped else after for ago in range(last, first)}
        days = [ago for ago, count in per_day.items() for _ in range(count)]
        return [bug(f"{version}-{i}", ago, ago, version=version) for i, ago in enumerate(days)]

    # The earlier releases shipped 200 and 100 days ago, and the rate jumped the day after.
    rows = release("1.0", 260, 200, 100) + release("2.0", 160, 100, 0) + release("4.0", 46, -14, 0)
    shipped = {"1.0": "2023-12-13", "2.0": "2024-03-22"}
    result = check(rows, {"max_rate": 2}, release="4.0", ship="2024-07-14", shipped=shipped)
    assert (result.criteria[0].probability_at_ship > 0.5) == holds
