"""
Grey wolf variants
==================

Sreedhar and Krishna Mohan (2019): four grey wolf variants on three curves, and a two-way ANOVA.
"""

from itertools import count

import pandas as pd
from _setup import beside, load, panels, published, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, Rayleigh
from sksrgm.model_selection import compare_optimizers, two_way_anova
from sksrgm.optimizers import OPTIMIZERS
from sksrgm.plotting import ConvergenceDisplay, FitDisplay

VARIANTS = ["gwo", "mgwo", "wgwo", "agwo"]

options = start(__doc__)
paper = published("grey_wolf_variants_rmse", "model", "dataset", "optimizer")
logs = load(options, "tohma_46", "tohma_109", "tohma_111")
curves = {cls.__name__: cls for cls in (GoelOkumoto, DelayedSShaped, Rayleigh)}
box = {"search_space": "raw", "bounds": {"a": (0, 1000), "b": (0, 1)}}
models = [curve(**box) for curve in curves.values()]
# igwo has the three changes that the paper proposes without trying them.
wolves = {name: OPTIMIZERS[name](30, 10) for name in [*VARIANTS, "igwo"]}
n_runs = 2 if options.quick else 10
study = compare_optimizers(models, wolves, logs, n_runs=n_runs, n_jobs=options.jobs, random_state=0)

# %%
# Tables I to III: RMSE
# ---------------------
cells = study.runs.groupby(["model", "dataset", "optimizer"], sort=False)
ours = cells["rmse"].agg(["mean", "std"])
show(f"RMSE in {n_runs} runs of 30 wolves and 10 iterations", beside(ours, paper))

# %%
# Figures 4 to 12: fitted and convergence curves
# ----------------------------------------------
# The paper does not say which run it draws. Each fitted curve here is the middle run's.
numbers = count(4)
for model, curve in curves.items():
    figure, axes = panels(len(logs), 2)
    for (left, right), (dataset, log) in zip(axes, logs.items(), strict=True):
        for name in VARIANTS:
            middle = cells.get_group((model, dataset, name)).sort_values("rmse").iloc[n_runs // 2]
            fitted = curve(fixed=middle["params"]).fit(log.t, log.y)
            FitDisplay.from_estimator(fitted, log.t, log.y, name=name, ax=left)
        rmse = {name: study.histories[dataset, model, name] ** 0.5 for name in VARIANTS}
        ConvergenceDisplay(rmse).plot(right)
        right.set(xscale="linear", ylabel="Best RMSE so far")
        left.set_title(f"Figure {next(numbers)}: {model} on {dataset}")
    save(options, figure, f"grey_wolf_variants_{model}")


# %%
# Tables IV and V: the analysis of variance
# -----------------------------------------
# Its cells are the mean RMSE of a variant on a curve, averaged over the three series.
def statistics(table):
    """Return the count, sum, mean and sample variance of each row, and then of each column."""
    return pd.concat([side.agg(["count", "sum", "mean", "var"]).T for side in (table.T, table)])


printed = published("grey_wolf_variants_statistics", "factor")
for whose, rmse in (("our", ours), ("the paper's", paper)):
    table = rmse.pivot_table("mean", "optimizer", "model").loc[VARIANTS, list(curves)]
    show(f"Table IV from {whose} means", beside(statistics(table), printed.drop(columns="count")))
    show(f"Table V from {whose} means", two_way_anova(table))
print("The paper prints F = 10.53 (p = 0.0084) for optimizers and 20.69 (0.0020) for models.")
