"""The table of bugs: its frame, its selections, and what other packages ask of it."""

import copy
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import trackers

import sksrgm.io as reader
from sksrgm._data import doubts_of, export_of
from sksrgm.io import read_bugs, read_failures, read_groups

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXPORT = """Issue key,Created,Resolved,Status,Priority,Labels,Affects Version/s,Fix Version/s
A-3,2024-01-05,,Open,Major,,1.10,
A-1,2024-01-01,2024-01-04,Closed,Critical,"ui, crash",1.1;1.10,1.10
A-2,2024-01-02,,Open,Minor,ui,1.1,1.1
A-4,2024-01-09,2024-01-20,Closed,Major,crash,1.10,1.10
A-5,2024-01-10,2024-01-11,Failed QA,,,1.10,1.10
"""


def bugs_in(text, **options):
    return read_bugs(io.StringIO(text), **options)


def keys(bugs):
    return bugs.frame["key"].tolist()


def may_be_open(data):
    return {doubt.kind.name: doubt.keys for doubt in doubts_of(data) if doubt.may_be_open}


def test_the_frame():
    frame = bugs_in(EXPORT, end="2024-01-14").frame
    assert list(frame) == ["key", "found", "closed", "state", *EXPORT.split("\n")[0].split(",")]
    assert frame["state"].tolist() == ["closed", "open", "open", "open", "unsure"]
    assert frame["found"].dt.day.tolist() == [1, 2, 5, 9, 10]
    # A-4 was closed after the end, which the table must not know.
    assert frame["closed"].dt.day.fillna(0).tolist() == [4, 0, 0, 0, 11]
    assert frame["Fix Version/s"].tolist() == ["1.10", "1.1", "", "1.10", "1.10"]


def test_a_frame_has_each_heading_once_and_a_key_for_each_bug():
    issues = [
        {"id": 901, "number": 7, "state": "open", "created_at": "2024-01-13", "labels": ["a", "b"]}
    ]
    bugs = bugs_in(json.dumps(issues))
    row = bugs.frame.iloc[0]
    assert (row["key"], row["state (export)"], row["labels"]) == ("7", "open", "a, b")
    assert reader.column_named(bugs, "State") == "state (export)"
    nameless = bugs_in("Created,Title\n2024-01-13,x").frame
    assert (nameless["key"][0], nameless["state"][0]) == ("row 2", "unsure")


def test_a_selection_keeps_the_window_and_may_be_empty():
    bugs = bugs_in(EXPORT)
    minor = bugs.where({"priority": "minor"})
    assert (keys(minor), minor.count().y.tolist()) == (["A-2"], [0] + [1] * 9)
    none = minor.where({"Labels": "crash"})
    assert (len(none), list(none.frame)) == (0, list(bugs.frame))
    weeks = none.count("week")
    assert (weeks.t.tolist(), weeks.y.tolist(), weeks.still_open) == ([1, 10 / 7], [0, 0], 0)
    assert keys(bugs.where({"state": ["open", "unsure"]}, {"key": "A-2"})) == ["A-3", "A-5"]


def test_a_table_can_be_copied_but_not_stored():
    bugs = bugs_in(EXPORT)
    assert keys(copy.deepcopy(bugs)) == keys(copy.copy(bugs)) == keys(bugs)
    with pytest.raises(TypeError, match="Store its frame"):
        pickle.dumps(bugs)


@pytest.mark.parametrize("layout", trackers.LAYOUTS, ids=lambda layout: layout.__name__)
def test_read_failures_is_a_count_of_the_table(layout):
    invented = trackers.invent(np.random.default_rng(3), 35)
    bugs, data = bugs_in(layout(invented)), read_failures(io.StringIO(layout(invented)))
    assert (bugs.count().y.tolist(), bugs.count().description) == (list(data.y), data.description)
    assert bugs.frame["key"].is_unique
    assert (bugs.frame["state"] == "open").sum() == sum(bug.is_open for bug in invented)


@pytest.mark.parametrize("text", ["Week,Bugs\n1,4\n2,1", "FT\n3\n9\n20"])
def test_other_files_have_no_table_of_bugs(text):
    with pytest.raises(ValueError, match="has no table of bugs"):
        bugs_in(text)


