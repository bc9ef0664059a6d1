"""From a tracker export to a report: open bugs, groups, and standard input."""

import csv
import io
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sksrgm.cli import main

pytestmark = pytest.mark.usefixtures("only_answers")

ODD_NAME = "=1+1 <script>alert(1)</script>"


@pytest.fixture
def export(log, daily):
    """The daily log is Core's, with every tenth bug open. The other components' are all fixed."""
    days = pd.date_range("2024-01-01", periods=60)
    found = {
        "Core": days.repeat(daily),
        "Sync": days.repeat(np.arange(1, 61) // 10),
        ODD_NAME: days[:20],
        "Docs": days[:3],
    }
    table = pd.concat(pd.DataFrame({"Component": k, "Created": v}) for k, v in found.items())
    still_open = (table["Component"] == "Core") & (table.index % 10 == 0)
    table.assign(Resolved=table["Created"].mask(still_open)).to_csv(log, index=False)
    return log


def test_a_met_target_never_stands_without_the_open_bugs(run, export, page):
    text = run("report", export, "--target-intensity", "30", "--gate", "--html", "page.html")
    answers, gate = " ".join(text.split()).split("Gate passed.")
    shown = page("page.html")
    for part in (answers, shown.text):
        assert "holds now, but 190 bugs are still open." in part
    for part in (gate, shown.text):
        assert "is met, with a chance of over 99%. But 190 bugs are still open." in part
    assert "The bugs found, less those closed" in shown.text
    assert "Accept, but 190 bugs" in run("demonstrate", export, "--target-intensity", "500")


def test_open_is_null_without_resolution_dates(run, export):
    quick = ["compare", export, "--models", "PowerLaw", "--json"]
    assert run(*quick)["data"]["open"] == 190
    pd.read_csv(export).drop(columns="Resolved").to_csv(export, index=False)
    assert run(*quick)["data"]["open"] is None
    assert "open" not in run("report", export)


def test_groups_come_worst_first(run, export):
    goal = ["--target-intensity", "20", "--horizon", "10"]
    report = run("report", export, "--by", "Component", "--json", *goal)
    sync, core, odd, docs = groups = report["groups"]
    assert [(group["name"], group["failures"], group["open"]) for group in groups] == [
        ("Sync", 10 * (1 + 2 + 3 + 4 + 5) + 6, 0),
        ("Core", 1900, 190),
        (ODD_NAME, 20, 0),
        ("Docs", 3, 0),
    ]
    assert [group["growth"]["verdict"] for group in (sync, core)] == ["decay", "growth"]
    assert [group["targets"][0]["status"] for group in (sync, core)] == ["not in sight", "met"]
    assert core["forecast"]["median"] == approx(2000 * (np.exp(-3) - np.exp(-3.5)), rel=0.1)
    # Its 40 quiet days count, though its own last bug came on day 20.
    assert (odd["forecast"]["median"], odd["forecast"]["date"]) == (0, "2024-03-10")
    assert docs["forecast"] is None
    assert "too few failures" in docs["reason"]
    assert report["gate"]["passed"]
    assert "rising in 'Sync'" in report["gate"]["reason"]


def test_group_names_stay_text(run, export, page):
    text = run("report", export, "--by", "Component", "--html", "page.html", "--csv", "rows.csv")
    shown = page("page.html")
    assert ODD_NAME in text
    assert ODD_NAME in shown.text
    assert "script" not in shown.tags
    with open("rows.csv", newline="") as file:
        assert f"'{ODD_NAME}" in [row["name"] for row in csv.DictReader(file)]


def test_columns_line_up_whatever_the_script(run, log):
    # Each name takes four columns of a terminal.
    names = ["Core", "同期", "Cafe\u0301"]
    days = np.tile(pd.date_range("2024-01-01", periods=3), 3)
    pd.DataFrame({"Component": np.repeat(names, 3), "Created": days}).to_csv(log, index=False)
    lines = run("report", log, "--by", "Component").splitlines()
    rests = [line.removeprefix(name) for name in names for line in lines if line.startswith(name)]
    assert rests == [rests[0]] * 3


def test_a_column_of_keys_is_refused(export, capsys):
    pd.read_csv(export).rename_axis("Build").to_csv(export)
    assert main(["report", export, "--by", "Build"]) == 2
    assert "limit of 200" in capsys.readouterr().err


def test_standard_input_reads_as_the_file_does(run, log, monkeypatch):
    days = pd.read_csv(log)["Created"]
    issues = [{"number": i, "createdAt": f"{day}T10:00:00Z"} for i, day in enumerate(days)]
    Path("issues.json").write_text(json.dumps(issues))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(issues).encode())))
    piped, named = (run("report", file).partition("\n\n")[2] for file in ("-", "issues.json"))
    assert "growing? Yes" in piped
    assert piped == named
