"""Weighing steady and drifting curves by how well they predicted, and drawing their futures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax

from sksrgm._common import Array, roulette
from sksrgm.fitting import Curve, Intervals
from sksrgm.models.auto._cloud import Cloud
from sksrgm.models.auto._drift import follow
from sksrgm.models.auto._futures import AHEAD, DRAWS, Tuning, draw_start, level_paths

_DISPERSIONS = 5
# Steady, drifting and wild: the standard deviation of the log level's walk over one span, that of
# its bursts, and the prior share.
_DRIFTS, _BURSTS, _PACE_PRIOR = np.array([[0, 1.4, 6], [0, 0.3, 0.9], [0.33, 0.5, 0.17]])
# Prior odds of the recent rate against one drifting curve.
_RECENT_ODDS = 8
# Power on the evidence, since no member is the truth.
_TRUST = 0.6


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
    `falls` is its rate at the end of the data, but for a passing lull, over the log's average.
    """

    weights: Array
    past: Array
    futures: Array
    totals: Array
    dispersions: Array
    falls: Array


def weigh(clouds: list[Cloud], data: Intervals, span: float, tuning: Tuning) -> Ensemble:
    """Combine `clouds` and the constant rate on `data`, whose edges are in units of `span`."""
    clouds = [*clouds, Cloud(ConstantRate(), [], np.ones(1))]
    owner = np.repeat(np.arange(len(clouds)), [len(cloud.prior) for cloud in clouds])[:, None]
    pace = np.repeat(np.arange(len(_DRIFTS)), _DISPERSIONS)
    scatter = np.tile(np.geomspace(1, max(16, data.counts.mean()), _DISPERSIONS), len(_DRIFTS))
    drift, size, drifts, seen = _DRIFTS[pace], _BURSTS[pace], pace > 0, data.counts.sum()

    def rises(edges: Array) -> Array:
        return np.hstack([cloud.rises(edges * span) for cloud in clouds])

    past_rises = rises(data.edges)
    track = follow(data, past_rises, drift, size, scatter)
    shares = np.concatenate([cloud.prior for cloud in clouds])
    prior = np.outer(shares, _PACE_PRIOR[pace] / scatter)
    prior[-1, drifts] *= _RECENT_ODDS
    posterior = softmax(_TRUST * track.evidence + np.log(prior)).ravel()
    weights = np.bincount((2 * owner + drifts).ravel(), posterior).reshape(-1, 2)

    drawn = roulette(posterior, (np.arange(DRAWS) + 0.5) / DRAWS)
    point, temperament = np.unravel_index(drawn, prior.shape)
    past = track.hindsight(point, temperament) * past_rises[:, point]
    past = (past / past.sum(axis=0)).mean(axis=1) * seen
    start, next_rises = draw_start(track, point, temperament), rises(1 + AHEAD)[:, point]
    falls = np.exp(start.lasting) * next_rises[0] / AHEAD[1] / seen
    paths = level_paths(start, falls, drift[temperament], size[temperament], tuning)
    futures = np.vstack((np.zeros(DRAWS), np.minimum(paths * next_rises, 1e100).cumsum(axis=0))).T
    has_ceiling = np.concatenate([cloud.has_ceiling() for cloud in clouds])
    totals = np.where(has_ceiling[point] | drifts[temperament], futures[:, -1], np.inf)
    # A lull is no proof of growth, but a burst speaks against it.
    falls *= np.exp(np.maximum(track.burst[point, temperament], 0))
    return Ensemble(weights, past, futures, totals, scatter[temperament], falls)
