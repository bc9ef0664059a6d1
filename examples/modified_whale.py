"""
Modified whale and three stages
===============================

The modified whale paper: WOA against MWOA on three curves, and its three-stage model.
"""

import numpy as np
import pandas as pd
from _setup import beside, load, panels, published, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, MultiStage, PowerLaw
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import ModifiedWhale, Whale
from sksrgm.plotting import FitDisplay

options = start(__doc__)
paper = published("modified_whale", "dataset", "model")
logs = load(options, "tohma_109", "tohma_111", "tohma_46")
box = {"search_space": "raw", "bounds": {"a": (0, 2000), "b": (0, 1)}}
curves = {cls.__name__: cls(**box) for cls in (GoelOkumoto, PowerLaw, DelayedSShaped)}
iterations, n_runs = (50, 2) if options.quick else (1000, 30)
whales = {
    "woa": Whale(40, iterations),
    "woa per dimension": Whale(40, iterations, per_dimension=True),
    "mwoa": ModifiedWhale(40, iterations),
}
settings = {"n_runs": n_runs, "n_jobs": options.jobs, "random_state": 0}

# %%
# Table I: one curve
# ------------------
runs = compare_optimizers(curves, whales, logs, **settings).runs
means, spreads, bests = (
    runs.pivot_table("rmse", ["dataset", "model"], "optimizer", aggfunc=how, sort=False)
    for how in ("mean", "std", "min")
)
print(f"RMSE in {n_runs} runs of 40 whales and {iterations} iterations; the paper has 30 and 1000.")
show("Mean", beside(means.add_suffix(" mean"), paper.filter(like="mean")))
spreads = beside(spreads.add_suffix(" std"), paper.filter(like="std"))
show("Standard deviation", spreads)

figure, ((ax,),) = panels(1, 1)
figure.set_size_inches(8, 4)
cells = [f"{model} on {dataset}" for dataset, model in spreads.index]
for index, name in enumerate(whales):
    for column, style in ((f"{name} std", "o"), (f"paper {name} std", "x")):
        if column in spreads and spreads[column].notna().any():
            # Runs that agree in every digit would fall off a log scale.
            spread = np.maximum(spreads[column], 1e-16)
            ax.plot(spread, cells, style, color=f"C{index}", label=column.removesuffix(" std"))
ax.set(xscale="log", xlabel="Standard deviation of the RMSE")
ax.invert_yaxis()
figure.legend(loc="outside upper center", ncols=5, frameon=False)
save(options, figure, "modified_whale_spread")

# %%
# Table II: three stages
# ----------------------
# The paper does not say which run RMSE1 and RMSE2 come from. We take the best.
staged = {name: MultiStage(curve) for name, curve in curves.items()}
runs = compare_optimizers(staged, [whales["mwoa"]], logs, **settings).runs
by_cell = runs.groupby(["dataset", "model"], sort=False)["rmse"]
one = pd.DataFrame({"RMSE1": bests["mwoa"]})
three = pd.DataFrame({"RMSE2": by_cell.min(), "mean run": by_cell.mean()})

figure, axes = panels(len(logs), len(curves))
for row, (dataset, log) in zip(axes, logs.items(), strict=True):
    for ax, name in zip(row, curves, strict=True):
        for table, model, label in ((one, curves[name], name), (three, staged[name], "3 stages")):
            table.loc[(dataset, name), "optimum"] = model.fit(log.t, log.y).loss_ ** 0.5
            FitDisplay.from_estimator(model, log.t, log.y, name=label, ax=ax)
        ax.set_title(dataset)
show("One curve by MWOA", beside(one, paper[["RMSE1"]]))
show("Three stages by MWOA", beside(three, paper[["RMSE2"]]))
save(options, figure, "modified_whale")
