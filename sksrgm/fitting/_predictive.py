"""Quantiles of a count whose mean is itself uncertain."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import betainc, pdtr

from sksrgm._common import Array

_NODES = 256
# Beyond this a count is its mean to within rounding.
_LARGEST = 1e15


def count_cdf(counts: Array, means: Array, dispersion: float) -> Array:
    """Return P(X <= counts) for a Poisson or negative binomial X of variance dispersion * mean."""
    if dispersion <= 1:
        return pdtr(counts, means)
    return betainc(np.maximum(means / (dispersion - 1), 1e-300), counts + 1, 1 / dispersion)


def first_count_reaching(cdf: Callable[[Array], Array], levels: Array) -> Array:
    """Return the smallest whole numbers at which the rising `cdf` reaches `levels`, or inf."""
    below, above = np.full(levels.shape, -1.0), np.zeros(levels.shape)
    while (short := (cdf(above) < levels) & (above < _LARGEST)).any():
        below, above = np.where(short, above, below), np.where(short, 8 * above + 7, above)
    unbounded = above >= _LARGEST
    below = np.where(unbounded, above - 1, below)
    while (above - below > 1).any():
        middle = (below + above + 1) // 2
        reached = cdf(middle) >= levels
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    return np.where(unbounded, np.inf, above)


def mixture_quantiles(means: Array, dispersion: float, levels: Array) -> Array:
    """Return quantiles, shape (horizons, levels), from equally likely `means` (draws, horizons)."""
    means = np.sort(np.clip(np.nan_to_num(means, nan=np.inf), 0, 100 * _LARGEST), axis=0)
    # Evenly spaced order statistics stand for all the draws, and rise with the horizon as they do.
    nodes = means[((np.arange(_NODES) + 0.5) * len(means) / _NODES).astype(int), :, None]
    return first_count_reaching(
        lambda counts: count_cdf(counts, nodes, dispersion).mean(axis=0),
        np.broadcast_to(levels, (means.shape[1], len(levels))),
    )
