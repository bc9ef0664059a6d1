"""Score forecasts with covariates on C-SFRAT's two logs, from the workbook beside SKSRGM_DATA.

The cuts and horizons are the defaults of `backtest`. At each cut, the subset of E, F and C with the
best AIC on the rows shown forecasts with the true covariates of the later rows.
"""

import os
import warnings
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator

from sksrgm import AutoSRGM, CovariateModel, GoelOkumoto
from sksrgm.model_selection import backtest

SUBSETS = [["T", *subset] for size in range(4) for subset in combinations("EFC", size)]


class BestSubset(BaseEstimator):
    """Looks up the covariates in `table`, since `backtest` passes only the times."""

    def __init__(self, table):
        self.table = table

    def fit(self, t, y):
        """Keep the best fit, ranked as the command ranks them."""
        shown, self.plan_ = self.table[: len(t)], self.table[len(t) :]
        # A fit needs more rows than parameters.
        fits = [CovariateModel().fit(shown[s], y) for s in SUBSETS if len(s) + 1 < len(t)]
        self.best_ = min(fits, key=lambda fit: (not fit.converged_, fit.aic_))
        return self

    def forecast(self, t, coverage):
        """Forecast through all later rows, and return those at `t`."""
        table = self.best_.forecast(self.plan_[self.best_.feature_names_in_], coverage)
        return table.set_index("time").loc[t].reset_index(names="time")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    workbook = Path(os.environ["SKSRGM_DATA"], "..", "files", "covariate_data.xlsx")
    parts = []
    for sheet, table in pd.read_excel(workbook, sheet_name=None).items():
        models = {
            "CovariateModel, best AIC": BestSubset(table),
            "GoelOkumoto": GoelOkumoto(loss="poisson_counts"),
            "AutoSRGM": AutoSRGM(),
        }
        for name, model in models.items():
            forecasts = backtest(model, table["T"], np.cumsum(table["FC"])).forecasts
            parts += [forecasts.assign(model=name, log=log) for log in (sheet, "both")]
    scores = pd.concat(parts).groupby(["log", "model"])[["error", "covered", "interval_score"]]
    print(scores.mean().assign(forecasts=scores.size()).round(2).to_string())