def test_rows_that_are_left_out_need_no_date():
    text = "Key,Created,Type\nA-1,2024-01-13,Bug\nA-2,soon,Task\nA-3,2024-01-15,Bug"
    assert keys(bugs_in(text, where={"Type": "Bug"})) == ["A-1", "A-3"]
    with pytest.raises(ValueError, match="'soon' is not a date"):
        bugs_in(text)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Label", ["blocker", "ui, blocker", "ui"]),
        ("System.Tags", ["blocker", "ui; blocker", "ui"]),
        ("Teams", ["blocker", "ui|blocker", "ui"]),
        ("Teams", ["a, blocker", "blocker, b", "a, b"]),
        ("labels", ["['blocker']", "['ui', 'blocker']", "[]"]),
        ("labels", ["[{'name': 'blocker'}]", '[{"id": 1, "name": "blocker"}]', "[{'name': 'x'}]"]),
        ("Keywords", ["blocker", "ui blocker", "ui"]),
        ("tags", ["{blocker}", '{"a b",blocker}', "{}"]),
        ("tags", ["('blocker',)", "[ui, blocker]", "[ui]"]),
        ("Tags", ["a\uff1bblocker", "ui;#blocker", "ui"]),
    ],
)
def test_cells_with_several_values(heading, cells):
    bugs = read_bugs(
        pd.DataFrame({"Key": ["A-1", "A-2", "A-3"], "Created": "2024-01-13", heading: cells})
    )
    assert keys(bugs.where({heading: "blocker"})) == ["A-1", "A-2"]
    assert keys(bugs.where(exclude={heading: "blocker"})) == ["A-3"]


def test_a_comma_in_a_name_parts_nothing():
    export = pd.DataFrame({"Created": "2024-01-13", "Assignee": ["Lee, Ann", "Lee, Bo"]})
    assert list(read_groups(export, "Assignee")[1]) == ["Lee, Ann", "Lee, Bo"]


def test_a_row_is_blank_only_if_all_its_columns_under_a_heading_are():
    text = "Key,Created,Fix versions,Fix versions\nA-1,2024-01-13,1,\nA-2,2024-01-13,,"
    assert keys(bugs_in(text).where(exclude={"Fix versions": ""})) == ["A-1"]


def issues(*fields):
    return [
        {"id": k, "created": "2024-01-13", "status": "Open"} | own
        for k, own in enumerate(fields, 1)
    ]


def listed(key, field, *values):
    return issues(*({key: [field | {"value": value}]} for value in values))


def redmine_xml(*values):
    items = (
        f"<issue><id>{k}</id><created>2024-01-13</created><custom_fields>"
        f'<custom_field name="Impact"><value>{value}</value></custom_field></custom_fields></issue>'
        for k, value in enumerate(values, 1)
    )
    return f"<issues>{''.join(items)}</issues>"


@pytest.mark.parametrize(
    "document",
    [
        "Issue id,Created,Custom field (Impact)\n1,2024-01-13,S1\n2,2024-01-13,S2",
        {
            "names": {"customfield_7": "Impact"},
            "issues": issues(*({"fields": {"customfield_7": {"value": x}}} for x in ("S1", "S2"))),
        },
        listed("custom_fields", {"name": "Impact"}, ["S0", "S1"], []),
        listed("custom_fields", {"field": {"name": "Impact"}}, "S1", ""),
        listed("customFields", {"name": "Impact"}, {"name": "S1"}, None),
        issues({"fields": {"Custom.Impact": "S1"}}, {}),
        issues({"cf_impact": "S1"}, {"cf_impact": "---"}),
        redmine_xml("<value>S0</value><value>S1</value>", ""),
    ],
    ids=["Jira CSV", "Jira", "Redmine", "Mantis", "YouTrack", "Azure", "Bugzilla", "Redmine XML"],
)
def test_a_custom_field_selects_under_the_name_that_users_see(document):
    text = document if isinstance(document, str) else json.dumps(document)
    assert keys(bugs_in(text).where({"Impact": "S1"})) == ["1"]


def test_a_custom_field_takes_no_role_from_a_built_in_one():
    custom = [{"name": "Status", "value": "Closed"}, {"name": "Date found", "value": "2020-01-01"}]
    frame = bugs_in(json.dumps(issues({"custom_fields": custom}))).frame
    assert (frame["state"][0], frame["found"][0].year) == ("open", 2024)
    assert frame["Custom field (Status)"][0] == "Closed"


