"""Ordinary exports on which a gate is easily wrong, and what the command does with its flags."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from sksrgm.cli import main

FILES = Path(__file__).parents[1] / "io" / "files" / "bugs"
SITUATIONS = json.loads((FILES / "gates.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.usefixtures("only_answers")


@pytest.fixture
def report(capsys):
    """Return a function from a file and flags to the exit status and all that was printed."""

    def report(file, *flags):
        status = main(["report", str(FILES / file), *flags])
        return status, " ".join(" ".join(capsys.readouterr()).split())

    return report


@pytest.mark.parametrize("case", SITUATIONS, ids=lambda case: case["file"])
def test_ordinary_situations(case, report):
    status, said = report(case["file"], *case["flags"], "--gate", "--min-chance", "0.8")
    assert status in case["exit"], case["why"]
    assert re.search(case.get("mentions", ""), said)


@pytest.mark.parametrize(
    ("file", "flags", "named", "cure"),
    [
        ("azure-resolved.csv", [], "(2 and 3)", ["--closed", "Resolved"]),
        ("old-open-blocker.csv", ["--start", "2024-10-07"], "(A-999)", ["--start"]),
    ],
)
def test_trust_settles_no_bug_and_the_line_has_keys_and_cure(file, flags, named, cure, report):
    gate = ["--max-open", "0", "--gate", "--trust-log"]
    status, said = report(file, *gate, *flags)
    line = said.partition("Gate failed.")[2]
    assert status == 1
    assert named in line
    assert " ".join(cure) in line


def test_the_cure_opens_the_gate(report):
    assert report("azure-resolved.csv", "--max-open", "0", "--gate", "--closed", "Resolved")[0] == 0


def test_a_blocker_from_where_it_is_already_tomorrow_fails(report, tmp_path):
    today = pd.Timestamp.today().normalize()
    days = pd.date_range(end=today, periods=20).strftime("%Y-%m-%dT00:00:00+14:00")
    bugs = pd.DataFrame({"Created": days, "Resolved": days, "Priority": "Major"})
    bugs.loc[20] = [f"{today + pd.Timedelta(days=1):%Y-%m-%d}T00:01:00+14:00", "", "Blocker"]
    bugs.to_csv(tmp_path / "bugs.csv", index=False)
    flags = ["--end", "today", "--where", "Priority=Blocker", "--max-open", "0", "--gate"]
    status, said = report(tmp_path / "bugs.csv", *flags)
    assert status == 1
    assert "1 bug is still open" in said


def test_repeated_flags_get_a_caution_each_and_the_last_counts(run):
    flags = "--horizon 5 --horizon 9 --by Component --by Priority --max-open 3 --max-open 3 --gate"
    found = run("report", str(FILES / "one-blocker-fixed.csv"), "--json", *flags.split())
    assert (found["forecast"]["horizon"], found["by"]) == (9, "Priority")
    assert [c.split()[0] for c in found["cautions"] if c.startswith("--")] == ["--horizon", "--by"]


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_target_without_the_gate_says_that_the_status_ignores_it(form, report):
    status, said = report("azure-resolved.csv", "--max-open", "0", "--min-chance", "0.8", *form)
    assert status == 0
    assert "Without --gate, the exit status ignores --max-open and --min-chance." in said


def test_a_pass_says_that_it_will_probably_not_last(report, tmp_path):
    weeks = pd.date_range(end="2025-03-28", periods=10, freq="7D")
    table = pd.DataFrame({"Week ending": weeks, "Bugs": 20, "Fixed": 10})
    table.to_csv(tmp_path / "weeks.csv", index=False)
    flags = ["--max-open", "100", "--horizon", "2025-05-30", "--gate"]
    status, said = report(tmp_path / "weeks.csv", *flags)
    assert status == 0
    assert "Probably not." in said
    assert "probably not pass on 2025-05-30" in said.partition("Gate passed.")[2]


def test_severities_come_in_their_order(run, tmp_path):
    priorities = ["Low"] * 9 + ["Critical", "", "", "High", "High", "Medium"]
    bugs = pd.DataFrame(
        {"Created": pd.date_range("2024-01-01", periods=15), "Priority": priorities}
    )
    bugs.to_csv(tmp_path / "bugs.csv", index=False)
    groups = run("report", str(tmp_path / "bugs.csv"), "--by", "Priority", "--json")["groups"]
    assert [group["name"] for group in groups] == ["Critical", "High", "Medium", "Low", "(none)"]


@pytest.mark.parametrize("character", ["\u202e", "\u2066", "\u200b", "\x9b", "\x1b"])
def test_no_control_character_of_a_name_is_printed(character, report, tmp_path):
    name = f"A{character}B"
    bugs = pd.read_csv(FILES / "old-open-blocker.csv").replace({"UI": name, "A-999": name})
    bugs.to_csv(tmp_path / f"{name}.csv", index=False)
    flags = ["--by", "Component", "--start", "2024-11-20", "--max-open", "0", "--gate"]
    status, said = report(tmp_path / f"{name}.csv", *flags)
    assert status == 1
    assert character not in said
    assert ascii(name).strip("'") in said
