"""Count how often a 90% forecast holds on logs simulated from the model itself.

For the models of gaps and of covariates. Each log is cut at t = 30, and every log counts, whatever
its fit's status. The argument is the number of logs for each case.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import clone

from sksrgm import (
    CovariateModel,
    DelayedSShaped,
    JelinskiMoranda,
    LittlewoodVerrall,
    MorandaGeometric,
)

T, END, LATER = np.arange(1.0, 61), 30, [36, 60]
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
]


def outcome(model, params, seed):
    """Return the failures shown, and whether each forecast held."""
    warnings.simplefilter("ignore")
    rng, truth = np.random.default_rng(seed), clone(model).set_params(fixed=params)
    if isinstance(model, CovariateModel):
        X = np.column_stack((T, rng.normal(size=(len(T), len(EFFECTS)))))
        y = truth.fit(X, T).sample(random_state=rng).y
        shown, rows = y[END - 1], np.subtract(LATER, 1)
        forecast = clone(model).fit(X[:END], y[:END]).forecast(X[END:]).iloc[rows - END]
        further = y[rows] - shown
    else:
        times = truth.fit([1, 3], [1, 2]).sample(T, random_state=rng).t[:-1]
        shown, *totals = times.searchsorted([END, *LATER])
        log = [*times[:shown], END], [*range(1, shown + 1), shown]
        forecast, further = clone(model).fit(*log).forecast(LATER), np.subtract(totals, shown)
    return shown, *((forecast["lower"] <= further) & (further <= forecast["upper"]))


if __name__ == "__main__":
    n_logs = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    rows = [
        np.mean(Parallel(-1)(delayed(outcome)(*case, seed) for seed in range(n_logs)), axis=0)
        for case in CASES
    ]
    columns = ["failures", *(f"to t = {t}" for t in LATER)]
    print(pd.DataFrame(rows, [repr(model) for model, _ in CASES], columns).round(3).to_string())