def test_the_type_of_a_youtrack_issue_is_not_that_of_its_api():
    bugs = listed("customFields", {"name": "Type"}, {"name": "Bug"}, {"name": "Task"})
    text = json.dumps([{"$type": "Issue"} | bug for bug in bugs])
    assert keys(bugs_in(text).where({"Type": "Bug"})) == ["1"]


def test_linears_unset_priority_is_no_step_of_its_scale():
    bugs = [{"identifier": f"A-{k}", "createdAt": "2024-01-13", "priority": k} for k in (0, 2)]
    assert keys(bugs_in(json.dumps(bugs)).where({"priority": 1})) == []


def ranked(heading, *values):
    return read_bugs(pd.DataFrame({"Created": "2024-01-13", "Title": "x", heading: values}))


@pytest.mark.parametrize(
    ("heading", "values", "absent", "is_on_scale"),
    [
        ("Priority", ["Major", "Minor", ""], "Blocker", True),
        ("Priority", ["High", "Low", "No priority"], "Urgent", True),
        ("Priority", ["Critical", "Low", "Trivial"], "Blocker", True),
        ("Priority", ["Critical", "Low"], "Blocker", False),
        ("Priority", ["Highest", "High"], "Blocker", False),
        ("Priority", ["Major", "Someday"], "Blocker", False),
        ("Priority", ["Major", "Minor"], "Blokcer", False),
        ("Priority", ["P2", "P3", "--"], "P0", True),
        ("Priority", ["2", "3"], "1", True),
        ("Priorité", ["Haute", "Basse"], "Critique", True),
        ("Sprint", ["2", "3"], "1", False),
        ("Severity", ["3 - Medium"], "1 - Critical", True),
        ("Severity", ["1 - Critical", "3 - Medium"], "Critical", False),
        ("Severity", ["Show-stopper", "Major"], "show stopper", False),
        ("Labels", ["bug, severity::3", "ui"], "severity::1", True),
        ("Labels", ["critical", "major"], "blocker", False),
    ],
)
def test_a_value_that_no_bug_has(heading, values, absent, is_on_scale):
    bugs = ranked(heading, *values)
    if is_on_scale:
        assert len(bugs.where({heading: absent})) == 0
    else:
        with pytest.raises(ValueError, match=f"That column holds: .*{values[0].split(',')[0]}"):
            bugs.where({heading: absent})


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ({"where": {"Priority": ["Major", "Critcal"]}}, ["MISSPELT_VALUE"]),
        ({"where": {"Priority": ["Major", "Crit"]}}, ["MISSPELT_VALUE"]),
        ({"where": {"Priority": ["Major", "Minor,Trivial"]}}, ["MISSPELT_VALUE"]),
        ({"where": {"Labels": ["crash", "iu"]}}, ["MISSPELT_VALUE"]),
        ({"where": {"Priority": ["Major", "Blocker"]}}, []),
        ({"where": {"Labels": ["crash", "security"]}}, ["OTHER"]),
        ({"where": {"Affects Version/s": ["1.10", "1.11"]}}, ["OTHER"]),
        ({"exclude": {"Priority": "Minr"}}, ["OTHER"]),
    ],
)
def test_beside_a_value_that_matches_an_absent_one_is_a_doubt(options, kinds):
    text = EXPORT.replace("Failed QA,,", "Closed,Major,")
    assert [x.kind.name for x in doubts_of(read_failures(io.StringIO(text), **options))] == kinds


def test_a_value_that_starts_with_the_wanted_one_is_offered_first():
    with pytest.raises(ValueError, match=r"Did you mean '4\.0\.0'"):
        ranked("Version", "4.3.0", "4.0.0").where({"Version": "4.0"})


def test_a_table_takes_no_misspelt_value_at_all():
    for select in (bugs_in(EXPORT).where, lambda where: bugs_in(EXPORT, where=where)):
        with pytest.raises(ValueError, match="Did you mean 'Critical'"):
            select({"Priority": ["Major", "Critcal"]})


