"""Shatnawi (2023): seven swarms on two Apache releases, with trend tests and k-fold validation."""

import pandas as pd
from _setup import load, panels, save, show, start
from sklearn.metrics import make_scorer
from sklearn.model_selection import KFold, cross_val_score

from sksrgm import GoelOkumoto
from sksrgm.metrics import sum_squared_error
from sksrgm.plotting import ConvergenceDisplay, FitDisplay, TrendDisplay
from sksrgm.trend import laplace_factor, running_average

SWARMS = ["fa", "sso", "abc", "gwo", "pso", "mfo", "woa"]
# SSE from its tables 2 and 5.
PAPER = {
    "apache_2_0_36": [915.4488, 915.4543, 915.4484, 915.4726, 915.4484, 915.4484, 915.4484],
    "apache_2_0_39": [389.8408, 400.0120, 389.8390, 389.9644, 389.8390, 389.8390, 389.8390],
}


def held_out_sse(model, log, folds):
    """Sum the squared error of each row, predicted by a fit to the other folds.

    The paper does not give its folds. Shuffled ones, as here, measure interpolation.
    """
    cv = KFold(folds, shuffle=True, random_state=0)
    scoring = make_scorer(sum_squared_error)
    return cross_val_score(model, log.t[:, None], log.y, cv=cv, scoring=scoring).sum()


options = start(__doc__)
logs = load(options, "apache_2_0_36", "apache_2_0_39")
figure, axes = panels(len(logs), 5)
for (dataset, log), row in zip(logs.items(), axes, strict=True):
    laplace, average = laplace_factor(log.t, log.y), running_average(log.t, log.y)
    print(
        f"\n{dataset}: Laplace {laplace.statistic:.4f}, {laplace.verdict}; mean {average.verdict}"
    )
    TrendDisplay(laplace).plot(row[0]).ax_.set_title(dataset)
    TrendDisplay(average).plot(row[1])
    rows = {}
    for swarm in SWARMS:
        # The paper gives 100 iterations, but neither its population nor its box.
        box = {"a": (0, 200), "b": (0, 1)}
        model = GoelOkumoto(swarm, search_space="raw", bounds=box, random_state=0).fit(log.t, log.y)
        rows[swarm] = {**model.params_, "sse": sum_squared_error(log.y, model.predict(log.t))}
        for folds in (2,) if options.quick else (2, 10):
            rows[swarm][f"{folds}-fold sse"] = held_out_sse(model, log, folds)
        ConvergenceDisplay.from_estimator(model, name=swarm, ax=row[2]).ax_.set_yscale("log")
        FitDisplay.from_estimator(model, log.t, log.y, name=swarm, kind="interval", ax=row[3])
        FitDisplay.from_estimator(model, log.t, log.y, name=swarm, ax=row[4])
    show("Goel-Okumoto by each swarm", pd.DataFrame(rows).T.assign(paper_sse=PAPER.get(dataset)))
save(options, figure, "seven_swarms")
