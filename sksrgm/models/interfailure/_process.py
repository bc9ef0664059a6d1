"""A fitted gap law: its past given the log, and its future from the failures seen."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from sksrgm._common import Array
from sksrgm._uncertainty import Posterior, order_statistics
from sksrgm.models._process import REACH_OF_A_LIMIT, CurveProcess, MeanValueFunction
from sksrgm.models._simulate import SequentialProcess
from sksrgm.models.interfailure._futures import MeanFuture, means_by_draw, simulate
from sksrgm.models.interfailure._gaps import GapLaw

_FUTURES_PER_DRAW = 3
# A band needs many futures of each draw, and so takes only one draw in so many.
_BAND_THINNING = 3


class GapProcess(CurveProcess, SequentialProcess):
    """Up to the end of the data, the rate given the failures before; from there on, its mean."""

    curve: GapLaw
    _future: MeanFuture | None = None

    def _joined(self, t: Array, past: Array, future: Callable[[Array], Array]) -> Array:
        """Return `past`, with `future` of the further time wherever `t` is after the data."""
        later, values = t > self.sample.end, np.array(past, dtype=float)
        if later.any():
            values[later] = future(t[later] - self.sample.end)
        return values

    def mean(self, t: Array) -> Array:
        """Return m(t), which reaches the failures found at the end of the data."""
        wear, found = self.curve.g(np.append(t, self.sample.end), *self.values), self.curve.found
        past = found * wear[:-1] / (wear[-1] or 1)
        return self._joined(t, past, lambda ahead: found + self._further(ahead))

    def intensity(self, t: Array) -> Array:
        """Return the failures expected per unit of time."""
        return self._joined(t, self.waiting_rate(t), self._later_intensity)

    def waiting_rate(self, t: Array) -> Array:
        """Return the intensity at `t` if nothing has failed since the end of the data."""
        return self.a * self.curve.rate(*self.curve.state(t), *self.values)

    def hazard(self, t: Array, mission: float | Array) -> Array:
        """Return minus the log of the chance of no failure from `t` to `t + mission`."""
        missions = np.broadcast_to(mission, t.shape)
        past = self.a * self.curve.further_wear(*self.curve.state(t), missions, *self.values)
        later = missions[t > self.sample.end]
        return self._joined(t, past, lambda ahead: self._later_hazard(ahead, later))

    def remaining(self, t: Array) -> Array:
        """Return the failures still to come."""
        total = np.inf if self.solution.limit else self.curve.most_failures(*self.values)
        return np.maximum(total - self.mean(t), 0) if total < np.inf else np.full(t.shape, total)

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        """Return the process to plan with, and the time up to which it can be trusted."""
        if not self.solution.limit:
            return self, np.inf
        return type(self)(self.solution, self.solution.limit), REACH_OF_A_LIMIT * self.sample.end

    @cached_property
    def _posterior(self) -> Posterior:
        # The gaps cannot be binned, and a future is simulated from a whole set of parameters.
        return Posterior(self.solution.space, self.solution.params, self.dispersion.factor)

    def quantiles(self, t: Array, levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of the failures from the data's end to `t`."""
        draws, dispersion = (self._posterior.a, *self._posterior.values), self.dispersion.factor
        a, *values = (np.repeat(v, _FUTURES_PER_DRAW, axis=0) if np.ndim(v) else v for v in draws)
        ahead, place = np.unique(t - self.sample.end, return_inverse=True)
        counts = self._counts(a, values, ahead)
        if dispersion > 1:
            # A gamma factor adds the variance that the log has beyond the model's.
            uniforms, excess = _stratified_uniforms(len(counts), 1), dispersion - 1
            counts = np.where(
                counts > 0, excess * gammaincinv(counts / excess, uniforms), 0
            ).round()
        return np.array([_central_quantiles(column, levels) for column in counts.T])[place]

    def curve_quantiles(self, t: Array, levels: Array, of: str) -> Array:
        """Return quantiles, shape (times, levels), of m(t) or, if `of` is "intensity", of m'(t)."""
        law, draws = self.curve, (self._posterior.a, *self._posterior.values)
        a, *values = (v[::_BAND_THINNING] if np.ndim(v) else v for v in draws)
        past, later = np.minimum(t, law.end), t > law.end
        curves = a * (
            law.g(past, *values) if of == "failures" else law.rate(*law.state(past), *values)
        )
        if later.any():
            ahead, place = np.unique(t[later] - law.end, return_inverse=True)
            further, rates = (means[:, place] for means in self._means_ahead(a, values, ahead))
            curves[:, later] = curves[:, later] + further if of == "failures" else rates
        return order_statistics(curves, levels)

    def gaps(self, numbers: Array, rng: np.random.Generator) -> Array:
        """Draw the gaps before the failures with these `numbers` in a new log."""
        law = self.curve
        lengths = law.unwear(rng.standard_exponential(len(numbers)) / self.a)
        possible = numbers <= law.most_failures(*self.values)
        return np.where(possible, lengths / law.pace(numbers, *self.values), np.inf)

    def _counts(self, a: Array, values: list[Any], ahead: Array) -> Array:
        return simulate(self.curve, a, values, len(a), ahead)[0]

    def _means_ahead(self, a: Array, values: list[Any], ahead: Array) -> tuple[Array, Array]:
        """Return the further failures and the intensity that each row of parameters expects."""
        return means_by_draw(self.curve, a, values, ahead)

    def _mean_future(self, ahead: Array) -> MeanFuture:
        if self._future is None or self._future.horizon < ahead.max():
            self._future = MeanFuture(self.curve, self.a, self.values, ahead.max())
        return self._future

    def _further(self, ahead: Array) -> Array:
        return self._mean_future(ahead).further(ahead)

    def _later_intensity(self, ahead: Array) -> Array:
        return self._mean_future(ahead).intensity(ahead)

    def _later_hazard(self, ahead: Array, missions: Array) -> Array:
        future, hazards = self._mean_future(ahead), np.zeros(len(ahead))
        for mission in np.unique(missions[missions > 0]):
            hazards[missions == mission] = future.hazard(ahead[missions == mission], mission)
        return hazards


