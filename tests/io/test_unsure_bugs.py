"""Bugs of which an export speaks both ways, and what holds for every list of bugs."""

import io
import json
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

from sksrgm._data import doubts_of
from sksrgm.io import read_bugs, read_failures, read_groups

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DAY, AHEAD = "2024-02-01", str(date.today() + timedelta(1))
AZURE, LINEAR = "Work Item Type,State,Closed Date", "Team,Status,Completed,Canceled"


def export(headings, *rows):
    lines = (f"A-{k},2024-01-13,{row}" for k, row in enumerate(rows))
    return "\n".join([f"Key,Created,{headings}", *lines])


def states(text, **options):
    """Return the first letter of each bug's state, by its key."""
    frame = read_bugs(io.StringIO(text), **options).frame.sort_values("key")
    return "".join(state[0] for state in frame["state"])


def at_most_open(data):
    return data.still_open + sum(doubt.may_be_open for doubt in doubts_of(data))


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("Status,Resolved", [f"Closed,{DAY}", f"Closed,{DAY}", f"Odd,{DAY}", "Odd,"], "ccuo"),
        ("Status,Resolved", [f"Live,{DAY}", f"live,{DAY}", f"Closed,{DAY}"], "ccc"),
        ("Status,Resolved", [f"Live,{DAY}", f"Closed,{DAY}"], "uc"),
        ("Status,Resolved", [f"Failed QA,{DAY}", f"Failed QA,{DAY}", f"Closed,{DAY}"], "uuc"),
        ("Status,Resolution", ["Closed,Fixed", "Closed,Fixed", "Odd,Fixed"], "ccu"),
        ("Status,Status Category,Resolved", [f"Closed,Done,{DAY}", "Odd,Done,"], "cc"),
        ("Status,Resolved", [f"Closed,{DAY}", "Fixed,", "Canceled,", "Duplicate,"], "cucc"),
        ("Status,Resolved", ["Closed,", "Fixed,"], "cc"),
        ("state,closed_at", [f"closed,{DAY}", "closed,", "open,"], "cco"),
        (AZURE, ["Bug,Resolved,", "Bug,Removed,", "Bug,Done,"], "ucu"),
        ("Work Item Type,State,Resolved Date", [f"Bug,Resolved,{DAY}", f"Bug,Closed,{DAY}"], "uc"),
        (LINEAR, ["a,Merged,,", "a,Todo,,"], "uo"),
        (LINEAR, [f"a,Done,{DAY},", f"a,Done,{DAY},", f"a,Binned,,{DAY}"], "ccc"),
        ("Tracker,Status,Closed", [f"Bug,Closed,{DAY}"] * 2 + [f"Bug,Resolved,{DAY}"], "ccu"),
        ("Status", ["Rejected", "Rejected by QA", "Fixed (not verified)", "Fixed in 1.2"], "cooc"),
        ("Status,Resolved", [f"Closed,{DAY}", f"Fixed - retest fails,{DAY}"], "cu"),
        ("Status", ["Fixed?", "Fixed (needs retest)", "Done - rolled back", "Fixed"], "oooc"),
        ("Status", ["Fixed in dev", "Closed by mistake", "Closed by QA"], "ooc"),
        ("Status,Erledigt", [f"Test fehlgeschlagen,{DAY}"] * 2, "uu"),
        ("Resolved", [DAY, AHEAD], "co"),
        ("Status,Resolved", [f"Closed,{DAY}", f"Closed,{AHEAD}"], "cu"),
        ("Status,Fix date (target)", [f"Odd,{DAY}"], "o"),
        ("Resolved", [DAY, "last week"], "cu"),
    ],
)
def test_the_state_of_each_bug(headings, rows, expected):
    assert states(export(headings, *rows)) == expected


def test_the_cure_settles_an_unsure_bug():
    text = export(AZURE, f"Bug,Closed,{DAY}", "Bug,Resolved,")
    (doubt,) = doubts_of(read_failures(io.StringIO(text)))
    assert (doubt.keys, doubt.may_be_open) == (("A-1",), 1)
    assert doubt.cure.for_shell().endswith("--closed Resolved.")
    assert states(text, closed_statuses=["Resolved"]) == "cc"


def test_the_cure_for_a_status_with_a_comma_is_one_entry_of_the_list():
    text = export("Status", '"Live, in production"', "Live")
    (doubt,) = doubts_of(read_failures(io.StringIO(text)))
    assert doubt.cure.for_shell().endswith('--closed "Live,Live in production".')
    assert states(text, closed_statuses=["Live in production"]) == "co"


