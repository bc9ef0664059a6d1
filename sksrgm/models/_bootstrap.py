"""Refitting a model to data simulated from itself, through joblib."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np
from joblib import delayed, effective_n_jobs

from sksrgm._common import Seed, check_count, draw_seeds
from sksrgm._uncertainty import in_order, progress_bar
from sksrgm.fitting import Sample, samples_per_block
from sksrgm.models._process import Process
from sksrgm.models._simulate import simulate_counts, simulate_times

Result = TypeVar("Result")

_FIRST_BLOCK = 10


def in_tasks(count: int, n_rows: int, n_jobs: int | None, growing: bool = False) -> list[slice]:
    """Split `count` samples into blocks that fit in memory and keep every worker busy.

    If `growing`, they start small and double, so that a progress bar soon has something to show.
    """
    largest = min(samples_per_block(n_rows), -(-count // effective_n_jobs(n_jobs)))
    size, edges = _FIRST_BLOCK if growing else largest, [0]
    while edges[-1] < count:
        edges.append(edges[-1] + min(size, largest))
        size *= 2
    return [slice(first, last) for first, last in pairwise(edges)]


def bootstrap(
    process: Process,
    statistics: Callable[[list[Sample]], list[Result]],
    n_resamples: int,
    random_state: Seed,
    n_jobs: int | None,
    dispersion: float = 1.0,
) -> list[Result]:
    """Return the `statistics` of simulated logs, leaving out those too poor to be fitted."""
    check_count("n_resamples", n_resamples, 19)
    seeds = draw_seeds(random_state, n_resamples)
    results: list[Result] = []
    with progress_bar(n_resamples, "refit") as bar:
        rows = len(process.sample.t)
        blocks = [seeds[part] for part in in_tasks(n_resamples, rows, n_jobs, not bar.disable)]
        tasks = (delayed(_resample)(process, statistics, block, dispersion) for block in blocks)
        for found, block in zip(in_order(tasks, n_jobs), blocks, strict=True):
            results += found
            bar.update(len(block))
    if len(results) < n_resamples / 4:
        raise ValueError(
            "Most logs simulated from this model have too few failures to be fitted, so it "
            "cannot be bootstrapped. Collect more failures first."
        )
    return results


def _resample(
    process: Process,
    statistics: Callable[[list[Sample]], list[Result]],
    seeds: list[int],
    dispersion: float,
) -> list[Result]:
    rngs, rows = [np.random.default_rng(seed) for seed in seeds], process.sample
    with np.errstate(all="ignore"):
        if process.kind == "times":
            logs = simulate_times(process, rows.end, rngs)
            samples = [Sample(t, y, rows.weights[rows.t.searchsorted(t)]) for t, y in logs]
        else:
            totals = simulate_counts(process, rows.t, rngs, dispersion)
            samples = [rows.with_failures(y) for y in totals]
        usable = [s for s in samples if s.y[-1] > 0 and len(s.t) > process.n_free]
        return statistics(usable) if usable else []
