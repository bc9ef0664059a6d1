"""The sksrgm command and its report."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sksrgm._files import write_atomically
from sksrgm.cli import main

STUDY = ["--models", "goelokumoto,PowerLaw", "--optimizers", "gwo,pso,ga", "--runs", "2"]


def test_report_against_the_curve_behind_the_log(run, log):
    goals = ["--target-intensity", "1", "--target-reliability", "0.5", "--mission", "1"]
    report = run("report", log, "--json", "--horizon", "10", *goals)
    assert report["growth"]["verdict"] == "growth"
    assert report["data"]["last_date"] == "2024-02-29"
    assert report["forecast"]["date"] == "2024-03-10"
    assert report["forecast"]["median"] == approx(2000 * (np.exp(-3) - np.exp(-3.5)), rel=0.05)
    assert report["remaining"]["estimate"] == approx(2000 * np.exp(-3), rel=0.05)
    intensity, reliability = report["targets"]
    assert intensity["lower"] < intensity["further_time"] < intensity["upper"]
    assert intensity["further_time"] == approx(20 * np.log(100) - 60, rel=0.05)
    assert reliability["further_time"] == approx(20 * np.log(97.5 / np.log(2)) - 60, rel=0.05)
    days = (pd.Timestamp(intensity["date"]) - pd.Timestamp("2024-02-29")).days
    assert days == np.ceil(intensity["further_time"])
    assert report["backtest"]["inside"] == report["backtest"]["count"] == 5
    assert len(report["models"]) == 17


def test_where_keeps_and_drops(run, log, daily):
    table = pd.read_csv(log)
    table["Resolution"] = np.where(table.index < 50, "Duplicate", "")
    table.to_csv(log, index=False)
    for condition in ("Resolution!=Duplicate", "resolution != duplicate", "Resolution="):
        where = ["--where", "Issue Type=Bug", "--where", condition]
        document = run("compare", log, "--json", "--models", "PowerLaw", *where)
        assert document["data"]["failures"] == daily.sum() - 50


def test_no_target_is_met_while_the_rate_rises(run, log):
    pd.DataFrame({"Day": range(1, 41), "FC": range(1, 41)}).to_csv(log, index=False)
    report = run("report", log, "--json", "--target-intensity", "45")
    (target,) = report["targets"]
    assert report["growth"]["verdict"] == "decay"
    assert (target["status"], target["lower"], target["upper"]) == ("not in sight", None, None)


def test_without_growth_a_target_has_no_date(run, log):
    pd.DataFrame({"Day": range(1, 41), "FC": 5}).to_csv(log, index=False)
    (target,) = run("report", log, "--json", "--target-intensity", "5.2")["targets"]
    assert (target["status"], target["lower"], target["upper"]) == ("met", 0, None)


def test_a_study_says_when_all_optimizers_are_alike(run):
    study = ["study", "printer_1", "--optimizers", "pso,de", "--runs", "2"]
    assert "within 0.01%" in run(*study)
    raw = run(*study, "--search-space", "raw", "--max-evaluations", "60")
    assert "within 0.01%" not in raw


def test_text_leads_with_the_answers(run):
    text = run("report", "musa_sys1_daily", "--target-intensity", "0.1")
    parts = [
        "136 failures in 96 days",
        "growing? Not clearly",
        "in the next 19 days",
        "remain? The data cannot tell",
        "0.1 per day? The data cannot tell",
        "in the past?",
        "sksrgm compare",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert "Weibull" not in text


def test_a_short_log_has_a_page_but_no_backtest(run, log):
    Path(log).write_text("T,FC\n1,2\n2,1\n3,0\n")
    assert run("report", log, "--json", "--html", "page.html")["backtest"] is None


def test_the_page_is_self_contained_and_text_stays_text(run, log, daily, page):
    name, column = "<img src=x onerror=1>.csv", "<script>alert(1)</script>"
    pd.DataFrame({"T": np.arange(1, 61), column: daily}).to_csv(name, index=False)
    run("report", name, "--html", "page.html", "--unit", r"$\frac$ <b>")
    shown = page("page.html")
    assert not shown.tags & {"script", "b", "link"}
    assert [link[:19] for link in shown.links] == ["data:image/svg+xml;"] * 4
    assert name in shown.text
    assert column in shown.text


def test_csv_holds_no_formula_and_text_no_control_codes(run, log):
    Path(log).rename("=1+1\x1b[2J")
    assert "\x1b" not in run("study", "=1+1\x1b[2J", *STUDY, "--csv", "runs.csv")
    with open("runs.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["dataset"][:5] for row in rows] == ["'=1+1"] * 12


@pytest.mark.parametrize("step", ["write_text", "replace"])
def test_an_interrupted_run_keeps_the_old_file(step, log, monkeypatch):
    def interrupted(path, *_, **__):
        path.write_bytes(b"half")
        raise KeyboardInterrupt

    Path("table.csv").write_text("old")
    monkeypatch.setattr(Path, step, interrupted)
    assert main(["compare", log, "--models", "PowerLaw", "--csv", "table.csv"]) == 130
    assert Path("table.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == [log, "table.csv"]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_file_that_is_replaced_keeps_its_mode(mode, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    path.chmod(mode)
    write_atomically(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode)


def test_a_failed_write_names_the_target(tmp_path):
    with pytest.raises(FileNotFoundError) as failure:
        write_atomically(tmp_path / "gone" / "table.csv", "new")
    assert "table.csv" in str(failure.value)
    assert ".tmp" not in str(failure.value)


@pytest.mark.parametrize(
    ("error", "message"),
    [(MemoryError(), "not enough memory"), (KeyError("x"), "Unexpected KeyError")],
)
def test_an_unexpected_error_is_no_failed_gate(error, message, log, monkeypatch, capsys):
    def read(*_, **__):
        raise error

    monkeypatch.setattr("sksrgm.cli._paths.read_for_shell", read)
    assert main(["report", log, "--gate", "--target-intensity", "1"]) == 3
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_compare_study_and_datasets(run, log):
    best = run("compare", log, "--models", "PowerLaw,GoelOkumoto", "--json")["models"][0]
    assert best["params"] == approx({"a": 2000, "b": 0.05}, rel=0.01)
    study = run("study", log, "printer_1", *STUDY, "--max-evaluations", "90", "--json")
    assert [row["n_evaluations"] for row in study["runs"]] == [90] * 24
    assert set(study["friedman"]["mean_ranks"]) == {"gwo", "pso", "ga"}
    assert run("datasets", "--json")["datasets"][0]["name"] in run("datasets")


def test_study_on_a_scheduler(run):
    from distributed import LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    arguments = ["study", "printer_1", *STUDY, "--max-evaluations", "90", "--json"]
    with LocalCluster(n_workers=1, processes=False, **settings) as cluster:
        remote = run(*arguments, "--scheduler", cluster.scheduler_address)
        assert cluster.workers[0].state.executed_count > 0
    assert [r["loss"] for r in remote["runs"]] == [r["loss"] for r in run(*arguments)["runs"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: COMMAND"),
        ("report nothing.csv", "no file or data set 'nothing.csv'"),
        ("report musa_sys_1", "Did you mean musa_sys1?"),
        ("report .", "directory"),
        ("report bugs.csv --where Type", "COLUMN=VALUE"),
        ("report bugs.csv --sheet A", "Leave out --sheet A"),
        ("report bugs.csv --end soon", "as in --end 2024-01-31"),
        ("report bugs.csv --target-reliability 0.9", "with --mission 7"),
        ("report bugs.csv --target-reliability 90 --mission 1", "between 0 and 1"),
        ("report bugs.csv --horizon nan", "finite number"),
        ("report bugs.csv --html bugs.csv", "destroy the input"),
        ("report bugs.csv --html no/page.html", "folder that exists"),
        ("report printer_1 --kind gaps", "not a data set"),
        ("report bugs.csv --gate", "--gate needs a target"),
        ("report bugs.csv --by Team", "'Team'"),
        ("report printer_1 --by Team", "not a data set"),
        ("report bugs.csv --csv rows.csv", "Give --by COLUMN"),
        ("report bugs.csv --by Team --csv out --html out", "one file"),
        ("study - -", "only once"),
        ("demonstrate bugs.csv", "required: --target-intensity"),
        ("demonstrate bugs.csv --target-intensity 1 --discrimination 1", "--discrimination 2"),
        ("compare bugs.csv --models Bass", "Unknown model 'Bass'"),
        ("compare bugs.csv --loss poisson_times", "holds counts"),
        ("study bugs.csv --optimizers wolf", "Unknown optimizer"),
        ("study bugs.csv --models AutoSRGM", "uses no optimizer"),
        ("study bugs.csv --runs 0", "--runs must be"),
        ("study bugs.csv --jobs 0", "number of workers"),
    ],
)
def test_bad_input_gives_one_line_and_status_two(arguments, message, log, capsys):
    assert main(arguments.split()) == 2
    output, error = capsys.readouterr()
    assert (output, error.count("\n")) == ("", 1)
    assert message in error


def python_without(modules, *arguments):
    code = f"import sys; sys.modules.update(dict.fromkeys({modules})); import sksrgm.cli as c"
    command = [sys.executable, "-c", f"{code}; sys.exit(c.main())", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_help_loads_nothing_heavy():
    result = python_without(["numpy", "pandas", "sklearn", "joblib"], "report", "--help")
    assert (result.returncode, result.stderr) == (0, "")
    assert "--target-intensity" in result.stdout


def test_text_needs_no_extra_and_a_missing_one_is_named(log):
    extras = ["matplotlib", "jinja2", "openpyxl", "rdata", "distributed"]
    result = python_without(extras, "report", log)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith(log)
    result = python_without(extras, "report", log, "--html", "page.html")
    assert result.returncode == 2
    assert result.stderr.endswith('pip install ".[report]"\n')
