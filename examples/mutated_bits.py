"""
Which bits are worth mutating
=============================

The modified genetic algorithm stores each parameter as a 32-bit float, and draws the bit to mutate
with weights. Its paper argues which bits matter, but prints neither measurements nor weights. This
measures each bit on the paper's two series, and compares our weights with uniform ones.
"""

import numpy as np
import pandas as pd
from _setup import panels, save, show, start
from scipy.stats import mannwhitneyu

from sksrgm import InflectionSShaped
from sksrgm.datasets import load_dataset
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import Genetic, ModifiedGenetic
from sksrgm.plotting import ConvergenceDisplay

BETA = 0.05
BOUNDS = {"a": (0, 200), "b": (0, 1)}
LOW, HIGH = np.transpose(list(BOUNDS.values()))
FIELDS = {"low fraction": 11, "high fraction": 12, "low exponent": 3, "high exponent": 5, "sign": 1}

options = start(__doc__)
logs = {name: load_dataset(name) for name in ("mga_1", "mga_2")}


# %%
# One flip
# --------
# We take candidates whose a and b are off the optimum by factors up to 2, 1.1 or 1.001, as early,
# midway and late in a search, and flip each bit of each parameter. A flip is of use if it stays
# in the box and closes at least a hundredth of the gap to the least RMSE.
def flipped(genes):
    """Return each row of (a, b) with one bit flipped, by bit, parameter and row."""
    masks = np.uint32(1) << np.arange(32, dtype=np.uint32)
    masks = masks[:, None, None, None] * np.eye(2, dtype=np.uint32)[:, None]
    return (genes.astype(np.float32).view(np.uint32) ^ masks).view(np.float32)


def rmse(genes, log):
    """Return the RMSE of each (a, b), or NaN outside the box."""
    inside = ((genes >= LOW) & (genes <= HIGH)).all(axis=-1, keepdims=True)
    a, b = np.split(np.where(inside, genes, np.nan).astype(float), 2, axis=-1)
    fitted = a * InflectionSShaped().g(log.t, b, BETA)
    return np.sqrt(np.mean((fitted - log.y) ** 2, axis=-1))


def effects(log, factor, size):
    """Return, by bit, the shares of flips that leave the box and are of use, and their size."""
    best = InflectionSShaped(fixed={"beta": BETA}).fit(log.t, log.y)
    optimum = np.array([best.params_[name] for name in BOUNDS])
    genes = optimum * factor ** np.random.default_rng(0).uniform(-1, 1, (size, 2))
    before = rmse(genes.astype(np.float32), log)
    change = pd.DataFrame((rmse(flipped(genes), log) - before).reshape(32, -1))
    gap = np.tile(before - best.loss_**0.5, 2)
    shares = {"outside": change.isna().mean(axis=1), "of use": (-change > gap / 100).mean(axis=1)}
    return pd.DataFrame({**shares, "change in RMSE": change.abs().mean(axis=1)})


size = 50 if options.quick else 2000
stages = {
    stage: sum(effects(log, factor, size) for log in logs.values()) / len(logs)
    for stage, factor in {"early": 2, "midway": 1.1, "late": 1.001}.items()
}
bits = pd.DataFrame({f"of use {stage}": table["of use"] for stage, table in stages.items()})
bits = stages["early"][["change in RMSE", "outside"]].join(bits)
bits["our weight"] = ModifiedGenetic._bit_weights / ModifiedGenetic._bit_weights.sum()
show("By bit, lowest first; the change and the share outside the box are the early ones", bits)
show(
    "Mean by field", bits.groupby(np.repeat(list(FIELDS), list(FIELDS.values())), sort=False).mean()
)

figure, ((left, right),) = panels(1, 2)
right.bar(bits.index, bits["our weight"], color="0.8", label="Our chance to draw it")
for stage, table in stages.items():
    left.plot(table["change in RMSE"], ".-", label=stage)
    right.plot(table["of use"], ".-")
left.set(xlabel="Bit", ylabel="Mean change in RMSE, within the box", yscale="log")
right.set(xlabel="Bit", ylabel="Share of flips that are of use", ylim=(0, 0.6))
for ax in (left, right):
    ax.legend(frameon=False, fontsize="small")
save(options, figure, "mutated_bits")


# %%
# Whole searches
# --------------
# The plain algorithm also lacks the surviving parent, so it cannot tell us what the weights do.
# A modified one with uniform weights can. In the raw space the genes are a and b, as in the paper;
# in the default space a is solved for, and the one gene places b on a log scale.
class UniformlyMutated(ModifiedGenetic):
    """The modified algorithm, with any bit as likely to be mutated as another."""

    _bit_weights = np.ones(32)


n_runs, generations = (2, 100) if options.quick else (30, 10_000)
kinds = {"our weights": ModifiedGenetic, "uniform weights": UniformlyMutated, "plain": Genetic}
optimizers = {name: kind(max_iter=generations) for name, kind in kinds.items()}
models = {
    "raw": InflectionSShaped(fixed={"beta": BETA}, search_space="raw", bounds=BOUNDS),
    "default": InflectionSShaped(fixed={"beta": BETA}),
}
study = compare_optimizers(
    models, optimizers, logs, n_runs=n_runs, n_jobs=options.jobs, random_state=0
)

rows, waits = {}, {}
for cell, runs in study.runs.groupby(["dataset", "model", "optimizer"], sort=False):
    least = (runs["loss"] - runs["gap"]).min()
    near = study.histories[cell] ** 0.5 <= 1.001 * least**0.5
    waits[cell] = np.where(near.any(axis=1), near.argmax(axis=1) + 1, np.inf)
    rows[cell] = {
        "mean rmse": runs["rmse"].mean(),
        "worst rmse": runs["rmse"].max(),
        "runs within 0.1%": near.any(axis=1).sum(),
        "median generations to it": np.quantile(waits[cell], 0.5, method="lower"),
        "p against ours": mannwhitneyu(waits[cell], waits[*cell[:2], "our weights"]).pvalue,
    }
show(f"{n_runs} runs of up to {generations} generations", pd.DataFrame(rows).T)

figure, axes = panels(len(models), len(logs))
for row, model in zip(axes, models, strict=True):
    for ax, dataset in zip(row, logs, strict=True):
        ConvergenceDisplay.from_study(study, dataset=dataset, model=model, ax=ax)
        ax.set(title=f"{dataset}, {model} space", xlabel="Generation", yscale="log")
save(options, figure, "mutated_bits_searches")