@pytest.mark.parametrize(
    ("end", "closed_on", "kinds"),
    [("2024-01-20", "", ["OPEN_COUNT"]), ("2024-01-20", DAY, []), (DAY, "", []), (None, "", [])],
)
def test_an_export_from_after_the_end_needs_dates_of_closing(end, closed_on, kinds):
    text = export("Status,Resolved", f"Closed,{closed_on}") + f"\nA-9,{DAY},Open,"
    assert [x.kind.name for x in doubts_of(read_failures(io.StringIO(text), end=end))] == kinds


@pytest.mark.parametrize(
    ("closed_at", "reopened_at", "expected"),
    [
        (f"{DAY} 09:00", f"{DAY} 16:00", "o"),
        (f"{DAY} 16:00", f"{DAY} 09:00", "c"),
        ("13/Feb/24 11:00 AM", "13/Feb/24 1:00 PM", "o"),
        ("13/Feb/24 1:00 AM", "13/Feb/24 12:30 AM", "c"),
        ("2024-02-02T01:00+09:00", f"{DAY}T20:00Z", "o"),
        ("1706781600000", "1706781660000", "o"),
        ("2024-03-01", DAY, "c"),
        (DAY, DAY, "u"),
        (f"{DAY} 16:00", DAY, "u"),
        (DAY, "", "u"),
    ],
)
def test_a_bug_that_is_listed_twice(closed_at, reopened_at, expected):
    rows = [f"A-1,2024-01-13,Closed,{closed_at}", f"A-1,2024-01-13,Reopened,{reopened_at}"]
    for ordered in (rows, rows[::-1]):
        assert states("\n".join(["Key,Created,Status,Updated", *ordered])) == expected


def a_minute_ago_where_it_is_tomorrow():
    """Return that moment, in a zone that is invented where no real one is far enough ahead."""
    moment = datetime.now(UTC) - timedelta(minutes=1)
    zones = (moment.astimezone(timezone(timedelta(minutes=x))) for x in range(0, 1440))
    stamp = next((x for x in zones if x.date() > date.today()), None)
    return stamp.isoformat() if stamp else pytest.skip("It is not yet tomorrow anywhere.")


def test_another_time_zone_may_be_a_day_ahead():
    stamp = a_minute_ago_where_it_is_tomorrow()
    text = f"Key,Created,Resolved\nA-1,{date.today() - timedelta(3)},{stamp}\nA-2,{stamp},"
    data = read_failures(io.StringIO(text), end="today")
    assert (data.y.tolist(), data.still_open, data.cautions) == ([1, 1, 1, 2], 1, ())
    assert states(text, end="today") == "co"


def test_an_open_bug_with_a_mistyped_year_is_not_lost():
    text = f"Key,Created,Status\nA-1,{date.today()},Closed\nA-2,2124-01-13,Open"
    assert at_most_open(read_failures(io.StringIO(text), end="today")) == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Week,Found,Fixed,Open bugs\n1,9,7,2\n2,4,5,1", 1),
        ("Week,Found,Fixed,Pending\n1,9,7,2\n2,4,5,3", 3),
        ("Week,Found,Fixed,Backlog\n1,9,7,14\n2,4,5,13", 13),
        ("Week,Found,Fixed,Reopened\n1,9,7,1\n2,4,5,2", 4),
        ("Week,Found,Fixed,Total reopened\n1,9,7,1\n2,4,5,2", 3),
        ("Week,Found,Fixed,Reopened,Open\n1,9,7,1,3\n2,4,5,2,4", 4),
    ],
)
def test_a_table_of_periods_that_says_that_more_are_open(text, expected):
    data = read_failures(io.StringIO(text))
    assert (data.still_open, at_most_open(data)) == (1, expected)


def page(first, length, **about):
    issues = [{"key": f"A-{k}", "created": "2024-01-13"} for k in range(first, first + length)]
    return json.dumps({"issues": issues} | about)


