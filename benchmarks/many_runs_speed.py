"""Thirty runs of a swarm through `fit`, on one core, against niapy's cost per evaluation."""

import numpy as np
from _peer_optimizers import with_niapy
from _timing import best_cpu_times

from sksrgm import GoelOkumoto
from sksrgm.datasets import fetch_dataset
from sksrgm.optimizers import OPTIMIZERS

DATA = fetch_dataset("tohma_111")
BOUNDS = {"a": (0, 2000), "b": (0, 1)}
RUNS, SIZE, BUDGET = 30, 40, 10_000


def squared_error(x):
    residuals = x[0] * -np.expm1(-x[1] * DATA.t) - DATA.y
    return residuals @ residuals


def bare_objective(points):
    """Return the same loss for many points in plain NumPy: the ceiling for any optimizer."""
    residuals = points[:, :1] * -np.expm1(-points[:, 1:] * DATA.t) - DATA.y
    return np.einsum("ij,ij->i", residuals, residuals)


def against_niapy(name):
    optimizer = OPTIMIZERS[name](SIZE, None, BUDGET)
    model = GoelOkumoto(optimizer, search_space="raw", bounds=BOUNDS, n_runs=RUNS, random_state=0)
    peer = with_niapy(name, squared_error, *zip(*BOUNDS.values(), strict=True), SIZE, BUDGET)
    blocks = np.random.default_rng(0).uniform((400, 0.02), (600, 0.04), (BUDGET // 250, 250, 2))
    ours, theirs, bare = best_cpu_times(
        lambda: model.fit(DATA.t, DATA.y), peer, lambda: [*map(bare_objective, blocks)], repeat=9
    )
    print(f"{name}: the objective alone is {theirs / bare:.1f}x as fast as niapy")
    ours, theirs = 1e6 * ours / model.runs_["n_evaluations"].sum(), 1e6 * theirs / BUDGET
    print(f"{name}: {ours:.2f} microseconds, niapy {theirs:.1f}, {theirs / ours:.1f}x")


if __name__ == "__main__":
    for name in ("gwo", "pso"):
        against_niapy(name)
