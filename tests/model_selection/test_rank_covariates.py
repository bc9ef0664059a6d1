from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sksrgm import AutoSRGM, GoelOkumoto, PowerLaw
from sksrgm.io import FailureData
from sksrgm.model_selection import rank_covariates

TABLE = pd.DataFrame(np.random.default_rng(0).random((20, 2)), columns=["Hours", "t"])
MEAN = -300 * np.expm1(-0.05 * np.exp(1.5 * TABLE["Hours"]).cumsum())
DATA = FailureData(np.arange(1, 21), MEAN, covariates=TABLE)


def test_the_true_curve_and_subset_rank_first():
    table = rank_covariates(DATA, ["hours", "t"], [PowerLaw, GoelOkumoto()])
    assert table["rank"].tolist() == list(range(1, 9))
    best, second = table.iloc[0], table.iloc[1]
    assert (best["model"], best["covariates"]) == ("GoelOkumoto", ["Hours"])
    assert best["coef"] == approx({"Hours": 1.5}, rel=1e-4)
    assert best["params"] == approx({"a": 300, "b": 0.05}, rel=1e-4)
    # A column that explains nothing costs its parameter.
    assert second["aic"] - best["aic"] == approx(2, abs=1e-5)
    assert best["akaike_weight"] / second["akaike_weight"] == approx(np.e, rel=1e-5)
    plain = GoelOkumoto(loss=DATA.loss).fit(DATA.t, DATA.y)
    assert table[table["covariates"].map(len) == 0]["aic"].min() == approx(plain.aic_)


def test_a_fit_that_fails_keeps_its_row():
    table = rank_covariates(DATA, ["Hours"], GoelOkumoto(fixed={"c": 1}))
    assert table["rank"].isna().all()
    assert table["status"].str.startswith("failed: Unknown parameter").all()


@pytest.mark.parametrize(
    ("covariates", "columns", "estimators", "message"),
    [
        (None, ["Hours"], None, "has no covariates"),
        (TABLE, ["Days"], None, "Unknown covariate 'Days'.*Hours, t"),
        (TABLE, ["Hours", "hours"], None, "named twice"),
        (TABLE, [*"abcdefghi"], None, "from 1 to 8 covariates"),
        (TABLE.assign(t=1), ["Hours", "t"], None, "'t' is constant"),
        (TABLE.assign(t=2 * TABLE["Hours"]), ["Hours", "t"], None, "'t' is collinear with 'Hours'"),
        (TABLE.assign(t=np.nan), ["t"], None, "'t' is missing"),
        (TABLE, ["Hours"], [AutoSRGM()], "AutoSRGM takes no covariates"),
    ],
)
def test_refusals(covariates, columns, estimators, message):
    with pytest.raises(ValueError, match=message):
        rank_covariates(replace(DATA, covariates=covariates), columns, estimators)