class FaultCountProcess(GapProcess):
    """Each fault that is left shows at the same rate, so the future is binomial."""

    @property
    def _left(self) -> float:
        return self.values[0] - self.curve.found

    @property
    def _phi(self) -> float:
        return self.a / self.curve.a_unit

    def _counts(self, a: Array, values: list[Any], ahead: Array) -> Array:
        from scipy.stats import binom  # Slow to import.

        # Part of a fault is there with that chance.
        left = np.floor(values[0] - self.curve.found + _stratified_uniforms(len(a), 2))
        return binom.ppf(
            _stratified_uniforms(len(a), 3), left, -np.expm1(-a / self.curve.a_unit * ahead)
        )

    def _means_ahead(self, a: Array, values: list[Any], ahead: Array) -> tuple[Array, Array]:
        left, phi = values[0] - self.curve.found, a / self.curve.a_unit
        return -left * np.expm1(-phi * ahead), left * phi * np.exp(-phi * ahead)

    def _further(self, ahead: Array) -> Array:
        return -self._left * np.expm1(-self._phi * ahead)

    def _later_intensity(self, ahead: Array) -> Array:
        return self._left * self._phi * np.exp(-self._phi * ahead)

    def _later_hazard(self, ahead: Array, missions: Array) -> Array:
        return -self._left * np.log1p(np.exp(-self._phi * ahead) * np.expm1(-self._phi * missions))


def _stratified_uniforms(paths: int, seed: int) -> Array:
    """Return a column of evenly spread chances. A path keeps its own at every horizon."""
    return (np.random.default_rng(seed).permutation(paths)[:, None] + 0.5) / paths


def _central_quantiles(counts: Array, levels: Array) -> Array:
    """Return quantiles of simulated `counts`, with the ends by mid-p as in `AutoSRGM`."""
    values, sizes = np.unique(counts, return_counts=True)
    up_to = sizes.cumsum() / len(counts)
    middle, median = up_to - sizes / (2 * len(counts)), up_to.searchsorted(0.5)
    lower = np.minimum(middle.searchsorted(levels), median)
    upper = np.maximum(middle.searchsorted(levels, side="right") - 1, median)
    return values[np.select([levels < 0.5, levels > 0.5], [lower, upper], median)]
