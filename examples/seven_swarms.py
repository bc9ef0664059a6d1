"""
Seven swarms
============

Shatnawi (2023): seven swarms on two Apache releases, with trend tests and k-fold validation.
"""

import numpy as np
import pandas as pd
from _setup import beside, load, panels, published, save, show, start
from sklearn.base import clone
from sklearn.model_selection import RepeatedKFold

from sksrgm import GoelOkumoto
from sksrgm.metrics import sum_squared_error
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import Whale
from sksrgm.plotting import ConvergenceDisplay, FitDisplay, TrendDisplay
from sksrgm.trend import laplace_factor, running_average

SWARMS = ["fa", "sso", "abc", "gwo", "pso", "mfo", "woa"]
# The paper gives 100 iterations, but neither its population nor its box.
BOX = {"search_space": "raw", "bounds": {"a": (0, 200), "b": (0, 1)}}

options = start(__doc__)
logs = load(options, "apache_2_0_36", "apache_2_0_39")
swarms = {name: name for name in SWARMS} | {"woa per dimension": Whale(per_dimension=True)}
models = {name: GoelOkumoto(swarm, **BOX, random_state=0) for name, swarm in swarms.items()}

# %%
# Tables 2 and 5: the fits
# ------------------------
# Our least-squares and likelihood fits each stand beside the row that the paper calls MLE.
exact = {"least squares": GoelOkumoto(), "likelihood": GoelOkumoto(loss="poisson_counts")}
rows = {}
figure, axes = panels(3, len(logs))
for (dataset, log), (top, middle, bottom) in zip(logs.items(), axes.T, strict=True):
    for name, model in (exact | models).items():
        fitted = model.fit(log.t, log.y).predict(log.t)
        rows[dataset, name] = {**model.params_, "sse": sum_squared_error(log.y, fitted)}
    for name, model in models.items():
        FitDisplay.from_estimator(model, log.t, log.y, name=name, ax=top)
        FitDisplay.from_estimator(model, log.t, log.y, name=name, kind="interval", ax=middle)
        ConvergenceDisplay.from_estimator(model, name=name, ax=bottom).ax_.set_yscale("log")
    top.set_title(dataset)
paper = published("seven_swarms_fits", "dataset", "method")
mle = paper.xs("MLE", level="method", drop_level=False)
paper = pd.concat([paper, *(mle.rename({"MLE": name}) for name in exact)])
show("Goel-Okumoto, from one run of each swarm", beside(pd.DataFrame(rows).T, paper))
save(options, figure, "seven_swarms")

# %%
# The trend tests
# ---------------
figure, axes = panels(2, len(logs))
for (dataset, log), (top, bottom) in zip(logs.items(), axes.T, strict=True):
    laplace, average = laplace_factor(log.t, log.y), running_average(log.t, log.y)
    print(f"{dataset}: Laplace {laplace.statistic:.4f}, {laplace.verdict}; mean {average.verdict}")
    TrendDisplay(laplace).plot(top).ax_.set_title(dataset)
    TrendDisplay(average).plot(bottom)
save(options, figure, "seven_swarms_trends")

# %%
# Two readings of the whale algorithm
# -----------------------------------
# A and C can be drawn once per whale, which is the default, or once per dimension.
whales = {name: swarms[name] for name in ("woa", "woa per dimension")}
n_runs = 2 if options.quick else 30
study = compare_optimizers(
    GoelOkumoto(**BOX), whales, logs, n_runs=n_runs, n_jobs=options.jobs, random_state=0
)
runs = study.runs.assign(
    sse=lambda runs: runs["loss"] * [len(logs[name].t) for name in runs["dataset"]],
    excess=lambda runs: runs["gap"] / (runs["loss"] - runs["gap"]),
)
cells = runs.groupby(["dataset", "optimizer"], sort=False)
table = cells["sse"].agg(["min", "median", "max"])
table["within 0.1% of the optimum"] = cells["excess"].agg(lambda excess: (excess < 1e-3).sum())
show(f"SSE in {n_runs} runs", table)

figure, (axes,) = panels(1, len(logs))
for ax, dataset in zip(axes, logs, strict=True):
    for name in whales:
        sse = cells.get_group((dataset, name))["sse"]
        ax.plot(np.arange(1, n_runs + 1), np.sort(sse), ".-", label=name)
    ax.set(title=dataset, xlabel="Runs, from best to worst", ylabel="SSE")
    ax.legend(frameon=False)
save(options, figure, "seven_swarms_whales")


# %%
# Tables 3, 4, 6 and 7: cross-validation
# --------------------------------------
# The paper does not give its folds. Shuffled ones, as here, measure interpolation. Our a and b are
# means over the folds, and the held-out SSE is their sum. The picture shows where least squares
# puts a and b for many different folds, and where the published values lie among them.
def fold_fits(model, log, folds, repeats=1):
    """Return a row per fold: a and b from the other rows, and the SSE on its own."""
    fits = []
    for train, test in RepeatedKFold(n_splits=folds, n_repeats=repeats, random_state=0).split(
        log.t
    ):
        fitted = clone(model).fit(log.t[train], log.y[train])
        sse = sum_squared_error(log.y[test], fitted.predict(log.t[test]))
        fits.append({**fitted.params_, "held-out sse": sse})
    return pd.DataFrame(fits)


paper = published("seven_swarms_folds", "dataset", "folds", "method").sort_index()
splits, n_fits = ((2,), 10) if options.quick else ((2, 10), 200)
rows, ranges = {}, {}
figure, (axes,) = panels(1, len(logs))
for ax, (dataset, log) in zip(axes, logs.items(), strict=True):
    for folds, colour in zip(splits, ("C0", "C1"), strict=False):
        for name, model in models.items():
            fits = fold_fits(model, log, folds)
            rows[dataset, folds, name] = fits.agg({"a": "mean", "b": "mean", "held-out sse": "sum"})
        cloud = fold_fits(GoelOkumoto(), log, folds, n_fits // folds)
        ranges[dataset, folds] = cloud[["a", "b"]].agg(["min", "max"]).unstack()
        ax.plot("a", "b", ".", data=cloud, color=colour, alpha=0.3, label=f"{folds} folds")
        if (dataset, folds) in paper.index:
            style = {"color": colour, "markeredgecolor": "black", "label": f"Paper, {folds} folds"}
            ax.plot("a", "b", "D", data=paper.loc[dataset, folds], zorder=3, **style)
    ax.set(title=dataset, xlabel="a", ylabel="b")
    ax.legend(frameon=False, fontsize="small")
show("Cross-validation", beside(pd.DataFrame(rows).T, paper))
show(f"Least squares in {n_fits} folds", pd.DataFrame(ranges).T)
save(options, figure, "seven_swarms_folds")
