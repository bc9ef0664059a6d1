"""Figures from the five papers, and the examples that rerun them."""

import runpy
import sys

import numpy as np
import pytest
from pytest import approx
from support import ROOT, rmse, series

from sksrgm import DelayedSShaped, GoelOkumoto, InflectionSShaped, PowerLaw
from sksrgm.metrics import mean_magnitude_relative_error, variance_accounted_for
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import ModifiedWhale, Whale


@pytest.mark.parametrize(
    ("curve", "woa", "mwoa"),
    [(GoelOkumoto, 12.281, 12.161), (PowerLaw, 12.451, 12.278), (DelayedSShaped, 18.604, 18.582)],
)
def test_modified_whale_table_one(curve, woa, mwoa):
    model = curve(search_space="raw", bounds={"a": (0, 2000), "b": (0, 1)})
    whales = [Whale(40, 1000), ModifiedWhale(40, 1000)]
    study = compare_optimizers(model, whales, series("tohma_46"), n_runs=10, random_state=0)
    plain, modified = study.summary()["rmse_mean"]
    assert modified <= min(mwoa + 0.01, plain)
    assert plain == approx(woa, abs=0.3)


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


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/[a-z]*.py")), ids=lambda p: p.stem)
def test_examples_run_without_their_downloads(path, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SKSRGM_DATA", str(tmp_path))
    monkeypatch.syspath_prepend(path.parent)
    monkeypatch.setattr(sys, "argv", ["", "--quick", "--jobs", "1", "--figures", str(tmp_path)])
    runpy.run_path(str(path))
    source, output = path.read_text(), capsys.readouterr().out
    assert output
    assert ("could not be downloaded" in output) == ("load(options" in source)
    assert (tmp_path / f"{path.stem}.png").exists() == ("save(options" in source)
