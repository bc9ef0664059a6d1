"""The likelihood region of a fit, which gives the profile interval of any quantity at any time.

At the normal score z, that interval runs from the quantity's lowest to its highest value among the
curves whose deviance is at most z squared. Read at every z, its ends are the quantiles of a
confidence distribution (Schweder and Hjort 2016). One search finds the curves that are most extreme
at a few times, and these serve for the times in between.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from scipy.special import ndtri

from sksrgm._common import Array
from sksrgm.fitting import AutoSpace, PoissonCounts, log_increments

# The normal scores at which the ends are sought: closely spaced, and those of the usual levels.
_SCORES = np.array([0.02, 0.33, 0.675, 1, 1.282, 1.645, 1.96, 2.3, 2.576, 3.291, 4.5])
_SIGNED_SCORES = np.append(-_SCORES[::-1], _SCORES)
_SIDES = np.sign(_SIGNED_SCORES)[:, None]
# The times at which they are sought, in spans of the data from its start.
_WITHIN = np.array([0, 0.02, 0.08, 0.18, 0.3, 0.45, 0.62, 0.8, 1])
_BEYOND = np.array([1.001, 1.1, 1.3, 1.7, 2.5, 5, 30])
# A search gains nothing by taking a number of failures beyond these.
_FEWEST, _MOST = 1e-9, 1e18
_FIRST_GUESSES, _TRIALS, _GENERATIONS_PER_COORDINATE = 512, 256, 12
# A Poisson mean that is exp(u) times its estimate has the deviance 2 (exp(u) - 1 - u) per failure.
_LOG_FACTORS = np.sinh(np.linspace(-7, 4, 441))
_ROOT_DEVIANCES = np.sign(_LOG_FACTORS) * np.sqrt(2 * (np.expm1(_LOG_FACTORS) - _LOG_FACTORS))
# The exponential of this overflows, and that of its negative is 0.
_LARGEST_LOG = 800


class _Curves(NamedTuple):
    """Curves with a row each.

    All is at the best amplitude, whatever its bounds. `log_failures` has a column for each stretch
    of time in which the search looks for the fewest and the most failures.
    """

    x: Array
    losses: Array
    log_a: Array
    log_failures: Array

    def rows(self, chosen: Array) -> _Curves:
        return _Curves(*(column[chosen] for column in self))

    def joined(self, other: _Curves) -> _Curves:
        return _Curves(*map(np.concatenate, zip(self, other, strict=True)))


class LikelihoodRegion:
    """The curves that a Poisson likelihood, divided by `temperature`, cannot tell from its best.

    The seed of the search is fixed, so its answers repeat.
    """

    def __init__(self, space: AutoSpace, params: dict[str, float], temperature: float) -> None:
        self._space = type(space)(space.curve, space.loss, space.ranges | {"a": (0, np.inf)})
        self._loss, self._temperature = cast(PoissonCounts, space.loss), temperature
        self._count = self._loss.total / temperature
        self._log_a_range = np.log(space.ranges["a"])
        curves = self._search(space.encode(params))
        self._values, self._log_a = space.unpack(curves.x)[0], self._farthest_log_a(curves)

    def quantiles(self, quantity: Callable[..., Array], levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of `a` times `quantity` of the other values."""
        logs = np.log(np.maximum(quantity(*self._values), 0))
        scores, quantiles = ndtri(levels), np.empty((logs.shape[1], len(levels)))
        for row, of_curves in zip(quantiles, logs.T, strict=True):
            ends = _SIDES * np.fmax.reduce(_SIDES * (self._log_a + of_curves), 1, keepdims=True)
            ends = np.clip(ends[:, 0], -_LARGEST_LOG, _LARGEST_LOG)
            row[:] = np.exp(np.interp(scores, _SIGNED_SCORES, ends))
        return quantiles

    def _search(self, fit: Array) -> _Curves:
        """Find the extreme curves by differential evolution, in which only they survive."""
        rng = np.random.default_rng(0)
        curves = self._evaluated(self._first_guesses(fit, rng))
        for _ in range(_GENERATIONS_PER_COORDINATE * len(fit)):
            curves = self._extremes(curves)
            curves = curves.joined(self._evaluated(_trials(curves.x, rng)))
        return curves

    def _first_guesses(self, fit: Array, rng: np.random.Generator) -> Array:
        """Return the fit, points around it, and points from all over the typical ranges."""
        typical = np.array([p.typical_box for p in self._space.free])
        near, far = rng.normal(size=(2, _FIRST_GUESSES, len(fit)))
        near *= 10 ** rng.uniform(-3, 0, (_FIRST_GUESSES, 1))
        return np.vstack(
            (fit, fit + near, typical.mean(axis=1) + far * np.ptp(typical, axis=1) / 2)
        )

    def _evaluated(self, x: Array) -> _Curves:
        space, start, end = self._space, self._loss.edges[0], self._loss.end
        x = np.clip(x, space.low, space.high)
        losses, a = space.evaluate(x)
        edges = start + (end - start) * np.append(_WITHIN, _BEYOND)
        rises = np.exp(log_increments(space.curve, edges, *space.unpack(x)[0]))
        within, beyond = np.hsplit(rises, [len(_WITHIN) - 1])
        rises = np.hstack((within[:, :-1].cumsum(axis=1), within[:, 1:], beyond.cumsum(axis=1)))
        log_failures = np.log(np.clip(a[:, None] * rises, _FEWEST, _MOST))
        return _Curves(x, np.where(np.isfinite(losses), losses, np.inf), np.log(a), log_failures)

    def _farthest_log_a(self, curves: _Curves) -> Array:
        """Return log a at each signed score, shape (scores, curves); NaN for a curve outside it.

        A curve may spend on its amplitude whatever deviance its shape has left over.
        """
        forced = np.nan_to_num(np.clip(curves.log_a, *self._log_a_range) - curves.log_a)
        scaled = 2 * curves.losses / self._temperature
        within_bounds = scaled + 2 * self._count * (np.expm1(forced) - forced)
        highest = within_bounds.min() + _SIGNED_SCORES[:, None] ** 2
        root_deviances = _SIDES * np.sqrt((highest - scaled) / self._count)
        log_a = curves.log_a + np.interp(root_deviances, _ROOT_DEVIANCES, _LOG_FACTORS)
        return np.where(within_bounds <= highest, np.clip(log_a, *self._log_a_range), np.nan)

    def _extremes(self, curves: _Curves) -> _Curves:
        """Return the curves with the fewest or the most failures in some stretch, at some score."""
        reach = np.fmax(_SIDES * (self._farthest_log_a(curves) - curves.log_a), -np.inf)
        # In single precision, rounding does not choose between the curves of a level valley.
        lowering, raising = np.split(reach.astype(np.float32)[:, None], 2)
        logs = np.ascontiguousarray(curves.log_failures.T, np.float32)
        lowest = (lowering + np.fmax(-logs, -np.inf)).argmax(axis=-1)
        highest = (raising + np.fmax(logs, -np.inf)).argmax(axis=-1)
        return curves.rows(np.union1d(lowest, highest))


def _trials(x: Array, rng: np.random.Generator) -> Array:
    """Return points of `x` moved along the difference of two of them, with jitter of any size."""
    base, first, second = x[(rng.random((3, _TRIALS)) * len(x)).astype(int)]
    second = np.where(rng.random((_TRIALS, 1)) < 0.5, base, second)
    stride = rng.choice([-1, 1], (_TRIALS, 1)) * 10 ** rng.uniform(-1.5, 0.2, (_TRIALS, 1))
    jitter = 10 ** rng.uniform(-4, 0, (_TRIALS, 1)) * rng.normal(size=base.shape)
    # A coordinate without jitter can stay on a limit, where the extreme curves often lie.
    return base + stride * (first - second) + jitter * (rng.random(base.shape) < 0.5)
