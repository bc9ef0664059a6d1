"""A fitted failure process: all that the estimators' questions are answered from."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property, partial
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm._uncertainty import (
    Dispersion,
    PlausibleCurves,
    count_cdf,
    count_log_pmf,
    mixture_quantiles,
    pearson_dispersion,
    plausible_curves,
)
from sksrgm.fitting import Intervals, PoissonTimes, Sample, Solution, free_names

# A limiting curve is trusted for this many time spans; beyond, the search's bounds shape it.
REACH_OF_A_LIMIT = 1e3


class MeanValueFunction(ABC):
    """The expected failures over time: enough to tell when a target is met.

    Callers silence NumPy's warnings.
    """

    sample: Sample
    # A search along the function may take steps this many times as long as a curve needs.
    smoothness = 1

    @abstractmethod
    def mean(self, t: Array) -> Array:
        """Return m(t)."""

    @abstractmethod
    def intensity(self, t: Array) -> Array:
        """Return m'(t)."""

    def between(self, start: Array, stop: Array) -> Array:
        """Return the failures expected from `start` to `stop`."""
        return np.maximum(self.mean(stop) - self.mean(start), 0)

    def hazard(self, t: Array, mission: float | Array) -> Array:
        """Return minus the log of the chance of no failure from `t` to `t + mission`.

        For a Poisson process that is the failures expected, also where `t` dwarfs the mission.
        """
        by_intensity = mission * self.intensity(t + mission / 2)
        return np.where(mission < 1e-7 * t, by_intensity, self.between(t, t + mission))

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        """Return the function to plan with, and the time up to which it can be trusted."""
        return self, np.inf


class Process(MeanValueFunction):
    """A fit: its data, its mean value function, and the distribution of the failures to come."""

    kind = "counts"
    n_free: int

    @abstractmethod
    def remaining(self, t: Array) -> Array:
        """Return m(inf) - m(t)."""

    @abstractmethod
    def quantiles(self, t: Array, levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of the failures from the data's end to `t`."""

    @abstractmethod
    def curve_quantiles(self, t: Array, levels: Array, of: str) -> Array:
        """Return quantiles, shape (times, levels), of m(t) or, if `of` is "intensity", of m'(t)."""

    def at_start(self) -> float:
        """Return m(0): the failures that are there when the clock starts."""
        return 0.0

    def waiting_rate(self, t: Array) -> Array:
        """Return the intensity at `t` if nothing has failed since the end of the data."""
        return self.intensity(t)

    def chances(self, stop: float, count: float) -> tuple[float, float]:
        """Return P(X < count) and log P(X = count) for the failures X from the end to `stop`."""
        mean = self.between(np.array([self.sample.end]), np.array([stop]))
        fewer = count_cdf(np.array(count - 1), mean, 1)[0] if count > 0 else 0
        return fewer, count_log_pmf(count, mean, 1)[0]

    @cached_property
    def dispersion(self) -> Dispersion:
        """How the data scatters around the curve."""
        data = self.sample.intervals
        expected = self.between(data.edges[:-1], data.edges[1:])
        expected[0] += self.at_start()
        return pearson_dispersion(data.counts, expected, self.n_free)


class CurveProcess(Process):
    """One fitted curve."""

    def __init__(self, solution: Solution, params: dict[str, float] | None = None) -> None:
        self.solution, self.sample, self.curve = solution, solution.sample, solution.space.curve
        self.a, *self.values = (params or solution.params).values()
        self.n_free = len(free_names(solution.space.ranges))
        self.kind = "times" if isinstance(solution.space.loss, PoissonTimes) else "counts"

    def mean(self, t: Array) -> Array:
        """Return m(t)."""
        mean, end = self.a * self.curve.g(t, *self.values), self.sample.end
        if (rate := self.solution.highest_rate) is None:
            return mean
        at_end = self.a * self.curve.g(np.array([end]), *self.values)[0]
        return np.where(t > end, np.fmin(mean, at_end + rate * (t - end)), mean)

    def at_start(self) -> float:
        """Return m(0): the failures that are there when the clock starts."""
        # A user's formula may be 0 times infinity there.
        return float(np.fmax(self.mean(np.zeros(1))[0], 0))

    def intensity(self, t: Array) -> Array:
        """Return m'(t)."""
        intensity = np.exp(np.log(self.a) + self.curve.log_rate(t, *self.values))
        if (rate := self.solution.highest_rate) is None:
            return intensity
        return np.where(t >= self.sample.end, np.fmin(intensity, rate), intensity)

    def remaining(self, t: Array) -> Array:
        """Return m(inf) - m(t)."""
        total = self.a * self.curve.ceiling(*self.values)
        if self.solution.limit or not total < np.inf:
            return np.full(t.shape, np.inf)
        return np.maximum(total - self.mean(t), 0)

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        """Return the function to plan with, and the time up to which it can be trusted."""
        if not self.solution.limit:
            return self, np.inf
        limit, end = CurveProcess(self.solution, self.solution.limit), self.sample.end
        now, later = limit.intensity(np.array([end, 2 * end]))
        # An intensity that is still rising turns down only where the search box ends.
        return limit, end if later > 1.0001 * now else REACH_OF_A_LIMIT * end

    def quantiles(self, t: Array, levels: Array) -> Array:
        """Return quantiles, shape (times, levels), of the failures from the data's end to `t`."""
        means = partial(self.rise_quantiles, self._plausible, self.sample.end, t)
        return mixture_quantiles(means, self.dispersion.factor, levels)

    def curve_quantiles(self, t: Array, levels: Array, of: str) -> Array:
        """Return quantiles, shape (times, levels), of m(t) or, if `of` is "intensity", of m'(t)."""
        if of == "intensity":
            return self.intensity_quantiles(self._plausible, t, levels)
        return self._plausible.quantiles(partial(self.curve.g, t), levels)

    def rise_quantiles(
        self, curves: PlausibleCurves, start: float, t: Array, levels: Array
    ) -> Array:
        """Return the quantiles of m(t) - m(start) among `curves`."""

        def rise(*values: Any) -> Array:
            g = self.curve.g(np.append(start, t), *values)
            return g[..., 1:] - g[..., :1]

        return curves.quantiles(rise, levels)

    def intensity_quantiles(self, curves: PlausibleCurves, t: Array, levels: Array) -> Array:
        """Return the quantiles of m'(t) among `curves`."""
        return curves.quantiles(lambda *values: np.exp(self.curve.log_rate(t, *values)), levels)

    def plausible_given(self, data: Intervals, dispersion: float) -> PlausibleCurves:
        """Return the curves that `data` also allows."""
        return plausible_curves(self.solution, data, dispersion)

    @cached_property
    def _plausible(self) -> PlausibleCurves:
        return self.plausible_given(self.sample.intervals, self.dispersion.factor)

    def estimates(self) -> dict[str, float]:
        """Return the parameters, with 0 or inf for those that ran off to a limit of the search."""
        space, params = self.solution.space, dict(self.solution.params)
        on_limit = space.is_limit & (abs(space.encode(params)[:, None] - space.bounds) < 1e-9)
        for j, side in np.argwhere(on_limit):
            params[space.free[j].name] = space.ranges[space.free[j].name][side]
        if self.solution.limit and self.a > self.sample.y.max():
            params["a"] = space.ranges["a"][1]
        return params
