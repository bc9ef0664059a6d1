"""Count how often 90% forecasts and bands hold on logs simulated from the model itself.

For the models of gaps and of covariates. Each log is cut at t = 30, and every log counts, whatever
its fit's status. The argument is the number of logs for each case.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from curve_coverage import holds
from joblib import Parallel, delayed
from sklearn.base import clone

from sksrgm import (
    CovariateModel,
    DelayedSShaped,
    JelinskiMoranda,
    LittlewoodVerrall,
    MorandaGeometric,
    YamadaImperfect,
)

T, END, LATER = np.arange(1.0, 61), 30, [36, 60]
BANDS = np.array([15, 60])
EFFECTS = {"coef_x1": 0.5, "coef_x2": -0.3, "coef_x3": 0.0}
CASES = [
    (JelinskiMoranda(), {"N": 45, "phi": 0.04}),
    (JelinskiMoranda(), {"N": 130, "phi": 0.05}),
    (MorandaGeometric(), {"D": 3, "k": 0.94}),
    (MorandaGeometric(), {"D": 10, "k": 0.98}),
    (LittlewoodVerrall(1), {"alpha": 3, "b0": 0.5, "b1": 0.1}),
    (LittlewoodVerrall(1), {"alpha": 4, "b0": 0.3, "b1": 0.012}),
    (LittlewoodVerrall(2), {"alpha": 4, "b0": 0.3, "b1": 0.0002}),
    (CovariateModel(), {"a": 45, "b": 0.035, **EFFECTS}),
    (CovariateModel(), {"a": 130, "b": 0.04, **EFFECTS}),
    (CovariateModel(DelayedSShaped()), {"a": 130, "b": 0.08, **EFFECTS}),
    (CovariateModel(YamadaImperfect()), {"a": 130, "b": 0.06, "alpha": 0, **EFFECTS}),
]


def outcome(model, params, seed):
    """Return the failures shown, and whether each forecast and each band of the intensity held."""
    warnings.simplefilter("ignore")
    rng, truth = np.random.default_rng(seed), clone(model).set_params(fixed=params)
    if isinstance(model, CovariateModel):
        X = np.column_stack((T, rng.normal(size=(len(T), len(EFFECTS)))))
        y = truth.fit(X, T).sample(random_state=rng).y
        shown, rows = y[END - 1], np.subtract(LATER, 1)
        fit = clone(model).fit(X[:END], y[:END])
        forecast, further = fit.forecast(X[END:], 0.9).iloc[rows - END], y[rows] - shown
        band, rates = fit.band(X, "intensity", 0.9).iloc[BANDS - 1], truth.intensity(X)[BANDS - 1]
    else:
        times = truth.fit([1, 3], [1, 2]).sample(T, random_state=rng).t[:-1]
        shown, *totals = times.searchsorted([END, *LATER])
        log = [*times[:shown], END], [*range(1, shown + 1), shown]
        fit = clone(model).fit(*log)
        forecast, further = fit.forecast(LATER, 0.9), np.subtract(totals, shown)
        band, rates = fit.band(BANDS, "intensity", 0.9), truth.fit(*log).intensity(BANDS)
    return shown, *holds(forecast, further), *holds(band, rates)


if __name__ == "__main__":
    n_logs = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    rows = [
        np.mean(Parallel(-1)(delayed(outcome)(*case, seed) for seed in range(n_logs)), axis=0)
        for case in CASES
    ]
    columns = ["failures", *(f"to t = {t}" for t in LATER), *(f"band at {t}" for t in BANDS)]
    print(pd.DataFrame(rows, [repr(model) for model, _ in CASES], columns).round(3).to_string())
