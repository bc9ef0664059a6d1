"""Which bugs are open, which are missing, and which are no faults."""

import io
import json
import pickle
from datetime import date, timedelta

import numpy as np
import pytest
import trackers

from sksrgm._data import doubts_of
from sksrgm.io import read_failures, read_groups

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SEEDS = 5


def read(text, **options):
    return read_failures(io.StringIO(text), **options)


def kinds(data):
    return [doubt.kind.name for doubt in doubts_of(data)]


@pytest.mark.parametrize("layout", trackers.LAYOUTS, ids=lambda layout: layout.__name__)
def test_known_histories_in_each_trackers_layout(layout):
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        bugs = trackers.invent(rng, rng.integers(31, 50))
        data = read(layout(bugs))
        days = [(bug.created.date() - bugs[0].created.date()).days for bug in bugs]
        assert data.y.tolist() == np.bincount(days).cumsum().tolist(), seed
        assert data.still_open == sum(bug.is_open for bug in bugs), seed
        if layout in trackers.WITHOUT_DUPLICATES:
            assert data.cautions == (), seed
            continue
        duplicates = sum(bug.fate == "duplicate" for bug in bugs)
        (caution,) = data.cautions
        assert caution.startswith(f"{duplicates} of the {len(bugs)} bugs"), seed


@pytest.mark.parametrize("layout", [trackers.gitlab_csv, trackers.linear_csv, trackers.redmine_api])
def test_the_state_on_an_earlier_day(layout):
    bugs, end = trackers.invent(np.random.default_rng(7), 40), date(2024, 3, 1)
    found = [bug for bug in bugs if bug.created.date() <= end]
    closed = [bug.closed.date() for bug in found if not bug.is_open and bug.closed.date() <= end]
    data = read(layout(bugs), end=end)
    assert data.still_open == len(found) - len(closed)
    days = [data.origin.date() + timedelta(k) for k in range(len(data.t))]
    assert data.resolved.tolist() == [sum(x <= day for x in closed) for day in days]


def export(headings, *rows):
    lines = (f"A-{k},2024-01-{13 + k},{row}" for k, row in enumerate(rows))
    return "\n".join([f"Key,Created,{headings}", *lines])


DATE = "2024-02-01"


@pytest.mark.parametrize(
    ("text", "closed_statuses", "still_open"),
    [
        (export("Status,Status Category", "Verified,In Progress", "Open,Done"), None, 1),
        (export("Status,Status Category", "Verified,In Progress", "Open,Done"), ["verified"], 0),
        (export("Status,Resolved", f"Reopened,{DATE}", "Canceled,", f"Odd,{DATE}"), None, 1),
        (export("Status,Resolved", "Deferred,", f"Deferred,{DATE}"), None, 1),
        (export("Status", "On prod", "New"), "On prod", 1),
        (export("Resolved", "0001-01-01", "1/1/1970 0:00", "0000-00-00", "TBD", DATE), None, 4),
        (export("Resolved", "9999-12-31", "-", ""), None, 3),
        (export("Resolution", "Fixed", "Unresolved", "", "Won't Do"), None, 2),
        (export("Fixed?", "yes", "no", "Y", ""), None, 2),
        (export("Status,Resolved", "Closed,last week", f"Done,{DATE}", "Open,"), None, 1),
        (export("Tracker,Status,Closed", "Bug,Resolved,", f"Bug,Resolved,{DATE}"), None, 1),
        (export("状态", "新建", "已关闭", "进行中"), None, 2),
        (export("Status", "RESOLVED FIXED", "Fixed & verified", "Fixed in 1.2", "WIP"), None, 1),
        (export("Status,Resolved", f"Fixed; reopened,{DATE}", "Assigned to QA,"), None, 2),
        (export("Resolution", "Implemented", "Incomplete", "---"), None, 1),
        (export("Stage", "Open", "Closed", "Fixed"), None, 1),
        (export("Fix status", "Closed", "Closed"), None, 0),
        (export("Open?", "Yes", "no", "no"), None, 1),
        (export("Fixed", "✅", "✔️", "❌", ""), None, 2),
        (export("Status,Final status", "Open,Closed", "Open,Open"), None, 1),
        (export("Status,State", "Todo,closed", "Todo,closed", "Done,open"), None, 1),
        (export("Status,Fix status", "Fail,Closed", "Fail,Open"), None, 1),
        (export("Current State,Accepted at", f"accepted,{DATE}", "rejected,"), None, 1),
        (export("Phase", "Review", "Testing"), None, None),
        (export("milestone.state", "open", "closed"), None, None),
    ],
)
def test_the_first_sign_that_speaks_decides(text, closed_statuses, still_open):
    data = read(text, closed_statuses=closed_statuses)
    assert (data.still_open, data.cautions) == (still_open, ())


