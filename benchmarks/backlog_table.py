"""Score the forecast of open bugs on real releases, beside other methods, and time it.

The releases are those whose fixes are complete. At each origin, the open bugs are forecast 2, 4, 8
and 13 weeks on. Name one of the parts accuracy, curves and cost to run it alone.
"""

import itertools
import sys
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from _corpus import first_rows, project_of, release_logs, scores
from _rolling import ENDS, scored
from _timing import best_cpu_times
from joblib import Parallel, delayed
from scipy.stats import poisson

from sksrgm import DelayedSShaped, DetectionCorrection
from sksrgm.io import FailureData
from sksrgm.models.auto import fit_forecaster
from sksrgm.planning import BacklogFutures, forecast_backlog
from sksrgm.planning._backlog._closing import Tuning
from sksrgm.report import make_report

ORIGINS = (6, 9, 13, 20, 30, 45, 68)
WEEKS_AHEAD = np.array([2, 4, 8, 13])
SETTINGS = [
    Tuning(age_scale, half_life, drift)
    for age_scale, half_life, drift in itertools.product((0.5, 1.5), (6, 12), (0.1, 0.15, 0.2))
]
SHIPPED = Tuning()
CURVES = {
    "Goel-Okumoto, exponential": DetectionCorrection(),
    "Goel-Okumoto, constant": DetectionCorrection(delay="constant"),
    "Goel-Okumoto, gamma": DetectionCorrection(delay="gamma"),
    "Delayed S, exponential": DetectionCorrection(DelayedSShaped()),
}


def resampled(now, steps, ahead):
    """Return the quantiles of a random walk from `now` whose steps are drawn from `steps`."""
    walks = now + np.random.default_rng(0).choice(steps, (2000, ahead.max())).cumsum(axis=1)
    return np.quantile(np.maximum(walks[:, ahead - 1], 0), [0.05, 0.5, 0.95], axis=0).T


def baselines(shown, ahead):
    were_open = shown.y - shown.resolved
    steps = np.diff(were_open, prepend=0)
    unchanged = resampled(were_open[-1], np.append(steps[-12:], -steps[-12:]), ahead)
    unchanged[:, 1] = were_open[-1]
    return {"No change": unchanged, "Net flow": resampled(were_open[-1], steps[-8:], ahead)}


def under_each_setting(shown, ahead, stops):
    model = fit_forecaster(shown)
    return baselines(shown, ahead) | {
        repr(setting): BacklogFutures(shown, model, setting).table(stops, 0.9)[ENDS].to_numpy()
        for setting in SETTINGS
    }


def as_shipped(shown, ahead, stops):
    return {"forecast_backlog": forecast_backlog(shown, stops)[ENDS].to_numpy()}


def beside_the_curves(shown, ahead, stops):
    """Add the gap between two fitted curves, alone and as a change from the bugs open today.

    Under the model the open bugs are a Poisson count, which gives the interval.
    """
    methods = as_shipped(shown, ahead, stops) | baselines(shown, ahead)
    for name, model in CURVES.items():
        if not shown.resolved.any():  # No delay can be estimated.
            methods[name] = methods[f"{name}, from today"] = methods["No change"]
            continue
        with warnings.catch_warnings(action="ignore"):
            model.fit(shown.t, np.column_stack((shown.y, shown.resolved)))
        found, fixed = model.predict([shown.t[-1], *stops]).T
        gap, open_today = found - fixed, shown.y[-1] - shown.resolved[-1]
        means = {name: gap[1:], f"{name}, from today": open_today + gap[1:] - gap[0]}
        for method, mean in means.items():
            methods[method] = poisson.ppf([0.05, 0.5, 0.95], np.maximum(mean, 0)[:, None])
    return methods


def forecasts_of(name, log, rows_per_week, forecasters):
    """Return a row for each method's forecast at each origin and horizon."""
    rows, found = [], np.append(0, log.y)[::rows_per_week]
    for week in ORIGINS:
        ahead = WEEKS_AHEAD[week + WEEKS_AHEAD < len(found)]
        if not len(ahead) or found[week] < 20 or found[week] == found[week // 2]:
            continue
        shown, stops = first_rows(log, week * rows_per_week), (week + ahead) * rows_per_week
        actual = (log.y - log.resolved)[stops - 1]
        for method, ends in forecasters(shown, ahead, stops).items():
            rows += [(project_of(name), method, *row) for row in np.column_stack((ends, actual))]
    return rows


def all_forecasts(days_per_row, forecasters):
    tasks = [
        delayed(forecasts_of)(name, log, 7 // days_per_row, forecasters)
        for name, log in release_logs(days_per_row).items()
        if name.startswith(("apache_spear/", "titanium/"))
    ]
    rows = [row for part in Parallel(n_jobs=-1)(tasks) for row in part]
    return scored(pd.DataFrame(rows, columns=["project", "method", *ENDS, "actual"]))


def held_out(table):
    """Return each project's forecasts under the setting that scores best on all the others."""
    tuned, parts = table[table["method"].isin(map(repr, SETTINGS))], []
    for project, own in tuned.groupby("project"):
        others = tuned[tuned["project"] != project]
        best = others.groupby("method")["interval_score"].mean().idxmin()
        parts.append(own[own["method"] == best])
        print(f"  without {project}: {best}")
    return pd.concat(parts)


def accuracy():
    weekly = all_forecasts(7, under_each_setting)
    if weekly.empty:
        return
    shipped = weekly[weekly["method"] == repr(SHIPPED)]
    print(f"Error / coverage / interval score of {len(shipped)} forecasts")
    for method in ("No change", "Net flow"):
        print(f"{method}: {scores(weekly[weekly['method'] == method])}")
    print(f"forecast_backlog: {scores(shipped)}")
    print(f"Each project held out: {scores(held_out(weekly))}")
    print(f"From daily rows: {scores(all_forecasts(1, as_shipped))}")
    for project, own in shipped.groupby("project"):
        print(f"  {project}: {scores(own)}")


def curves():
    table = all_forecasts(7, beside_the_curves)
    if table.empty:
        return
    print(f"Error / coverage / interval score of {table['method'].value_counts().max()} forecasts")
    errors = table.pivot_table("error", "project", "method")
    for method, own in table.groupby("method", sort=False):
        wins = (errors[method] < errors["forecast_backlog"]).sum()
        print(
            f"{method}: {scores(own)}; beats forecast_backlog in {wins} of {len(errors)} projects"
        )


def cost():
    days, rng = np.arange(1, 731), np.random.default_rng(0)
    for size in (1, 10_000):
        found = rng.poisson(size * 5 * np.exp(-days / 300)).cumsum()
        resolved = np.append(np.zeros(30), np.floor(0.9 * found[:-30]))
        log = FailureData(days, found, unit="day", resolved=resolved)
        bare, full, limited = best_cpu_times(
            lambda log=log: make_report(replace(log, resolved=None)),
            lambda log=log: make_report(log),
            lambda log=log: make_report(log, max_open=0),
        )
        print(
            f"Two years by day, {found[-1]:,} bugs: the report takes {bare:.2f} s; the backlog "
            f"adds {full - bare:.3f} s, or {limited - bare:.3f} s with max_open"
        )


if __name__ == "__main__":
    for part in (accuracy, curves, cost):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
