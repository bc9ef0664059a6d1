"""Figures from the five papers, and the examples that rerun them."""

import runpy
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, rmse, series

import sksrgm
from sksrgm import DelayedSShaped, GoelOkumoto, InflectionSShaped, PowerLaw
from sksrgm.metrics import mean_magnitude_relative_error, variance_accounted_for
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import ModifiedWhale, Whale

EXAMPLES = ROOT / "examples"


def published(name, *index):
    return pd.read_csv(EXAMPLES / "published" / f"{name}.csv", comment="#", index_col=list(index))


WHALE = published("modified_whale", "dataset", "model")
SWARMS = published("seven_swarms_fits", "dataset", "method")


@pytest.mark.parametrize("curve", [GoelOkumoto, PowerLaw, DelayedSShaped])
def test_modified_whale_table_one(curve):
    paper = WHALE.loc["tohma_46", curve.__name__]
    model = curve(search_space="raw", bounds={"a": (0, 2000), "b": (0, 1)})
    whales = [Whale(40, 1000), ModifiedWhale(40, 1000)]
    study = compare_optimizers(model, whales, series("tohma_46"), n_runs=10, random_state=0)
    plain, modified = study.summary()["rmse_mean"]
    assert modified <= min(paper["mwoa mean"] + 0.01, plain)
    assert plain == approx(paper["woa mean"], abs=0.3)
    plain, modified = study.summary()["rmse_std"]
    assert modified <= paper["mwoa std"]
    assert paper["woa std"] / 10 < plain < paper["woa std"] * 10


@pytest.mark.parametrize(("name", "curve"), WHALE.index)
def test_modified_whale_rmse1_is_the_optimum(name, curve):
    data = series(name)
    model = getattr(sksrgm, curve)().fit(data.t, data.y)
    assert rmse(model, data) == approx(WHALE.loc[(name, curve), "RMSE1"], abs=1e-3)


@pytest.mark.parametrize(
    ("curve", "a", "b", "mmre", "vaf"),
    [
        (GoelOkumoto, 538.6468, 0.02568317, 0.19998, 96.536),
        (PowerLaw, 30, 0.625803, 0.32297, 88.343),
        (DelayedSShaped, 486.3256, 0.06691487, 0.072361, 98.536),
    ],
)
def test_grey_wolf_table_four(curve, a, b, mmre, vaf):
    data = series("tohma_111")
    fitted = curve(fixed={"a": a, "b": b}).fit(data.t, data.y).predict(data.t)
    assert mean_magnitude_relative_error(data.y, fitted) == approx(mmre, abs=5e-6)
    assert variance_accounted_for(data.y, fitted) == approx(vaf, abs=6e-4)


@pytest.mark.parametrize(
    ("name", "a", "b", "means", "reliabilities", "best"),
    [
        ("mga_1", 84.963130, 0.039024, [15.775220, 20.371264], [0.010092, 0.001732], 1.1122),
        ("mga_2", 22.000137, 0.093427, [0.958339, 3.098653], [0.117618, 0.014811], 0.7786),
    ],
)
def test_modified_genetic_tables(name, a, b, means, reliabilities, best):
    data = series(name)
    given = InflectionSShaped(fixed={"a": a, "b": b, "beta": 0.05}).fit(data.t, data.y)
    assert given.predict(data.t[:2]) == approx(means, abs=1e-6)
    assert given.reliability(np.diff(data.t[:3]), data.t[:2]) == approx(reliabilities, abs=1e-6)
    model = InflectionSShaped("mga", fixed={"beta": 0.05}, random_state=0).fit(data.t, data.y)
    assert rmse(model, data) == approx(best, rel=0.01)


@pytest.mark.parametrize("name", ["apache_2_0_36", "apache_2_0_39"])
def test_seven_swarms_mle_row_is_least_squares(name):
    data, paper = series(name), SWARMS.loc[(name, "MLE"), ["a", "b"]].to_dict()
    assert GoelOkumoto().fit(data.t, data.y).params_ == approx(paper, rel=1e-5)
    assert GoelOkumoto(loss="poisson_counts").fit(data.t, data.y).params_ != approx(paper, rel=1e-3)


@pytest.mark.parametrize("name", ["apache_2_0_36", "apache_2_0_39"])
def test_seven_swarms_whales_need_a_draw_per_dimension(name):
    box = {"search_space": "raw", "bounds": {"a": (0, 200), "b": (0, 1)}}
    whales = {"per whale": Whale(), "per dimension": Whale(per_dimension=True)}
    study = compare_optimizers(GoelOkumoto(**box), whales, series(name), n_runs=10, random_state=0)
    params = pd.DataFrame(list(study.runs["params"]), index=study.runs["optimizer"])
    misses = (params / SWARMS.loc[(name, "woa"), ["a", "b"]] - 1).abs().max(axis=1)
    assert misses["per dimension"].max() < 0.01 < misses["per whale"].median()


def check_grey_wolf_variants(example):
    # By hand: the rows have means 2 and 6, and the columns 2, 4 and 6.
    statistics = example["statistics"](pd.DataFrame([[1, 2, 3], [3, 6, 9]]))
    expected = [[3, 6, 2, 1], [3, 18, 6, 9], [2, 4, 2, 2], [2, 8, 4, 8], [2, 12, 6, 18]]
    assert statistics.to_numpy().tolist() == expected


def check_mutated_bits(example):
    # 1 is 2^0 with no fraction, and its exponent is stored as 0111 1111. So is 1.5's.
    flips = example["flipped"](np.array([[1.0, 1.5]]))[:, :, 0]
    fraction, exponent = 1 + 2.0 ** np.arange(-23, 0), 2.0 ** -(2 ** np.arange(7))
    assert flips[:, 0, 0].tolist() == [*fraction, *exponent, np.inf, -1]
    assert (flips[:, 0, 1] == 1.5).all()
    assert flips[22, 1].tolist() == [1, 1]
    # The paper's argument: the sign is useless, and the lowest bits change next to nothing.
    bits = example["bits"]
    assert bits.loc[31, "outside"] == 1
    assert bits.loc[:4, "of use early"].max() == 0 < bits.loc[17:22, "of use early"].min()
    # Were the weights ignored, the same seeds would give the same runs.
    losses = example["study"].runs.query("model == 'raw'").groupby("optimizer")["loss"].sum()
    assert losses["our weights"] != losses["uniform weights"]


CHECKS = {"grey_wolf_variants": check_grey_wolf_variants, "mutated_bits": check_mutated_bits}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("[a-z]*.py")), ids=lambda p: p.stem)
def test_examples_run_without_their_downloads(path, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SKSRGM_DATA", str(tmp_path))
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.setattr(sys, "argv", ["", "--quick", "--jobs", "1", "--figures", str(tmp_path)])
    example = runpy.run_path(str(path))
    plt.close("all")
    output = capsys.readouterr().out
    assert ("could not be downloaded" in output) == ("load(options" in path.read_text())
    assert list(tmp_path.glob(f"{path.stem}*.png"))
    if path.stem in CHECKS:
        CHECKS[path.stem](example)
