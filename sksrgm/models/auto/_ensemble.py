"""Weighing steady and drifting curves by how well they predicted, and drawing their futures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincinv, softmax

from sksrgm._common import Array, roulette
from sksrgm.fitting import Curve, Intervals
from sksrgm.models.auto._cloud import Cloud
from sksrgm.models.auto._drift import follow, hindsight

# Time after the end of the data, in spans, at which futures are drawn.
AHEAD = np.append(0, np.geomspace(1e-3, 1e3, 128))

_DRAWS = 2048
_DISPERSIONS = 5
# Steady, drifting and fast-drifting: multiples of `Tuning.drift`, and their prior shares.
_DRIFTS, _DRIFT_PRIOR = np.array([0, 1, 4]), np.array([0.5, 0.47, 0.03])
# Prior odds of the recent rate against one drifting curve.
_RECENT_ODDS = 4
# Power on the evidence, since no member is the truth.
_TRUST = 0.5
# Standard deviation of the fade's logarithm: testing may stop short, or go on for years.
_FADE_SPREAD = 1.3


@dataclass(frozen=True)
class Tuning:
    """The constants that ``benchmarks/tune_auto.py`` chooses on real data."""

    drift: float = 1.0  # Standard deviation of the log level after one span.
    carry: float = 0.2  # Share of the drift that goes on after the data ends.
    fade: float = 0.7  # Median fall of a drifting log level per span after the data ends.


class ConstantRate(Curve):
    """g(t) = t. With a drifting level, it is the recent rate."""

    def g(self, t: Array) -> Array:
        return t

    def ceiling(self) -> Any:
        return np.inf


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Equally likely futures, a row each, and the members behind them.

    `weights` has a row per cloud, the constant rate last, and columns for steady and drifting.
    `past` is the failures expected in each bin. `futures` is the further failures expected up to
    each time in `AHEAD`, and `totals` is all that each future holds: inf if it goes on for ever.
    """

    weights: Array
    past: Array
    futures: Array
    totals: Array
    dispersions: Array


def weigh(clouds: list[Cloud], data: Intervals, span: float, tuning: Tuning) -> Ensemble:
    """Combine `clouds` and the constant rate on `data`, whose edges are in units of `span`."""
    clouds = [*clouds, Cloud(ConstantRate(), [], np.ones(1))]
    owner = np.repeat(np.arange(len(clouds)), [len(cloud.prior) for cloud in clouds])
    scatters = np.geomspace(1, max(16, data.counts.mean()), _DISPERSIONS)
    point, pace, scatter = np.indices((len(owner), len(_DRIFTS), len(scatters))).reshape(3, -1)
    drift, drifts = tuning.drift * _DRIFTS[pace], pace > 0

    def rises(edges: Array) -> Array:
        return np.hstack([cloud.rises(edges * span) for cloud in clouds])

    past_rises = rises(data.edges)[:, point]
    track = follow(data, past_rises, drift, scatters[scatter])
    prior = np.concatenate([cloud.prior for cloud in clouds])[point] * _DRIFT_PRIOR[pace]
    prior[drifts & (owner[point] == len(clouds) - 1)] *= _RECENT_ODDS
    posterior = softmax(_TRUST * track.evidence + np.log(prior / scatters[scatter]))
    weights = np.bincount(2 * owner[point] + drifts, posterior).reshape(-1, 2)

    drawn = roulette(posterior, (np.arange(_DRAWS) + 0.5) / _DRAWS)
    levels, shapes = track.levels[:, drawn], track.shapes[:, drawn]
    past = hindsight(data, levels, shapes, drift[drawn]) * past_rises[:, drawn]
    past = (past / past.sum(axis=0)).mean(axis=1) * data.counts.sum()
    paths = _level_paths(levels[-1], shapes[-1], drift[drawn], tuning)
    steps = np.minimum(paths * rises(1 + AHEAD)[:, point[drawn]], 1e100)
    futures = np.vstack((np.zeros(_DRAWS), steps.cumsum(axis=0))).T
    has_ceiling = np.concatenate([cloud.has_ceiling() for cloud in clouds])[point]
    totals = np.where((has_ceiling | drifts)[drawn], futures[:, -1], np.inf)
    return Ensemble(weights, past, futures, totals, scatters[scatter[drawn]])


def _level_paths(level: Array, shape: Array, drift: Array, tuning: Tuning) -> Array:
    """Return each draw's level between the times in `AHEAD`. The seed is fixed."""
    rng, middles = np.random.default_rng(0), (AHEAD[1:] + AHEAD[:-1])[:, None] / 2
    # Steps of the golden ratio spread neighbouring draws evenly over the level's distribution.
    spots = np.arange(1, len(level) + 1) * (np.sqrt(5) - 1) / 2 % 1
    now = level * gammaincinv(shape, spots) / shape
    steps = rng.normal(size=(len(middles), len(level)))
    walk = (steps * np.sqrt(np.diff(middles, axis=0, prepend=0))).cumsum(axis=0)
    fade = tuning.fade * rng.lognormal(0, _FADE_SPREAD, len(level)) * (drift > 0)
    return now * np.exp(tuning.carry * drift * walk - fade * middles)