@pytest.mark.parametrize(
    ("pages", "is_whole"),
    [
        ([page(0, 6, startAt=0, total=8), page(10, 5, startAt=0, total=5)], False),
        ([page(0, 6, startAt=0, total=6), page(10, 5, startAt=0, total=5)], True),
        # The second query may ask again for some issues of the first.
        ([page(0, 6, startAt=0, total=6), page(4, 5, startAt=0, total=5)], True),
        ([page(0, 6, startAt=0, total=8), page(6, 3, startAt=6, total=9)], True),
        ([page(6, 2, startAt=6, total=8), page(0, 6, startAt=0, total=8)], True),
        ([page(0, 3, total_count=20), page(10, 30, total_count=30)], False),
        ([page(0, 3, isLast=False), page(3, 3, isLast=True)], True),
        ([page(0, 3, isLast=True), page(3, 3, isLast=False)], False),
        ([page(0, 3, total=3), page(3, 3, nextPageToken="x")], False),
    ],
)
def test_the_answers_to_several_queries(pages, is_whole):
    doubts = doubts_of(read_failures(io.StringIO("\n".join(pages))))
    assert [doubt.kind.name for doubt in doubts] == ([] if is_whole else ["INCOMPLETE_EXPORT"])


def test_gitlab_stops_at_a_size():
    rows = (f"{k},{'x' * 100_000},ann,2024-01-13" for k in range(151))
    text = "\n".join(["Issue ID,Description,Author Username,Created At (UTC)", *rows])
    (doubt,) = doubts_of(read_failures(io.StringIO(text)))
    assert (doubt.kind.name, "15 MB" in doubt.cause) == ("AT_EXPORT_LIMIT", True)


@pytest.mark.parametrize(
    ("content", "name"),
    [(b"\x28\xb5\x2f\xfd\x24\x10", r"\.zst"), (b"\x5d\0\0\x80\0" + b"\xff" * 8, r"\.lzma")],
)
def test_other_kinds_of_compression_are_named(content, name):
    with pytest.raises(ValueError, match=name):
        read_failures(io.BytesIO(content))


def invented(rng, size, statuses=("Closed",) * 5 + ("Open", "Fixed", "Failed QA", "Odd")):
    """Return bugs of every kind, of which some are listed twice."""
    numbers = rng.integers(0, 3 * size, size)
    found = np.datetime64("2024-01-13") + numbers % 30
    status = rng.choice(statuses, size)
    is_dated = np.isin(status, ["Closed", "Failed QA"]) | (rng.random(size) < 0.3)
    columns = {
        "Key": [f"A-{number}" for number in numbers],
        "Created": found.astype(str),
        "Status": status,
        "Resolved": np.where(is_dated, (found + rng.integers(0, 9, size)).astype(str), ""),
        "Updated": rng.choice(["2024-03-01", "2024-03-01 09:00", "2024-03-01 16:00"], size),
        "Priority": np.array(["Blocker", "Major", "Minor", ""])[numbers % 4],
    }
    return pd.DataFrame(columns)


def invented_options(rng):
    options = {"where": {"Priority": "Blocker"}, "start": "2024-01-20", "end": "2024-02-08"}
    return {name: value for name, value in options.items() if rng.random() < 0.6}


@pytest.mark.parametrize("seed", range(25))
def test_the_order_of_the_rows_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    bugs, options = invented(rng, 40), invented_options(rng)
    outcomes = []
    for rows in (bugs, bugs.sample(frac=1, random_state=seed)):
        data = read_failures(rows, **options)
        doubts = [(x.kind, x.keys, x.may_be_open) for x in doubts_of(data)]
        outcomes.append((data.y.tolist(), data.resolved.tolist(), data.still_open, doubts))
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("seed", range(25))
def test_one_more_open_or_unsure_bug_is_one_more_against_a_limit(seed):
    rng = np.random.default_rng(seed)
    bugs, options = invented(rng, 40), invented_options(rng)
    status, resolved = [("Open", ""), ("Failed QA", DAY), ("Fixed", ""), ("Odd", "")][seed % 4]
    found = str(np.datetime64("2024-01-13") + rng.integers(19))
    more = bugs.copy()
    more.loc[len(bugs)] = ["B-1", found, status, resolved, DAY, rng.choice(["Blocker", ""])]
    before, after = (at_most_open(read_failures(x, **options)) for x in (bugs, more))
    assert after == before + 1


@pytest.mark.parametrize("seed", range(10))
def test_the_values_of_a_column_partition_the_open_bugs(seed):
    export = invented(np.random.default_rng(seed), 40)
    bugs = read_bugs(export, end="2024-02-08")
    parts = [bugs.where({"Priority": value}) for value in set(export["Priority"])]

    def not_closed(table):
        return table.frame.query("state != 'closed'")[["key", "state"]].to_numpy().tolist()

    assert sorted(bug for part in parts for bug in not_closed(part)) == sorted(not_closed(bugs))
    whole, groups = read_groups(export, "Priority", end="2024-02-08")
    assert sum(group.still_open for group in groups.values()) == whole.still_open
    assert sum(map(at_most_open, groups.values())) == at_most_open(whole)
