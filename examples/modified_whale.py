"""The modified whale paper: WOA against MWOA, and the three-stage model."""

import pandas as pd
from _setup import load, panels, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, MultiStage, PowerLaw
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import ModifiedWhale, Whale
from sksrgm.plotting import FitDisplay

# RMSE from its tables I and II.
PAPER = pd.DataFrame(
    [
        ("tohma_109", "GoelOkumoto", 28.749, 28.702, 5.5842),
        ("tohma_109", "PowerLaw", 41.670, 41.336, 8.2670),
        ("tohma_109", "DelayedSShaped", 14.935, 14.902, 5.1660),
        ("tohma_111", "GoelOkumoto", 28.124, 28.102, 9.2153),
        ("tohma_111", "PowerLaw", 47.943, 47.687, 12.004),
        ("tohma_111", "DelayedSShaped", 18.055, 18.052, 8.7049),
        ("tohma_46", "GoelOkumoto", 12.281, 12.161, 6.4699),
        ("tohma_46", "PowerLaw", 12.451, 12.278, 8.6090),
        ("tohma_46", "DelayedSShaped", 18.604, 18.582, 4.5121),
    ],
    columns=["dataset", "model", "paper woa", "paper mwoa", "paper three stages"],
).set_index(["dataset", "model"])

options = start(__doc__)
logs = load(options, "tohma_109", "tohma_111", "tohma_46")
box = {"search_space": "raw", "bounds": {"a": (0, 2000), "b": (0, 1)}}
curves = {cls.__name__: cls(**box) for cls in (GoelOkumoto, PowerLaw, DelayedSShaped)}
iterations, n_runs = (100, 1) if options.quick else (1000, 30)
whales = [Whale(40, iterations), ModifiedWhale(40, iterations)]
settings = {"n_runs": n_runs, "n_jobs": options.jobs, "random_state": 0}

study = compare_optimizers(curves, whales, logs, **settings)
single = study.runs.pivot_table("rmse", ["dataset", "model"], "optimizer", sort=False)
show("Mean RMSE of one curve", single.join(PAPER[["paper woa", "paper mwoa"]]))

staged = {name: MultiStage(curve) for name, curve in curves.items()}
runs = compare_optimizers(staged, whales[1:], logs, **settings).runs
table = runs.groupby(["dataset", "model"], sort=False)["rmse"].agg(
    mwoa_mean="mean", mwoa_best="min"
)
figure, axes = panels(len(logs), len(curves))
for row, (dataset, log) in zip(axes, logs.items(), strict=True):
    for ax, name in zip(row, curves, strict=True):
        model = staged[name].fit(log.t, log.y)
        table.loc[(dataset, name), "exact"] = model.loss_**0.5
        FitDisplay.from_estimator(curves[name].fit(log.t, log.y), log.t, log.y, ax=ax)
        FitDisplay.from_estimator(model, log.t, log.y, name="Three stages", ax=ax)
        ax.set_title(dataset)
show("RMSE of three stages", table.join(PAPER["paper three stages"]))
save(options, figure, "modified_whale")