@pytest.mark.parametrize(
    ("values", "heading", "order"),
    [
        (["Low", "(none)", "Critical", "High"], "", ["Critical", "High", "Low", "(none)"]),
        (["Normal", "Immediate", "Urgent"], "", ["Immediate", "Urgent", "Normal"]),
        (["Low", "Blocker", "High"], "", ["Blocker", "High", "Low"]),
        (["S3", "--", "S1"], "", ["S1", "S3", "--"]),
        (["P2 - Should", "P1 - Must"], "Priority", ["P1 - Must", "P2 - Should"]),
        (["3", "1"], "Severity", ["1", "3"]),
        (["3", "1"], "Sprint", None),
        (["UI", "High"], "", None),
    ],
)
def test_the_order_of_severities(values, heading, order):
    assert reader.severity_order(values, heading) == order


def test_groups_under_a_condition_on_the_same_column_are_whole():
    whole, groups = read_groups(io.StringIO(EXPORT), "Labels", where={"Labels": "ui"})
    assert {name: data.y[-1] for name, data in groups.items()} == {"ui": 2}
    assert "Only the chosen values" in whole.description


def test_each_group_has_its_own_bugs_that_may_be_open():
    groups = read_groups(io.StringIO(EXPORT), "Affects Version/s", start="2024-01-06")[1]
    assert may_be_open(groups["1.10"]) == {"UNSURE_BUGS": ("A-5",), "OPEN_BEFORE_START": ("A-3",)}


def test_open_bugs_without_a_value_are_in_doubt_until_the_user_leaves_them_out():
    bugs, where = bugs_in(EXPORT.replace("1.10,\n", "1.10,---\n")), {"Fix Version/s": "1.1"}
    (doubt,) = (x for x in doubts_of(bugs.where(where).count()) if x.may_be_open)
    assert doubt.keys == ("A-3",)
    assert "exclude={'Fix Version/s': ['---']}" in str(doubt.cure)
    assert may_be_open(bugs.where(where, {"Fix Version/s": "---"}).count()) == {}
    assert may_be_open(bugs.where(where).where({"Priority": "Minor"}).count()) == {}
    assert may_be_open(bugs.where({"Labels": "crash"}).count()) == {}


@pytest.mark.parametrize(
    ("heading", "wanted", "other", "is_in_doubt"),
    [
        ("Priority", "Blocker", "Blokcer", True),
        ("Priority", "Blocker", "Blocker/Critical", True),
        ("Priority", "Blocker", "P0 - Blocker", True),
        ("Priority", "Blocker", "Blocker!", True),
        ("Priorität", "Hoch", "Keine", True),
        ("Priority", "Blocker", "Not a blocker", False),
        ("Priority", "High", "Very high", False),
        ("Priority", "High", "Highest", False),
        ("Priority", "Severity 1", "Severity 2", False),
        ("Labels", "blocker", "ui / blocker", True),
        ("Labels", "blocker", "#ui #blocker", True),
        ("Labels", "blocker", "ui blocker", True),
        ("Labels", "blocker", "ui, former blocker", False),
        ("Labels", "blocker", "not a blocker", False),
        ("Labels", "blocker", "blokcer", True),
        ("Labels", "C++", "C#", False),
        ("Labels", "blocker", "blocked", False),
        ("Labels", "blocker", "non-blocker", False),
        ("Iteration Path", r"App\R1", r"App\R1\Sprint 3", True),
        ("Iteration Path", r"App\R1", r"App\R10", False),
        ("Fix Version", "1.0", "1.0.1", False),
        ("Fix Version", "2.0", "2", True),
        ("Fix Version", "1.10", "1.1", False),
    ],
)
def test_an_open_bug_whose_value_may_stand_for_the_wanted_one(heading, wanted, other, is_in_doubt):
    columns = {"Key": ["A-1", "A-2"], "Created": "2024-01-13", "Status": ["Closed", "Open"]}
    bugs = read_bugs(pd.DataFrame(columns | {heading: [wanted, other]})).where({heading: wanted})
    assert keys(bugs) == ["A-1"]
    assert may_be_open(bugs.count()) == ({"OPEN_WITHOUT_VALUE": ("A-2",)} if is_in_doubt else {})
    assert may_be_open(bugs.where(exclude={heading: other}).count()) == {}


