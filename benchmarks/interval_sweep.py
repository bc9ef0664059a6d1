"""Ask every curve for its intervals on every series, and on logs of one to three failures.

It prints each case in which `summary`, `forecast` or `band` raises or has an interval that is none,
or in which a fit that is "ok" expects more than one failure outside its own forecast's interval,
or has an estimate outside its profile interval.
The arguments are the names of curves; by default all.
"""

import sys
import warnings

import numpy as np
from joblib import Parallel, delayed

import sksrgm
from sksrgm.datasets import fetch_dataset, list_datasets

DAYS = np.arange(1.0, 21)
FEW_FAILURES = [[1], [10], [20], [2, 3], [1, 20], [18, 20], [1, 1, 2], [5, 10, 15], [17, 19, 20]]


def logs():
    """Yield each log's name, its rows and its likelihood."""
    for data in map(fetch_dataset, list_datasets()["name"]):
        yield data.name, data.t, data.y, data.loss
    for days in FEW_FAILURES:
        yield (
            f"failures on days {days}",
            DAYS,
            np.searchsorted(days, DAYS, "right"),
            "poisson_counts",
        )


def fault(model, t, y):
    """Return what is wrong with the model's intervals on this log, or "" if nothing is."""
    warnings.simplefilter("ignore")
    model, end = model.fit(t, y), t[-1]
    try:
        tables = {
            "summary": model.summary(n_resamples=19, mtbf=True),
            "forecast": model.forecast(end * np.array([1.2, 2])),
            "band": model.band(end * np.array([0, 0.5, 2])),
            "band of the intensity": model.band(end * np.array([0.5, 2]), "intensity"),
        }
    except Exception as error:
        return repr(error)
    for name, table in tables.items():
        if not (table["lower"] <= table["upper"]).all():
            return f"{name} has no interval:\n{table}"
    if model.status_ != "ok":
        return ""
    forecast, summary = tables["forecast"], tables["summary"]
    if not forecast["expected"].between(forecast["lower"] - 1, forecast["upper"] + 1).all():
        return f"expected is outside:\n{forecast}"
    slack = 1e-3 * np.minimum(summary["estimate"].abs(), 1e300) + 1e-6
    is_inside = summary["estimate"].between(summary["lower"] - slack, summary["upper"] + slack)
    # So few resamples need not bracket an estimate, but a profile must.
    return "" if is_inside.all() or model.loss == "squared_error" else f"outside:\n{summary}"


if __name__ == "__main__":
    for curve in [getattr(sksrgm, name) for name in sys.argv[1:]] or sksrgm.all_curves():
        cases = {
            f"{name} by {loss}": (curve(loss=loss), t, y)
            for name, t, y, likelihood in logs()
            for loss in (likelihood, "squared_error")
        }
        faults = Parallel(n_jobs=-1)(delayed(fault)(*case) for case in cases.values())
        print(f"{curve.__name__}: {sum(map(bool, faults))} faults in {len(cases)} fits", flush=True)
        for case, found in zip(cases, faults, strict=True):
            if found:
                print(f"  {case}: {found}", flush=True)