def test_unknown_statuses_are_open_and_listed():
    text = export("Status", "Shipped", "Shipped", "Parked", "Closed", "")
    data = read(text)
    assert (data.still_open, data.resolved, kinds(data)) == (4, None, ["OPEN_COUNT"])
    assert "'Shipped' (2), 'Parked' (1)" in data.cautions[0]
    assert "closed_statuses=['Shipped', 'Parked']" in data.cautions[0]
    assert read(text, closed_statuses=["Shipped", "Parked"]).cautions == ()
    with pytest.raises(ValueError, match=r"no list of bugs.*leave out closed_statuses"):
        read("T,FC\n1,4\n2,1", closed_statuses=["Shipped"])


@pytest.mark.parametrize(
    "text",
    [
        export("Resolution", "Fixed", "Handed over", ""),
        export("Status", "Closed", "❌", "Open"),
        export("Status", "Closed", "Incomplete", "Open"),
        export("Status", "Closed", "Fixed - pending retest", "Open"),
    ],
)
def test_a_word_that_may_mean_either_is_open_with_a_caution(text):
    data = read(text)
    assert (data.still_open, kinds(data)) == (2, ["OPEN_COUNT"])


def test_two_columns_of_statuses_that_disagree():
    data = read(export("Dev status,QA status", "Fixed,Reopened", "New,New", "New,"))
    assert (data.still_open, kinds(data), doubts_of(data)[0].keys) == (2, ["UNSURE_BUGS"], ("A-0",))


def test_of_several_rows_for_a_bug_the_latest_gives_its_state():
    rows = ["A-1,2024-01-13,2024-01-13,New", "A-1,2024-01-13,2024-01-20,Closed"]
    for ordered in (rows, rows[::-1]):
        data = read("\n".join(["Key,Created,Updated,Status", *ordered, "A-2,2024-01-14,,New"]))
        assert (data.y[-1], data.still_open) == (2, 1)


def test_open_bugs_before_the_start():
    text = export("Status", "Open", "Closed", "Open", "Closed", "Open")
    data = read(text, start="2024-01-16")
    assert (data.still_open, kinds(data)) == (1, ["OPEN_BEFORE_START"])
    assert "leaves out 2 open bugs" in data.cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "Week,Found,Fixed\n1,9,2\n2,4,6\n3,5,\n4,1,7",
        "week,createdCount,resolvedCount\n1,9,2\n2,4,6\n3,5,0\n4,1,7",
        "Week,Total found,Total solved\n1,9,2\n2,13,8\n3,18,8\n4,19,15",
        "Week No. Bugs found Bugs fixed\n1 9 2\n2 4 6\n3 5 0\n4 1 7",
        "Week,New bugs,Total bugs closed\n1,9,2\n2,4,8\n3,5,8\n4,1,15",
        "Week,Cumulative defects,Resolved\n1,9,2\n2,13,8\n3,18,8\n4,19,15",
        "Week,Bugs,Fixed,Fixed to date\n4,1,7,15\n3,5,0,8\n2,4,6,8\n1,9,2,2",
        "Date,Created,Resolved\n2024-01-01,9,2\n2024-01-08,4,6\n2024-01-15,5,0\n2024-01-22,1,7",
    ],
)
def test_fixes_in_a_table_of_periods(text):
    data = read(text)
    assert (data.y.tolist(), data.resolved.tolist()) == ([9, 13, 18, 19], [2, 8, 8, 15])
    assert (data.still_open, data.cautions) == (4, ())


def test_fixes_that_cannot_be_those_of_these_bugs():
    data = read("Week,Found,Fixed\n1,3,20\n2,4,6\n3,1,2")
    assert (data.resolved, data.still_open) == (None, None)
    assert "not known how many are open" in data.description
    # Of the 7 that are open after week 1, the later 6 fixes leave one.
    later = read("Week,Found,Fixed\n1,9,2\n2,4,5\n3,5,1", start=1)
    assert (later.resolved.tolist(), later.still_open) == ([0, 0], 9)
    assert [(x.kind.name, x.may_be_open) for x in doubts_of(later)] == [("OPEN_BEFORE_START", 1)]


def test_duplicates_go_with_the_option_that_the_caution_names():
    text = export("Status,Resolution", "Closed,Fixed", "Closed,Duplicate", "Rejected,", "Open,")
    data = read(text)
    exclude = {"Resolution": ["Duplicate"], "Status": ["Rejected"]}
    assert (data.y[-1], kinds(data)) == (4, ["NOT_FAULTS"])
    assert f"exclude={exclude}" in data.cautions[0]
    assert (read(text, exclude=exclude).y[-1], read(text, exclude=exclude).cautions) == (2, ())


