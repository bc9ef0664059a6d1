"""The rolling protocol. Which origins count depends on the past alone."""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.stats import poisson
from sklearn.base import clone

ORIGINS = (6, 9, 13, 20, 30, 45, 68, 100, 150, 230, 340, 510)
ENDS = ["lower", "median", "upper"]


def origins(y, rows_per_step=1):
    """Yield the rows to show, and the last rows of the forecasts from there."""
    for k in ORIGINS:
        stops = rows_per_step * (k + np.array([-(-k // 4), -(-k // 2), k, 2 * k]))
        shown, half = rows_per_step * k, rows_per_step * (k // 2)
        if stops[0] <= len(y) and y[shown - 1] >= 20 and y[shown - 1] > y[half - 1]:
            yield shown, stops[stops <= len(y)]


def scored(table):
    """Add the error, the cover and the interval score, on the scale log(1 + count)."""
    lower, median, upper, actual = np.log1p(table[[*ENDS, "actual"]].to_numpy(float)).T
    miss = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return table.assign(
        error=abs(median - actual), covered=miss == 0, interval_score=upper - lower + 20 * miss
    )


def _forecast(model, k, stops):
    if hasattr(model, "forecast"):
        return model.forecast(stops)[ENDS]
    due = model.predict(stops[:, None]) - model.predict(np.array([[k]]))
    return pd.DataFrame(poisson.ppf([0.05, 0.5, 0.95], due[:, None]), columns=ENDS)


def _decisions(model, y, k):
    """Return what a lead would be told at row k, beside what then happened."""
    found, average = y[k - 1], y[k - 1] / k
    told = {"was_quiet": y[k + 3] == found, "next_rate": (y[k + 7] - found) / 8 / average}
    if not hasattr(model, "status_"):
        rate = model.rate_
        return told | {"quiet": np.exp(-4 * rate), "met": rate <= average / 4, "growth": np.nan}
    told |= {
        "quiet": model.reliability(4),
        "met": model.time_to_intensity(average / 4) == 0,
        "growth": model.growth_probability_,
    }
    if model.status_ == "ok" and len(y) >= k + 52:
        ends = model.summary(0.9).loc["remaining_failures", ["lower", "estimate", "upper"]]
        told |= dict(zip(ENDS, np.minimum(ends, 10 * found), strict=True), actual=y[-1] - found)
    return told


def _roll(estimator, name, t, y, rows_per_step, decide):
    forecasts, decisions = [], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for k, stops in origins(y, rows_per_step):
            model, case = clone(estimator).fit(t[:k, None], y[:k]), {"series": name, "origin": k}
            actual = y[stops - 1] - y[k - 1]
            forecasts += (
                _forecast(model, k, stops)
                .assign(stop=stops, actual=actual, **case)
                .to_dict("records")
            )
            if decide and len(y) >= k + 8:
                decisions.append(_decisions(model, y, k) | case)
    return forecasts, decisions


def roll(estimator, corpus, rows_per_step=1, decide=False):
    """Return a row per forecast, and with `decide` a row per origin that 8 more rows follow."""
    tasks = (delayed(_roll)(estimator, x, *corpus[x], rows_per_step, decide) for x in corpus)
    forecasts, decisions = (
        pd.DataFrame([row for part in parts for row in part])
        for parts in zip(*Parallel(n_jobs=-1)(tasks), strict=True)
    )
    return scored(forecasts), decisions
