"""Sreedhar and Krishna Mohan (2019): four grey wolf variants, and a two-way ANOVA."""

import pandas as pd
from _setup import load, panels, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, Rayleigh
from sksrgm.model_selection import compare_optimizers, two_way_anova
from sksrgm.optimizers import OPTIMIZERS
from sksrgm.plotting import ConvergenceDisplay

# Mean RMSE from its tables I to III.
PAPER = pd.DataFrame(
    [
        ("tohma_46", "GoelOkumoto", 13.33, 12.742, 22.672, 12.707),
        ("tohma_46", "DelayedSShaped", 18.71429, 18.74718, 20.28043, 19.24769),
        ("tohma_46", "Rayleigh", 24.4336, 24.4896, 27.0462, 24.7045),
        ("tohma_109", "GoelOkumoto", 29.232, 30.339, 37.77, 29.479),
        ("tohma_109", "DelayedSShaped", 15.086, 15.584, 20.532, 17.007),
        ("tohma_109", "Rayleigh", 18.4854, 18.7802, 32.8741, 20.2614),
        ("tohma_111", "GoelOkumoto", 28.149, 28.285, 36.613, 28.993),
        ("tohma_111", "DelayedSShaped", 18.13501, 18.29722, 21.71793, 19.86942),
        ("tohma_111", "Rayleigh", 24.3503, 24.5559, 37.9985, 26.4445),
    ],
    columns=["dataset", "model", "gwo", "mgwo", "wgwo", "agwo"],
).set_index(["dataset", "model"])

options = start(__doc__)
logs = load(options, "tohma_46", "tohma_109", "tohma_111")
box = {"search_space": "raw", "bounds": {"a": (0, 1000), "b": (0, 1)}}
curves = [GoelOkumoto(**box), DelayedSShaped(**box), Rayleigh(**box)]
# igwo has the three changes that the paper proposes without trying them.
wolves = {name: OPTIMIZERS[name](30, 10) for name in [*PAPER, "igwo"]}
n_runs = 2 if options.quick else 10
study = compare_optimizers(curves, wolves, logs, n_runs=n_runs, n_jobs=options.jobs, random_state=0)

means, spreads = (
    study.runs.pivot_table("rmse", ["dataset", "model"], "optimizer", aggfunc=how, sort=False)
    for how in ("mean", "std")
)
show("Mean RMSE, 30 wolves and 10 iterations", means.join(PAPER.add_prefix("paper ")))
show("Standard deviation", spreads)
for title, table in (("our", means[list(PAPER)]), ("the paper's", PAPER)):
    by_model = table.groupby("model").mean().rename_axis(columns="optimizer").T
    show(f"ANOVA of {title} means", two_way_anova(by_model))
print("The paper prints F = 10.53 (p = 0.0084) for optimizers and 20.69 (0.0020) for models.")

figure, axes = panels(len(logs), len(curves))
for ax, (dataset, model) in zip(axes.flat, means.index, strict=True):
    ConvergenceDisplay.from_study(study, dataset=dataset, model=model, ax=ax)
    ax.set(title=f"{model} on {dataset}", yscale="log")
save(options, figure, "grey_wolf_variants")
