"""What several test files need: data, reference tables and known curves."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import get_tags

from sksrgm import models
from sksrgm.datasets import fetch_dataset, list_datasets

ROOT = Path(__file__).parents[1]
BUNDLED = set(list_datasets().query("bundled")["name"])
_BASE_CLASSES = (models.BaseSRGM, models.GrowthModel, models.DistributionModel)
# Every estimator that is fitted to one column of failures. A new export joins by itself.
ESTIMATORS = [
    cls
    for cls in (getattr(models, name) for name in models.__all__)
    if isinstance(cls, type) and cls not in _BASE_CLASSES
    if get_tags(cls()).target_tags.single_output
]

# For a log that ends at t = 10. Each curve has clearly bent by then.
TRUTHS = {
    "Burr": {"b": 0.5, "c": 2.5, "alpha": 0.8},
    "DelayedSShaped": {"b": 0.5},
    "Frechet": {"mu": 0.5, "sigma": 0.8},
    "Gamma": {"b": 0.8, "c": 2.5},
    "GoelOkumoto": {"b": 0.3},
    "Gompertz": {"b": 0.6, "k": 6.0},
    "InflectionSShaped": {"b": 0.7, "beta": 6.0},
    "LogLogistic": {"b": 0.4, "c": 2.0},
    "LogNormal": {"mu": 0.8, "sigma": 0.7},
    "Logistic": {"b": 1.2, "k": 150.0},
    "MusaOkumoto": {"b": 1.5},
    "Pareto": {"b": 0.5, "c": 1.5},
    "PhamNordmannZhang": {"b": 1.5, "alpha": 0.05, "beta": 8.0},
    "PhamZhang": {"b": 2.5, "alpha": 0.3, "beta": 12.0, "k": 0.6},
    "PowerLaw": {"b": 0.6},
    "Rayleigh": {"b": 0.2},
    "TruncatedGumbelMax": {"mu": 2.5, "sigma": 1.8},
    "TruncatedGumbelMin": {"mu": 3.5, "sigma": 2.5},
    "TruncatedNormal": {"mu": 3.0, "sigma": 2.5},
    "Vtub": {"b": 0.35, "c": 2.5, "alpha": 0.2, "beta": 0.05},
    "Weibull": {"b": 0.25, "c": 1.6},
    "YamadaExponential": {"b": 0.2, "r": 2.0},
    "YamadaImperfect": {"b": 0.8, "alpha": 0.04},
    "YamadaImperfectLinear": {"b": 0.8, "alpha": 0.04},
    "YamadaRayleigh": {"b": 0.25, "r": 2.0},
}


def outside_file(relative):
    """Return a file in or beside SKSRGM_DATA. Without it the test skips, or in CI fails."""
    home = os.environ.get("SKSRGM_DATA")
    if home and (path := Path(home) / relative).exists():
        return path
    reason = f"needs {relative} under SKSRGM_DATA"
    if os.environ.get("SKSRGM_REQUIRE_DATA"):
        pytest.fail(reason)
    pytest.skip(reason)


def series(name):
    """Return a data set without ever downloading it."""
    if name not in BUNDLED:
        outside_file(f"{name}.csv")
    return fetch_dataset(name)


def reference(name):
    """Return the rows of a reference table as test parameters."""
    table = pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")
    return [pytest.param(row, id=f"{row.series}-{row.model}") for row in table.itertuples()]


def fit_quietly(model, t, y):
    """Fit where the verdict on convergence is not what is being tested."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return model.fit(t, y)


def known(curve, end=10.0, **params):
    """Return a model with given parameters, whose data ends at `end`."""
    return curve(fixed=params).fit([end / 2, end], [1, 2])


def rmse(model, data):
    return np.sqrt(np.mean((model.predict(data.t) - data.y) ** 2))
