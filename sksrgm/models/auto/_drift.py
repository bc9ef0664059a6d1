"""Following a log bin by bin, with a curve whose level may drift.

The rate is level(t) g'(t), and the logarithm of the level is a random walk. A gamma distribution
stands for what is known of the level, as in the dynamic Poisson model of West, Harrison and
Migon (1985). Time is in units of the log's span.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaln

from sksrgm._common import Array
from sksrgm.fitting import Intervals

_BINS = 48


def even_bins(data: Intervals, exact: bool) -> Intervals:
    """Merge rows into bins of about equal length; `exact` says that rows are failure times."""
    data = Intervals(data.edges / data.edges[-1], data.counts, data.weights)
    if exact or len(data.counts) > _BINS:
        data = data.merged(np.linspace(0, 1, _BINS + 1), exact)
    return Intervals(data.edges, data.counts, np.ones(len(data.counts)))


@dataclass(frozen=True, eq=False)
class Track:
    """The level's mean and gamma shape after each bin, and how well each bin was predicted.

    Arrays have a column per candidate. `evidence` is the log-probability of the counts, each
    given those before it.
    """

    levels: Array
    shapes: Array
    evidence: Array


def follow(data: Intervals, rises: Array, drift: Array, dispersion: Array) -> Track:
    """Filter the counts under each candidate: a column of g's `rises`, a drift and a dispersion."""
    counts, widths = data.counts, np.diff(data.edges)
    first = int((counts > 0).argmax())
    # The first failures set the level, so only their lateness is evidence.
    so_far = rises[: first + 1].sum(axis=0)
    level, shape = counts[first] / so_far, 1 + counts[first] / dispersion
    evidence = np.log(rises[first] / so_far) * np.maximum(counts[first] / dispersion, 1)
    levels, shapes = np.tile(level, (len(counts), 1)), np.tile(shape, (len(counts), 1))
    for row in range(first + 1, len(counts)):
        count, vaguer = counts[row], 1 / (1 / shape + drift**2 * widths[row])
        # Drift widens the distribution and leaves the expected logarithm where it is.
        level = level * np.exp(digamma(shape) - digamma(vaguer)) * vaguer / shape
        mean = level * rises[row]
        excess = dispersion - 1 + mean / vaguer + 1e-6
        size = mean / excess + 1e-300
        evidence += gammaln(count + size) - gammaln(size)
        evidence -= size * np.log1p(excess) + count * np.log1p(1 / excess)
        shape = vaguer + count / dispersion
        level = shape / (vaguer / level + rises[row] / dispersion)
        levels[row], shapes[row] = level, shape
    return Track(levels, shapes, np.where(np.isfinite(evidence), evidence, -np.inf))


def hindsight(data: Intervals, levels: Array, shapes: Array, drift: Array) -> Array:
    """Return the level in each bin given all of the data: the Rauch-Tung-Striebel smoother."""
    smooth, widths = np.log(levels), np.diff(data.edges)
    for row in range(len(smooth) - 2, -1, -1):
        pull = 1 / (1 + shapes[row] * drift**2 * widths[row + 1])
        smooth[row] += pull * (smooth[row + 1] - smooth[row])
    return np.exp(smooth)
