"""Refitting a model to data simulated from itself, through joblib."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed

from sksrgm._common import Seed, check_count, draw_seeds
from sksrgm.fitting import Sample
from sksrgm.models._process import Process
from sksrgm.models._simulate import simulate_counts, simulate_times

Result = TypeVar("Result")


def bootstrap(
    process: Process,
    statistic: Callable[[Sample], Result],
    n_resamples: int,
    random_state: Seed,
    n_jobs: int | None,
    dispersion: float = 1.0,
) -> list[Result]:
    """Return `statistic` of each simulated log, leaving out those too poor to be fitted."""
    check_count("n_resamples", n_resamples, 19)
    seeds = draw_seeds(random_state, n_resamples)
    outcomes = Parallel(n_jobs=n_jobs)(
        delayed(_resample)(process, statistic, seed, dispersion) for seed in seeds
    )
    results = [outcome for outcome in outcomes if outcome is not None]
    if len(results) < n_resamples / 4:
        raise ValueError(
            "Most logs simulated from this model have too few failures to be fitted, so it "
            "cannot be bootstrapped. Collect more failures first."
        )
    return results


def _resample(
    process: Process, statistic: Callable[[Sample], Result], seed: int, dispersion: float
) -> Result | None:
    rng, rows = np.random.default_rng(seed), process.sample
    with np.errstate(all="ignore"):
        if process.kind == "times":
            t, y = simulate_times(process, rows.end, rng)
            sample = Sample(t, y, rows.weights[rows.t.searchsorted(t)])
        else:
            sample = Sample(rows.t, simulate_counts(process, rows.t, rng, dispersion), rows.weights)
        return statistic(sample) if sample.y.any() and len(sample.t) > process.n_free else None
