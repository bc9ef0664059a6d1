"""Draws of a curve's parameters from their posterior under a weak prior."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

from sksrgm._common import Array, roulette
from sksrgm.fitting import AutoSpace, PoissonCounts
from sksrgm.optimizers import call_objective

_WALKERS, _BURN_IN, _KEPT, _THINNING = 256, 40, 6, 5


class Posterior:
    """Draws of `a` and the other `values`, as columns, under a Poisson likelihood.

    The log-likelihood is divided by `temperature`. The prior is normal over each parameter's
    typical range, and 1 / a. The seed is fixed, so the draws repeat.
    """

    def __init__(self, space: AutoSpace, params: dict[str, float], temperature: float) -> None:
        rng = np.random.default_rng(0)
        points = _metropolis(space, space.encode(params), temperature, rng)
        # With no free shape parameter, all points share one amplitude.
        amplitudes = space.evaluate(points if space.free else points[:1])[1]
        effective_count = max(float(cast(PoissonCounts, space.loss).total) / temperature, 0.5)
        amplitudes = amplitudes * rng.gamma(effective_count, 1 / effective_count, len(points))
        self.a = np.clip(amplitudes, *space.ranges["a"])[:, None]
        self.values = space.unpack(points)[0]

    def quantiles(self, quantity: Callable[..., Array], levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of `a` times `quantity` of the other values."""
        return order_statistics(self.a * quantity(*self.values), levels)


def order_statistics(draws: Array, levels: Array) -> Array:
    """Return quantiles, shape (times, levels), of `draws` with a column for each time."""
    return np.sort(draws, axis=0)[(levels * len(draws)).astype(int)].T


def _metropolis(
    space: AutoSpace, fit: Array, temperature: float, rng: np.random.Generator
) -> Array:
    """Sample by differential-evolution Metropolis (ter Braak 2006), all walkers at once."""
    if not space.free:
        return np.empty((_WALKERS * _KEPT, 0))
    typical = np.array([p.typical_box for p in space.free])
    centre, spread = typical.mean(axis=1), np.ptp(typical, axis=1) / 2

    def neg_log_likelihood(points: Array) -> Array:
        inside = np.clip(points, space.low, space.high)
        losses = call_objective(space, inside) / temperature
        return np.where((inside == points).all(axis=1), losses, np.inf)

    def neg_log_prior(points: Array) -> Array:
        return (((points - centre) / spread) ** 2).sum(axis=1) / 2

    # Draws from the prior let the walkers leave a fit that lies far out on a plateau.
    pool = np.vstack((fit, centre + spread * rng.normal(size=(4 * _WALKERS, len(fit)))))
    losses = neg_log_likelihood(pool)
    chosen = roulette(np.exp(losses.min() - losses), rng.random(_WALKERS))
    x, neg_log_posterior = pool[chosen], losses[chosen] + neg_log_prior(pool[chosen])
    kept = []
    for step in range(_BURN_IN + _KEPT * _THINNING):
        first, second = rng.integers(_WALKERS, size=(2, _WALKERS))
        # The paper's scale, times a random share.
        stride = 2.38 / np.sqrt(2 * len(fit)) * rng.random((_WALKERS, 1))
        jitter = 10 ** rng.uniform(-4, 0, (_WALKERS, 1)) * rng.normal(size=x.shape)
        trials = x + stride * (x[first] - x[second]) + jitter
        proposed = neg_log_likelihood(trials) + neg_log_prior(trials)
        # The Metropolis rule: minus the log of a uniform draw is exponential.
        accepted = proposed - neg_log_posterior < rng.exponential(size=_WALKERS)
        x = np.where(accepted[:, None], trials, x)
        neg_log_posterior = np.where(accepted, proposed, neg_log_posterior)
        if step >= _BURN_IN and step % _THINNING == 0:
            kept.append(x)
    return np.concatenate(kept)
