"""Measure what a product's earlier releases could add to AutoSRGM's forecast of the next one.

A release is earlier if it had run through the same weeks by the origin's date. The median is moved
by how the earlier ones went on from there, and by how far AutoSRGM missed them. The weights of that
correction are fitted without the project that is scored.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from _corpus import project_of, releases
from _rolling import roll
from sklearn.linear_model import QuantileRegressor
from sklearn.model_selection import GroupKFold, cross_val_predict

from sksrgm import AutoSRGM


def hints(case, corpus, first_dates, table):
    """Return what two or more earlier releases say about one forecast, on the log scale."""
    today = first_dates[case.series] + pd.Timedelta(weeks=case.origin)
    product = case.series.rpartition("-")[0]
    earlier = [
        name
        for name, (_, y) in corpus.items()
        if name.rpartition("-")[0] == product
        and len(y) >= case.stop
        and first_dates[name] + pd.Timedelta(weeks=case.stop) <= today
    ]
    if len(earlier) < 2:
        return [np.nan] * 4

    def logs(name):
        y = np.append(0, corpus[name][1])
        found = y[case.origin]
        return np.log1p([y[case.stop] - found, found, found - y[case.origin // 2]])

    later, found, recent = np.mean([logs(name) for name in earlier], axis=0)
    _, own_found, own_recent = logs(case.series)
    guesses = later + np.array([0, own_found - found, own_recent - recent])
    alike = (table["origin"] == case.origin) & (table["stop"] == case.stop)
    misses = table["miss"][alike & table["series"].isin(earlier)]
    return [*(guesses - np.log1p(case.median)), misses.sum() / (len(misses) + 1)]


if __name__ == "__main__":
    index = pd.read_csv(Path(os.environ["SKSRGM_DATA"], "..", "releases", "index.csv"))
    first_dates = pd.to_datetime(index["first_date"]).set_axis(index["file"].str[:-4]).to_dict()
    corpus = releases()
    table = roll(AutoSRGM(), corpus)[0]
    table["miss"] = np.log1p(table["actual"]) - np.log1p(table["median"])
    X = np.array([hints(case, corpus, first_dates, table) for case in table.itertuples()])
    X, table = X[~np.isnan(X[:, 0])], table[~np.isnan(X[:, 0])]
    shift = cross_val_predict(
        QuantileRegressor(alpha=0, fit_intercept=False),
        X,
        table["miss"],
        groups=table["series"].map(project_of),
        cv=GroupKFold(10),
    )
    moved = np.expm1(np.log1p(table["median"]) + shift).round().clip(0)
    before, after = table["error"].mean(), abs(np.log1p(moved) - np.log1p(table["actual"])).mean()
    print(f"{len(table)} forecasts: error {before:.3f}, with earlier releases {after:.3f}")
    print(f"Gain: {1 - after / before:.1%}")
