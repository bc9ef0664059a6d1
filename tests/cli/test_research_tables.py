"""The papers' criteria and the tests of pairs, from the command."""

import pandas as pd
import pytest
from pytest import approx

from sksrgm import all_curves
from sksrgm.cli import main

CURVES = {curve.__name__ for curve in all_curves()}
STUDY = ["study", "printer_1", "--models", "GoelOkumoto", "--max-evaluations", "60"]


def test_criteria_in_text_csv_and_json(run, log):
    command = ["compare", log, "--models", "PowerLaw,GoelOkumoto", "--criteria"]
    rows = run(*command, "--json")["models"]
    assert [row["mse"] for row in rows] == approx([row["rmse"] ** 2 * 60 / 58 for row in rows])
    assert [row["poisson_aic"] for row in rows] == approx([row["aic"] for row in rows])
    text = run(*command, "--csv", "table.csv")
    sums = [12 * row["holdout_rmse"] ** 2 for row in rows]
    assert pd.read_csv("table.csv")["holdout_sse"].tolist() == approx(sums)
    headings, _, last = (line.split() for line in text.splitlines()[-3:])
    assert (headings[2], headings[-1], last[0]) == ("MSE", "PSSE", "PowerLaw")
    assert [float(last[2]), float(last[-1])] == approx([rows[1]["mse"], sums[1]], rel=1e-4)
    assert text.count("measure fit") == 1
    assert "CV rank" not in text
    assert "PRR" not in run(*command[:-1])


def test_all_is_every_curve_and_for_times_the_models_of_gaps(run):
    def names(*arguments):
        return sorted(row["model"] for row in run("compare", *arguments, "--json")["models"])

    assert names("printer_1", "--models", "ALL,weibull,AutoSRGM") == sorted({*CURVES, "AutoSRGM"})
    gaps = {"JelinskiMoranda", "MorandaGeometric", "LittlewoodVerrall"}
    assert names("mga_1", "--models", "all") == sorted(CURVES | gaps)


def test_all_leaves_out_the_models_of_gaps_under_least_squares(run):
    quick = ["--optimizers", "pso", "--runs", "1", "--max-evaluations", "30", "--json"]
    runs = run("study", "mga_1", "--models", "all", *quick)["runs"]
    assert {row["model"] for row in runs} == CURVES


def test_a_best_forecast_that_is_listed_late_is_pointed_out(run, log):
    pd.DataFrame({"Week": range(1, 41), "Defects": [3, 4] * 20}).to_csv(log, index=False)
    text = run("compare", log, "--models", "GoelOkumoto,Rayleigh")
    table = text[text.index("Rank  Model") :].splitlines()
    assert "CV error  CV rank" in table[0]
    assert [(row.split()[1], row.split()[3]) for row in table[1:3]] == [
        ("Rayleigh", "2"),
        ("GoelOkumoto", "1"),
    ]
    assert "GoelOkumoto has the lowest CV error" in text


def test_criteria_and_covariates_are_refused_together(capsys):
    assert main(["compare", "printer_1", "--criteria", "--covariates", "E"]) == 2
    assert "Leave one of them out" in capsys.readouterr().err


def test_pairs_in_text_and_json(run):
    # The default search wins each of 8 runs against 60 random points: p = 2 / 2^8.
    command = [*STUDY, "--optimizers", "ga,default", "--runs", "8", "--search-space", "raw"]
    (pair,) = run(*command, "--json")["pairwise"]
    assert list(pair.values()) == ["ga", "default", approx(1 / 128), approx(1 / 128), "default"]
    text = run(*command)
    assert "1 of 1 pairs differ" in text
    assert text.splitlines()[-1].split() == ["ga", "default", "0.0078125", "0.0078125", "default"]


def test_with_too_few_blocks_the_runs_on_each_problem_are_compared(run):
    # On each of two problems, the default search beats all runs of 60 random points.
    command = ["study", "printer_2", "--models", "Weibull,Gamma", "--max-evaluations", "60"]
    command += ["--optimizers", "ga,default,mfo", "--runs", "5", "--search-space", "raw"]
    result = run(*command, "--json")
    assert {pair["better"] for pair in result["pairwise"]} == {None}
    winners = [(pair["model"], pair["better"]) for pair in result["pairwise_by_problem"]]
    assert winners == [
        (m, name) for m in ("Weibull", "Gamma") for name in ("default", None, "default")
    ]
    assert [list(row.values()) for row in result["wins_ties_losses"]] == [
        ["default", 4, 0, 0],
        ["ga", 0, 2, 2],
        ["mfo", 0, 2, 2],
    ]
    text = run(*command)
    assert "4 of 6 comparisons differ" in " ".join(text.split())
    assert [line.split() for line in text.splitlines()[-3:]] == [
        ["ga", "default", "0", "0", "2"],
        ["ga", "mfo", "0", "2", "0"],
        ["default", "mfo", "2", "0", "0"],
    ]


# 2 / C(8, 4) is 0.029, and 21 pairs times 2 / C(12, 6) is 0.045.
@pytest.mark.parametrize(("optimizers", "runs"), [("gwo,pso", 4), ("gwo,pso,ga,woa,mfo,fa,abc", 6)])
def test_a_small_study_says_what_a_difference_takes(run, optimizers, runs):
    text = run(*STUDY, "--optimizers", optimizers, "--runs", "2")
    assert f"about {runs} runs" in " ".join(text.split())


def test_one_optimizer_has_no_pairs(run):
    assert run(*STUDY, "--optimizers", "pso", "--runs", "1", "--json")["pairwise"] is None
