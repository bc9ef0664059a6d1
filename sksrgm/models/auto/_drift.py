"""Following a log bin by bin, with a curve whose level may drift and burst.

The rate is level(t) g'(t). The level's logarithm is a random walk, which lasts, plus a burst, which
dies away. A bin's count moves their sum to its most probable value, and the two share the change as
in the dynamic Poisson model of West, Harrison and Migon (1985). Time is in units of the log's span.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaln, wrightomega

from sksrgm._common import Array
from sksrgm.fitting import Intervals

_BINS = 48
# However long the log, these stay apart: a run of high counts says more than one large count.
_LAST_ROWS = 5
# The time in which a burst falls to 1/e of its size.
BURST_LIFE = 0.05
# A new build may lift a drifting level at a stroke: so often per span, with this variance.
_JUMPS, _JUMP_VARIANCE = 0.05, 4


def graded_bins(data: Intervals, exact: bool) -> Intervals:
    """Merge rows into bins that are finest at both ends; `exact` says that rows are failure times.

    The last bins must show a fresh surge, and the first a log that soon went quiet.
    """
    data = Intervals(data.edges / data.edges[-1], data.counts, data.weights)
    if exact or len(data.counts) > _BINS:
        cuts = np.sin(np.linspace(0, np.pi / 2, _BINS + 1)) ** 2
        data = data.merged(
            cuts if exact else np.union1d(cuts, data.edges[-1 - _LAST_ROWS :]), exact
        )
    return Intervals(data.edges, data.counts, np.ones(len(data.counts)))


@dataclass(frozen=True, eq=False)
class Track:
    """What each candidate knows of its log level. The last axes are (points, temperaments).

    `levels` is its value after each bin, `surprises` how far that bin moved it, and `pulls` how
    much of a later correction falls to the bin before. At the end of the data it has a `variance`.
    `burst` is the part of it that will pass: that takes `burst_share` of any error in the level,
    and has `burst_variance` besides. `evidence` is the log-probability of the counts, each given
    those before it.
    """

    levels: Array
    surprises: Array
    pulls: Array
    variance: Array
    burst: Array
    burst_share: Array
    burst_variance: Array
    evidence: Array

    def hindsight(self, point: Array, temperament: Array) -> Array:
        """Return some candidates' level in each bin, given all of the data."""
        smooth, pulls = self.levels[:, point, temperament], self.pulls[:, point, temperament]
        foreseen = smooth - self.surprises[:, point, temperament]
        for row in range(len(smooth) - 1, 0, -1):
            smooth[row - 1] += pulls[row] * (smooth[row] - foreseen[row])
        return np.exp(smooth)


def follow(data: Intervals, rises: Array, drift: Array, size: Array, dispersion: Array) -> Track:
    """Filter the counts under each column of g's `rises`, with each temperament.

    A temperament is a pace of `drift`, a `size` of bursts and a `dispersion` of counts.
    """
    counts, widths, rises = data.counts, np.diff(data.edges), rises[..., None]
    first = int((counts > 0).argmax())
    # The first failures set the level, so only their lateness is evidence.
    so_far = rises[: first + 1].sum(axis=0)
    evidence = np.log(rises[first] / so_far) * np.maximum(counts[first] / dispersion, 1)
    burst = np.zeros(evidence.shape)
    level = np.log(counts[first] / so_far) + burst
    # The variances of the level and of its burst, and their covariance.
    variance, of_burst, shared = 1 / (1 + counts[first] / dispersion), size**2, 0 * size
    levels = np.tile(level, (len(counts), 1, 1))
    surprises, pulls = np.zeros(levels.shape), np.ones(levels.shape)
    for row in range(first + 1, len(counts)):
        count, kept = counts[row], np.exp(-widths[row] / BURST_LIFE)
        lost, fresh = 1 - kept, (1 - kept**2) * size**2
        level, burst, carried = level - lost * burst, kept * burst, variance - lost * shared
        variance = carried - lost * (shared - lost * of_burst) + fresh + drift**2 * widths[row]
        shared, of_burst = kept * (shared - lost * of_burst) + fresh, kept**2 * of_burst + fresh

        due = np.exp(level) * rises[row]
        foreseen = _log_chance(count, due, variance, dispersion)
        if count:
            jumped = _log_chance_by_jump(count, due, widths[row], drift > 0)
            variance = variance + _JUMP_VARIANCE * expit(jumped - foreseen)
            foreseen = np.logaddexp(foreseen, jumped)
        evidence += foreseen

        # The most probable move d solves d = variance (count - due exp(d)) / dispersion.
        most, share = variance * count / dispersion, shared / variance
        surprises[row] = most - wrightomega(np.log(variance * due / dispersion) + most)
        gain, pulls[row] = 1 + most, carried / variance
        levels[row], burst = level + surprises[row], burst + share * surprises[row]
        of_burst = of_burst - share * shared * (1 - 1 / gain)
        level, variance, shared = levels[row], variance / gain, shared / gain
    share, evidence = shared / variance, np.where(np.isfinite(evidence), evidence, -np.inf)
    apart = np.maximum(of_burst - share * shared, 0)
    variance, share, apart, _ = np.broadcast_arrays(variance, share, apart, level)
    return Track(levels, surprises, pulls, variance, burst, share, apart, evidence)


def _log_chance(count: float, due: Array, variance: Array, dispersion: Array) -> Array:
    """Return a negative binomial count's log-probability, but for a term that all share."""
    excess = dispersion - 1 + due * variance + 1e-6
    shape = due * (1 + variance / 2) / excess + 1e-300
    none = -shape * np.log1p(excess)
    if not count:
        return none
    return none + gammaln(count + shape) - gammaln(shape) - count * np.log1p(1 / excess)


def _log_chance_by_jump(count: float, due: Array, width: float, may_jump: Array) -> Array:
    """Return the same for a level that jumped up within the bin, by a normal step of its log."""
    step = np.log((count + 0.5) / (due + 0.5))
    scale = _JUMPS * width / np.sqrt(2 * np.pi * _JUMP_VARIANCE) / (count + 0.5)
    chance = np.log(scale) + gammaln(count + 1) - step**2 / (2 * _JUMP_VARIANCE)
    return np.where(may_jump & (step > 0), chance, -np.inf)
