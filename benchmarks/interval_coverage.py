"""How often do summaries hold the truth? 500 simulated logs of about 100 failures each."""

import warnings

import numpy as np
import pandas as pd
from curve_coverage import holds
from joblib import Parallel, delayed

from sksrgm import DelayedSShaped, GoelOkumoto

T = np.arange(1.0, 31)
CASES = [
    (GoelOkumoto, {"a": 115, "b": 0.07}, "poisson_counts"),
    (GoelOkumoto, {"a": 115, "b": 0.07}, "poisson_times"),
    (GoelOkumoto, {"a": 115, "b": 0.07}, "squared_error"),
    (DelayedSShaped, {"a": 115, "b": 0.12}, "poisson_counts"),
]


def hits(curve, params, loss, seed):
    warnings.simplefilter("ignore")
    truth, rng = curve(loss=loss, fixed=params).fit(T, T), np.random.default_rng(seed)
    log = truth.sample(T, random_state=rng)
    summary = curve(loss=loss, random_state=seed).fit(log.t, log.y).summary(0.95)
    return holds(summary, [*params.values(), truth.remaining_failures()])


if __name__ == "__main__":
    rows = {
        (curve.__name__, loss): np.mean(
            Parallel(n_jobs=-1)(delayed(hits)(curve, params, loss, seed) for seed in range(500)),
            axis=0,
        )
        for curve, params, loss in CASES
    }
    columns = ["a, 95%", "b, 95%", "remaining, 95%"]
    print(pd.DataFrame(rows, index=columns).T.to_string())
