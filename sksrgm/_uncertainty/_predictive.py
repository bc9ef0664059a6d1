"""Quantiles of a count whose mean is itself uncertain."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betainc, gammaln, pdtr, xlogy

from sksrgm._common import Array

_NODES = 256
# Beyond this a count is its mean to within rounding.
_LARGEST = 1e15


def count_cdf(counts: Array, means: Array, dispersion: float) -> Array:
    """Return P(X <= counts) for a Poisson or negative binomial X of variance dispersion * mean."""
    if dispersion <= 1:
        return pdtr(counts, means)
    return betainc(np.maximum(means / (dispersion - 1), 1e-300), counts + 1, 1 / dispersion)


def count_log_pmf(count: float, means: Array, dispersion: float) -> Array:
    """Return log P(X = count) for the same X."""
    if dispersion <= 1:
        return xlogy(count, means) - means - gammaln(count + 1)
    size = np.maximum(means / (dispersion - 1), 1e-300)
    log_coefficient = gammaln(count + size) - gammaln(size) - gammaln(count + 1)
    return log_coefficient - size * np.log(dispersion) + count * np.log1p(-1 / dispersion)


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


def _nodes_of(means: Array, count: int) -> Array:
    """Return evenly spaced order statistics, which rise with the horizon as the draws do."""
    ranks = ((np.arange(count) + 0.5) * len(means) / count).astype(int)
    return np.sort(means, axis=0)[ranks, :, None]


def mixture_quantiles(
    mean_quantiles: Callable[[Array], Array], dispersion: float, levels: Array
) -> Array:
    """Return quantiles of the count, shape (horizons, levels), given those of its mean."""
    means = mean_quantiles((np.arange(_NODES) + 0.5) / _NODES).T
    nodes = np.clip(np.nan_to_num(means, nan=np.inf), 0, 100 * _LARGEST)[..., None]
    return first_count_reaching(
        lambda counts: count_cdf(counts, nodes, dispersion).mean(axis=0),
        np.broadcast_to(levels, (means.shape[1], len(levels))),
    )


def central_quantiles(means: Array, dispersions: Array, levels: Array) -> Array:
    """Return quantiles from equally likely `means` and `dispersions`, with the ends by mid-p.

    Ordinary quantiles round both ends outward, so an interval for a small count holds far more
    than its level. Counting half of an end's own probability makes it right on average.
    """
    stride = max(len(means) // _NODES, 1)
    groups = []
    for dispersion in np.unique(dispersions):
        group = np.minimum(means[dispersions == dispersion], 100 * _LARGEST)
        nodes = _nodes_of(group, math.ceil(len(group) / stride))
        groups.append((len(group) / len(means), nodes, dispersion))

    def cdf(counts: Array) -> Array:
        parts = (
            share * count_cdf(np.maximum(counts, 0), nodes, dispersion).mean(axis=0)
            for share, nodes, dispersion in groups
        )
        return np.where(counts < 0, 0, sum(parts))

    wanted = np.broadcast_to(np.append(0.5, levels), (means.shape[1], len(levels) + 1))
    plain = first_count_reaching(cdf, wanted)
    finite = np.minimum(plain, _LARGEST)
    mid_p = (cdf(finite) + cdf(finite - 1)) / 2
    median = plain[:, :1]
    lower = np.minimum(np.where(mid_p < wanted, plain + 1, plain), median)
    upper = np.maximum(np.where(mid_p > wanted, plain - 1, plain), median)
    return np.where(wanted < 0.5, lower, np.where(wanted > 0.5, upper, median))[:, 1:]