def test_a_reopened_bug_is_not_lost_by_its_old_resolution():
    rows = ["A-1,2024-01-13,Closed,Duplicate", "A-2,2024-01-13,Reopened,Duplicate"]
    bugs = bugs_in("\n".join(["Key,Created,Status,Resolution", *rows, "A-3,2024-01-13,Open,"]))
    for chosen in (bugs.where(exclude={"Resolution": "Duplicate"}), bugs.where({"Resolution": ""})):
        assert (keys(chosen), may_be_open(chosen.count())) == (["A-3"], {"UNSURE_BUGS": ("A-2",)})


@pytest.mark.parametrize(("later", "blockers"), [("09:00", ["A-1"]), ("16:00", [])])
def test_a_bug_that_is_listed_twice_has_the_values_of_its_later_row(later, blockers):
    rows = ["A-1,2024-01-13,2024-01-14 09:00,Blocker", f"A-1,2024-01-13,2024-01-14 {later},Minor"]
    for ordered in (rows, rows[::-1]):
        text, where = "\n".join(["Key,Created,Updated,Priority", *ordered]), {"Priority": "Blocker"}
        assert keys(bugs_in(text).where(where)) == keys(bugs_in(text, where=where)) == blockers
        assert keys(bugs_in(text).where({"Priority": "Minor"})) == ["A-1"]


def test_a_rank_that_was_saved_as_a_decimal():
    assert len(ranked("Priority", "1.0", "", "2.0").where({"Priority": 1})) == 1


def test_a_log_carries_the_whole_export_by_day():
    options = {"where": {"Priority": "Major"}, "start": "2024-01-03", "end": "2024-01-08"}
    export = export_of(read_failures(io.StringIO(EXPORT), period="week", **options))
    assert (export.origin.day, export.y.tolist()) == (1, [1, 2, 2, 2, 3, 3, 3, 3, 4, 5])
    counts = "Date,Part,Bugs\n2024-01-01,a,4\n2024-01-01,b,1\n2024-01-02,b,2"
    assert export_of(read_failures(io.StringIO(counts), where={"Part": "a"})).y.tolist() == [5, 7]
    assert export_of(read_failures(io.StringIO("T,FC\n1,4\n2,1"))) is None


def test_what_other_packages_ask():
    late = bugs_in(EXPORT, start="2024-01-06")
    bugs = reader.without_start(late)
    assert [day.day for day in (*reader.window_of(late), *reader.window_of(bugs))] == [6, 10, 1, 10]
    assert reader.columns_for(bugs, "found in") == ["Affects Version/s"]
    assert reader.values_of(bugs, "affects version/s")[:2] == [("1.1", "1.10"), ("1.1",)]
    assert reader.blank_in(bugs, "Priority").tolist() == [0, 0, 0, 0, 1]
    assert not reader.blank_in(bugs, "Labels").any()
    match = reader.matching(bugs, {"Priority": ["Major", "Mayor"]}, allow_absent=True)
    assert (match.mask.tolist(), match.blank.tolist()) == ([0, 0, 1, 1, 0], [0, 0, 0, 0, 1])
    assert [(x.value, x.nearest) for x in match.absent] == [("Mayor", "Major")]
    assert reader.rows_of(bugs, match.mask).frame["key"].tolist() == ["A-3", "A-4"]
    major = {"where": {"Priority": "Major"}, "exclude": {"Priority": ""}}
    data = bugs_in(EXPORT, start="2024-01-08").where(**major).count()
    assert (data.y.tolist(), may_be_open(data)) == ([0, 1, 1], {"OPEN_BEFORE_START": ("A-3",)})


def test_ship_dates_are_kept_apart_from_plans():
    versions = [
        {"name": "1.0", "released": True, "releaseDate": "2024-02-01"},
        {"name": "1.1", "released": False, "releaseDate": "2024-03-01"},
    ]
    youtrack = {"name": "0.9", "released": True, "releaseDate": 1704110400000}
    fields = {
        "fixVersions": versions,
        "milestone": {"title": "M1", "due_on": "2024-04-01T07:00:00Z"},
        "customFields": [{"name": "Affected versions", "value": [youtrack]}],
    }
    bugs = bugs_in(json.dumps(issues(fields)))
    months = [
        {name: day.month for name, day in dates(bugs).items()}
        for dates in (reader.ship_dates, reader.planned_dates)
    ]
    assert months == [{"1.0": 2, "0.9": 1}, {"1.1": 3, "M1": 4}]