ISSUES = [{"id": k, "created": f"2024-01-{13 + k}"} for k in range(3)]


@pytest.mark.parametrize(
    ("document", "is_whole"),
    [
        ({"issues": ISSUES, "total": 3}, True),
        ({"issues": ISSUES, "total": 4}, False),
        ([{"issues": ISSUES, "total": 6}] * 2, False),
        ({"issues": ISSUES, "isLast": False}, False),
        ({"issues": ISSUES, "nextPageToken": "x"}, False),
        ([{"issues": ISSUES[2:]}, {"issues": ISSUES[:2], "nextPageToken": "x"}], True),
        ({"data": {"issues": {"nodes": ISSUES, "pageInfo": {"hasNextPage": True}}}}, False),
        ({"value": ISSUES, "@odata.nextLink": "x"}, False),
        ({"results": ISSUES, "next": None, "count": 3}, True),
        ({"tickets": ISSUES, "meta": {"has_more": True}}, False),
        ({"results": ISSUES, "TotalResults": "4"}, False),
        ({"content": ISSUES, "last": False}, False),
        ({"data": ISSUES, "page": 1, "total_pages": 2}, False),
        ({"data": ISSUES, "page": 1, "total_pages": 1}, True),
        ({"hits": {"total": {"value": 9}, "hits": [{"_source": x} for x in ISSUES]}}, False),
    ],
)
def test_an_export_that_says_that_there_is_more(document, is_whole):
    data = read(json.dumps(document))
    assert (data.y[-1], kinds(data)) == (3, [] if is_whole else ["INCOMPLETE_EXPORT"])


def test_the_totals_in_xml_and_html():
    bugs = trackers.invent(np.random.default_rng(0), 9)
    page = trackers.jira_html(bugs).replace("</strong> issues", "</strong> of <b>1,200</b> issues")
    for text in (trackers.jira_xml(bugs, total=1200), page):
        assert (
            doubts_of(read(text))[0].cause == "the export has only 9 of the tracker's 1,200 issues"
        )


def test_a_mere_suspicion_is_not_that_bugs_are_missing():
    bugs = trackers.invent(np.random.default_rng(0), 50)
    only_open = trackers.gh_search([bug for bug in bugs if bug.is_open])
    for text, words, kind in (
        (trackers.mantis_api(bugs), "exactly 50", "AT_EXPORT_LIMIT"),
        (only_open, "--state all", "CLOSED_BUGS_MISSING"),
    ):
        doubt = doubts_of(read(text))[0]
        assert words in str(doubt.message)
        assert (doubt.kind.name, doubt.kind.bugs_are_missing) == (kind, False)


def steady():
    """Three bugs a day for 120 days, each fixed after 30. The 10th is deferred."""
    lines = ["Key,Part,Created,Status,Resolution,Fix Version"]
    for k in range(360):
        state = "Deferred,," if k == 9 else "Closed,Fixed,2.0" if k < 270 else "Open,,"
        lines.append(f"A-{k},{'ab'[k % 2]},{date(2024, 1, 1) + timedelta(k // 3)},{state}")
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"where": {"Resolution": "Fixed"}}, ["OPEN_BUGS_FILTERED", "OPEN_WITHOUT_VALUE"]),
        ({"where": {"Fix Version": "2.0"}}, ["OPEN_BUGS_FILTERED", "OPEN_WITHOUT_VALUE"]),
        ({"where": {"Part": "a"}, "exclude": {"status": "open"}}, ["OPEN_BUGS_FILTERED"]),
        ({"where": {"Status": "Open"}}, ["CLOSED_BUGS_MISSING"]),
        ({"where": {"Part": "a"}}, []),
        ({"exclude": {"Status": "Deferred"}}, []),
        ({"where": {"Status": ["Closed", "Deferred"]}, "end": "2024-03-01"}, ["OPEN_COUNT"]),
    ],
)
def test_a_filter_that_drops_the_open_bugs(options, expected):
    assert kinds(read(steady(), **options)) == expected


def test_groups_know_that_bugs_are_missing():
    whole, groups = read_groups(io.StringIO(steady()), "Part", where={"Resolution": "Fixed"})
    for data in pickle.loads(pickle.dumps([whole, *groups.values()])):
        doubt, _ = doubts_of(data)
        assert doubt.kind.bugs_are_missing
        assert doubt.cause == "the filter on 'Resolution' dropped 91 open bugs"


def test_the_option_for_duplicates_keeps_what_is_excluded_already():
    text = export("Resolution", "Duplicate", "Invalid", "Fixed", "")
    (caution,) = read(text, exclude={"Resolution": "Duplicate"}).cautions
    assert "exclude={'Resolution': ['Duplicate', 'Invalid']}" in caution
