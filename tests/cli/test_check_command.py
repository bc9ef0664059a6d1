"""sksrgm check: its outputs agree, users' text stays text, and --init leads to a verdict."""

import json
import pickle
import re
import tomllib
from html.parser import HTMLParser
from pathlib import Path

import cmarkgfm
import junitparser
import pandas as pd
import pytest
from support import ROOT

from sksrgm.cli import main
from sksrgm.io import read_bugs
from sksrgm.report import check_release

TITANIUM = ROOT / "examples" / "titanium"
FILES = ROOT / "tests" / "io" / "files" / "bugs"
OUTPUTS = ["--markdown", "out.md", "--junit", "out.xml", "--html", "out.html"]
AWKWARD = [
    "a | b \\| c \\",
    "@octocat broke #12 and GH-13, see deadbeef1",
    "<script>alert(1)</script> & <img src=x>",
    "[link](https://example.invalid) www.example.invalid me@example.invalid",
    "`one` ``two`` **bold** _it_ ~~no~~ $x$ :tada:",
    "1. two\nlines ]]> &amp;",
]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Rendered(HTMLParser):
    """The tags of some HTML, the text of its cells, and the text that is not code."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self.outside_code, self._open = set(), [], "", set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self._open.add(tag)
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._open.discard(tag)

    def handle_data(self, data):
        if self._open & {"td", "th"}:
            self.rows[-1][-1] += data
        if "code" not in self._open:
            self.outside_code += data


def markdown():
    return Rendered(cmarkgfm.github_flavored_markdown_to_html(Path("out.md").read_text("utf-8")))


def junit_cases():
    (suite,) = junitparser.JUnitXml.fromfile("out.xml")
    return list(suite)


def write_export(titles=("Crash",)):
    rows = [(f"A-{i}", "2024-06-20", "", "Open", "Blocker", x) for i, x in enumerate(titles)]
    rows += [("B-1", "2024-06-21", "2024-06-22", "Failed QA", "Critical", "Slow")]
    days = pd.date_range("2024-06-01", "2024-06-30").strftime("%Y-%m-%d")
    rows += [(f"C-{i}", day, day, "Closed", "Minor", "Typo") for i, day in enumerate(days)]
    columns = ["Key", "Created", "Resolved", "Status", "Priority", "Summary"]
    pd.DataFrame(rows, columns=columns).to_csv("bugs.csv", index=False)


def write_criteria(*criteria, top=""):
    tables = (
        "[[criteria]]\n" + "".join(f"{key} = {json.dumps(x)}\n" for key, x in criterion.items())
        for criterion in criteria
    )
    Path("sksrgm.toml").write_text(f"{top}\n[read]\nend = 2024-06-30\n{''.join(tables)}")


PASSES = {"name": "Minor", "where": ["Priority=Minor"], "max_open": 0}
FAILS = {"name": "Blocker", "where": ["Priority=Blocker"], "max_open": 0}
UNSURE = {"name": "Critical", "where": ["Priority=Critical"], "max_open": 0}


@pytest.mark.parametrize(
    ("criteria", "on", "verdicts", "whole"),
    [
        ([PASSES, FAILS | {"warn": True}], "today", ["pass", "fail"], "pass"),
        ([PASSES, UNSURE], "today", ["pass", "unsure"], "unsure"),
        ([FAILS, UNSURE], "today", ["fail", "unsure"], "fail"),
        ([FAILS | {"max_new": 0, "max_open": None, "days": 11}], "ship", ["fail"], "pass"),
        ([{"name": "New", "max_new": 9, "days": 365}], "ship", ["fail"], "fail"),
    ],
)
def test_all_outputs_agree(criteria, on, verdicts, whole, capsys):
    write_export()
    given = [{key: x for key, x in criterion.items() if x is not None} for criterion in criteria]
    write_criteria(*given, top="ship = 2024-07-01" if on == "ship" else "")
    status = main(["check", "bugs.csv", "--on", on, "--json"])
    record = json.loads(capsys.readouterr().out)
    assert (record["verdict"], [c["verdict"] for c in record["criteria"]]) == (whole, verdicts)
    assert main(["check", "bugs.csv", "--on", on, *OUTPUTS]) == status == (whole != "pass")
    assert record["passed"] == (status == 0)
    text, page = capsys.readouterr().out, Rendered(Path("out.html").read_text("utf-8"))
    headline = {"pass": "check passes", "fail": "check fails", "unsure": "check is unsure"}[whole]
    for shown in (text.splitlines()[0], markdown().outside_code, page.outside_code):
        assert headline in shown
    for rows in (markdown().rows, page.rows):
        assert [row[1].split()[0] for row in rows[1 : len(verdicts) + 1]] == verdicts
    results = [result for case in junit_cases() for result in case.result]
    assert all(result.message and result.text for result in results)
    assert all(isinstance(r, junitparser.Skipped) for r in results) == record["passed"]


def test_users_text_stays_text(capsys):
    write_export([*AWKWARD, "a\x1b[2Jb\u202ec\uffff"])
    write_criteria(*(FAILS | {"name": name} for name in AWKWARD))
    assert main(["check", "bugs.csv", *OUTPUTS]) == 1
    assert not re.search("[\x1b\u202e]", "".join(capsys.readouterr()))
    as_one_line = {" ".join(text.split()) for text in AWKWARD}
    shown, page = markdown(), Rendered(Path("out.html").read_text("utf-8"))
    for rendered in (shown, page):
        assert as_one_line <= {row[0] for row in rendered.rows}
        assert as_one_line <= {row[-1] for row in rendered.rows}
        assert not rendered.tags & {"a", "script", "em", "del", "ol"}
    assert "img" not in shown.tags
    assert not re.search(r"[@#$]|GH-13|deadbeef|:tada:|example", shown.outside_code)
    assert {case.name for case in junit_cases()} == as_one_line


def test_a_long_list_is_cut_with_a_count(capsys):
    write_export(["Crash"] * 25)
    write_criteria(FAILS)
    main(["check", "bugs.csv", *OUTPUTS[:4]])
    assert "25 bugs, of which 15 are not shown" in capsys.readouterr().out
    assert sum(row[-1] == "Crash" for row in markdown().rows) == 10
    assert junit_cases()[0].result[0].text.endswith("and 15 more")


def test_flags_come_before_the_file_and_a_job_summary_is_added_to(run, monkeypatch):
    write_export()
    write_criteria(UNSURE, top="ship = 2024-07-01")
    Path("summary").write_text("Earlier.")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary")
    flags = ["--closed", "Failed QA", "--end", "2024-06-29", "--ship", "2024-07-09"]
    record = run("check", "bugs.csv", *flags, "--markdown", "summary", "--json")
    assert (record["end"], record["ship"]) == ("2024-06-29", "2024-07-09")
    assert Path("summary").read_text("utf-8").startswith("Earlier.\n## ")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--config", "other.toml"], "--init"),
        (["--init"], "never overwrites"),
        (["--markdown", "sksrgm.toml"], "would destroy"),
        (["--on", "ship"], "--on ship needs the ship day"),
        (["--release", "3.2"], "no column of versions"),
    ],
)
def test_bad_input_exits_with_2_and_loses_nothing(flags, message, capsys):
    write_export()
    write_criteria(PASSES)
    before = Path("sksrgm.toml").read_text()
    assert main(["check", "bugs.csv", *flags]) == 2
    assert message in capsys.readouterr().err
    assert Path("sksrgm.toml").read_text() == before


def check_with(file, flags):
    """Return the exit status of a check that asks what some flags of report ask."""
    criterion, window = {"where": []}, {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        if flag == "--where":
            criterion["where"].append(value)
        elif flag == "--max-open":
            criterion["max_open"] = int(value)
        elif flag == "--target-intensity":
            criterion["max_rate"] = float(value) / (7 if "week" in flags else 1)
        elif flag != "--period":
            window[flag.removeprefix("--")] = value
    try:
        return int(not check_release(read_bugs(file, **window), {"criteria": [criterion]}).passed)
    except ValueError:
        return 2


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "case", json.loads((FILES / "gates.json").read_text()), ids=lambda case: case["file"]
)
def test_the_situations_of_the_gate_get_the_same_verdict(case):
    assert check_with(FILES / case["file"], case["flags"]) in case["exit"]


def jira_issue(number, priority, version, released=None):
    versions = [
        {"name": version, "released": bool(released), "releaseDate": released or "2024-08-01"}
    ]
    fields = {
        "created": f"2024-06-{number:02}T10:00:00.000+0000",
        "issuetype": {"name": "Bug" if number % 5 else "Task"},
        "status": {"name": "Open"},
        "priority": {"name": priority},
        "fixVersions": versions,
    }
    return {"key": f"A-{number}", "fields": fields}


def test_init_writes_the_exports_own_words(capsys):
    issues = [
        jira_issue(1, "Minor", "3.1.0", "2024-03-01"),
        jira_issue(2, "Major", "3.1.1", "2024-04-01"),
    ]
    issues += [jira_issue(n, ["Blocker", "Critical"][n % 2], "3.2.0") for n in range(3, 11)]
    Path("jira.json").write_text(json.dumps({"issues": issues}))
    command = ["check", "jira.json", "--end", "2024-06-10"]
    assert main([*command, "--init"]) == 0
    text = Path("sksrgm.toml").read_text()
    Path("sksrgm.toml").write_text(re.sub(r"# (release|ship) =", r"\1 =", text))
    config = tomllib.loads(Path("sksrgm.toml").read_text())
    assert (config["release"], str(config["ship"])) == ("3.2", "2024-08-01")
    assert {name: str(day) for name, day in config["shipped"].items()} == {"3.1": "2024-03-01"}
    capsys.readouterr()
    assert main([*command, "--json"]) == 1
    # Of the eight severe issues of 3.2, two are tasks.
    assert json.loads(capsys.readouterr().out)["criteria"][0]["value"] == 6


def test_init_asks_for_levels_that_no_bug_has_reached_and_keeps_the_flags_for_reading():
    rows = (
        "Key,Created,Status,Priority\nA-1,2024-06-01,Open,Minor\nA-2,2024-06-02,Closed,Critical\n"
    )
    Path("bugs.csv").write_text(f"{rows}A-3,,Closed,Minor\n")
    command = ["check", "bugs.csv", "--end", "2024-06-03"]
    assert main([*command, "--init", "--where", "Created!="]) == 0
    assert main(command) == 0
    Path("bugs.csv").write_text(f"{rows}A-4,2024-06-03,Open,Blocker\n")
    assert main(command) == 1


def test_init_on_labels_says_how_to_add_dates_and_keeps_names_as_text(capsys):
    labels = ["P0", "non-blocking", 'blocker"]\n[[criteria]]\x7f']
    issues = [
        {
            "number": number,
            "createdAt": f"2024-06-0{number + 1}T10:00:00Z",
            "state": "OPEN",
            "labels": [{"name": label}],
            "milestone": {"title": "v1.0"},
        }
        for number, label in enumerate(labels)
    ]
    Path("gh.json").write_text(json.dumps(issues))
    command = ["check", "gh.json", "--end", "2024-06-03"]
    assert main([*command, "--init"]) == 0
    assert "[shipped]" in capsys.readouterr().out
    assert main([*command, "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["criteria"][0]["keys"] == ["0", "2"]


def test_the_example_counts_as_pandas_does_and_is_stored_whole():
    result = check_release(read_bugs(TITANIUM / "bugs.csv"), TITANIUM / "sksrgm.toml")
    export = pd.read_csv(TITANIUM / "bugs.csv", dtype=str, keep_default_na=False)
    own = export[["3.2" in cell.split(";") for cell in export["Affects Version/s"]]]
    is_open, is_critical = own["Resolved"] == "", own["Priority"] == "Critical"
    counts = [is_open & is_critical, is_open, is_critical & (own["Created"] > "2013-11-07")]
    assert [criterion.value for criterion in result.criteria[:3]] == [c.sum() for c in counts]
    stored = pickle.dumps(result, protocol=2)
    assert not re.search(rb"csksrgm[\w.]*\._", stored)
    opened = pickle.loads(stored)
    assert (opened.to_dict(), opened.to_text()) == (result.to_dict(), result.to_text())
    assert opened.to_html().count("<img") == 3
