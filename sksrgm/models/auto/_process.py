"""The failure process that an ensemble's futures describe.

There are two clocks. `t` and `mission` are calendar time, in the log's own unit. A `horizon` is
working time after the end of the data, in spans: the data runs from -1 to 0. The futures are on
that clock, and `EnsembleProcess.horizon_at` converts to it.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator, make_interp_spline
from scipy.special import exprel, logsumexp, softmax

from sksrgm._common import Array
from sksrgm._uncertainty import central_quantiles, count_cdf, count_log_pmf
from sksrgm.fitting import Intervals, Sample
from sksrgm.models._process import MeanValueFunction, Process
from sksrgm.models.auto._ensemble import Ensemble
from sksrgm.models.auto._week import Week

# The chance from which the rate counts as clearly below its average, or clearly above.
_CLEAR = 0.9
# The chance from which it counts as known that fewer failures remain than were found.
_MOST_ARE_FOUND = 0.75
# An upper end beyond this many times the failures found is a guess and not a bound.
_MOST_REMAINING_MULTIPLE = 10
# So is an end of a planned date's interval beyond this many times the time tested.
_MOST_TIME_MULTIPLE = 10
# A period shorter than this share of the time at its start would be lost in rounding.
_RELATIVE_RESOLUTION = 1e-7
# So many missions are evaluated in all futures at once, which limits memory.
_BLOCK = 512


def _knot_after(knots: Array, horizon: Array) -> Array:
    """Return the index in `knots` of the end of the step that holds each `horizon`."""
    return np.minimum(knots.searchsorted(horizon, side="right"), len(knots) - 1)


def _median_curve(knots: Array, futures: Array) -> PchipInterpolator:
    """Return the futures' median as a function of the horizon.

    It is taken as the mean of the middle fifth, which is smooth enough to have a slope.
    """
    middle_fifth = np.sort(futures, axis=0)[2 * len(futures) // 5 : 3 * len(futures) // 5]
    return PchipInterpolator(knots, middle_fifth.mean(axis=0))


class Verdict(NamedTuple):
    """What the futures clearly show."""

    rate_has_fallen: bool  # The rate is below its average so far: reliability growth.
    rate_has_risen: bool
    is_bounded: bool  # It has fallen, and fewer failures remain than were found.


def _verdict(ensemble: Ensemble, growth_probability: float, n_failures: float) -> Verdict:
    # A verdict must also hold without a passing lull, and against the average of whole weeks.
    chances = growth_probability, float((ensemble.rates_without_lull < 1).mean())
    has_fallen = min(chances) >= _CLEAR
    most_are_found = (ensemble.remaining <= n_failures).mean() >= _MOST_ARE_FOUND
    return Verdict(
        rate_has_fallen=has_fallen,
        rate_has_risen=n_failures > 0 and max(chances) <= 1 - _CLEAR,
        is_bounded=bool(has_fallen and most_are_found),
    )


class _ConstantRateFromEnd(MeanValueFunction):
    """Goes on from the end of the data at the rate that another function has there."""

    def __init__(self, function: MeanValueFunction) -> None:
        self.sample, self._function = function.sample, function
        self._end = np.array([function.sample.end])

    def mean(self, t: Array) -> Array:
        return self._function.mean(self._end) + self.intensity(t) * (t - self._end)

    def intensity(self, t: Array) -> Array:
        return np.full(t.shape, self._function.intensity(self._end)[0])

    def hazard(self, t: Array, mission: float | Array) -> Array:
        return np.broadcast_to(self._function.hazard(self._end, mission), t.shape)


class _WorstCaseMissions(MeanValueFunction):
    """The process with each mission moved to the busiest days: a target must hold all week."""

    smoothness = 16

    def __init__(self, process: EnsembleProcess) -> None:
        self.sample, self._process = process.sample, process

    def mean(self, t: Array) -> Array:
        return self._process.mean(t)

    def intensity(self, t: Array) -> Array:
        return self._process.intensity(t)

    def hazard(self, t: Array, mission: float | Array) -> Array:
        process = self._process
        return process.mixture_hazard(process.horizon_at(t), process.longest_in_spans(mission))


class _QuantileFuture(MeanValueFunction):
    """The future whose intensity is, at each time, one quantile of all the futures'."""

    def __init__(self, process: EnsembleProcess, probability: float) -> None:
        self.sample, self._process = process.sample, process
        self._increments = np.quantile(np.diff(process.ensemble.futures), probability, axis=0)

    def expected_by(self, horizon: Array) -> Array:
        return np.interp(horizon, self._process.knots, np.append(0, self._increments.cumsum()))

    def mean(self, t: Array) -> Array:
        return self.expected_by(self._process.horizon_at(t))

    def intensity(self, t: Array) -> Array:
        knots = self._process.knots
        midpoints, rates = (knots[1:] + knots[:-1]) / 2, self._increments / np.diff(knots)
        return np.interp(self._process.horizon_at(t), midpoints, rates) / self._process.span

    def hazard(self, t: Array, mission: float | Array) -> Array:
        start = self._process.horizon_at(t)
        stop = start + self._process.longest_in_spans(mission)
        expected = self.expected_by(stop) - self.expected_by(start)
        return expected * self._process.hazard_per_failure.mean()

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        return self._process.planning_basis_of(self, _MOST_TIME_MULTIPLE)


class EnsembleProcess(Process):
    """A mixture of the ensemble's futures. Its m(t) is the smoothed past, then their median."""

    n_free = 2

    def __init__(
        self, sample: Sample, kind: str, week: Week, bins: Intervals, ensemble: Ensemble
    ) -> None:
        self.sample, self.kind, self.week, self.ensemble = sample, kind, week, ensemble
        self.bins, self.knots = bins, ensemble.horizons
        self.span = float(week.working_time(np.array(sample.end)))
        self.n_failures = bins.counts.sum()
        smoothed_totals = np.append(0, ensemble.smoothed_counts.cumsum())
        self._past = PchipInterpolator(bins.edges - 1, smoothed_totals)
        self._future = _median_curve(self.knots, ensemble.futures)
        # A negative binomial count of dispersion d has -log P(0) = mean log(d) / (d - 1).
        self.hazard_per_failure = 1 / exprel(np.log(ensemble.dispersions))
        average_rate = self.n_failures / sample.end
        self.growth_probability = self.chance_of_target(average_rate, mission=None, t=sample.end)
        self.verdict = _verdict(ensemble, self.growth_probability, self.n_failures)

    def horizon_at(self, t: Array) -> Array:
        """Return the working time from the end of the data to `t`, in spans."""
        return self.week.working_time(t) / self.span - 1

    def longest_in_spans(self, mission: float | Array) -> Array:
        """Return the working time of a mission on the busiest days, in spans."""
        return self.week.most_working_time(mission) / self.span

    def _curve(self, horizon: Array, derivative: int) -> Array:
        """Return m, or its derivative per span. Past the last knot, the rate there is held."""
        last = self.knots[-1]
        future = self._future(np.clip(horizon, 0, last), derivative)
        if derivative == 0:
            beyond_last = np.maximum(horizon - last, 0) * self._future(last, nu=1)
            future += self.n_failures + beyond_last
        past = self._past(np.minimum(horizon, 0), derivative)
        return np.maximum(np.where(horizon < 0, past, future), 0)

    def mean(self, t: Array) -> Array:
        return self._curve(self.horizon_at(t), derivative=0)

    def intensity(self, t: Array) -> Array:
        # With a working week, this is the rate over a whole week: a weekend meets no target.
        return self._curve(self.horizon_at(t), derivative=1) / self.span

    def remaining(self, t: Array) -> Array:
        total = (
            self.n_failures + self._future(self.knots[-1]) if self.verdict.is_bounded else np.inf
        )
        return np.maximum(total - self.mean(t), 0)

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        return self.planning_basis_of(_WorstCaseMissions(self), self.knots[-1])

    def planning_basis_of(
        self, future: MeanValueFunction, time_multiple: float
    ) -> tuple[MeanValueFunction, float]:
        """Return the function to plan with in place of `future`, and up to what time it holds.

        That is at most `time_multiple` times the time tested.
        """
        if self.verdict.rate_has_risen:
            # While the rate rises, not even today's can be counted on to last.
            return _ConstantRateFromEnd(future), self.sample.end
        reach = self.sample.end * time_multiple
        if self.verdict.rate_has_fallen:
            return future, reach
        # Without growth in the data, a falling rate is the prior's doing: no basis for a plan.
        return _ConstantRateFromEnd(future), reach

    def expected_by(self, horizon: Array) -> Array:
        """Return the failures from the end of the data on, shape (futures, horizons).

        Before the end they are negative, and the same in every future.
        """
        past = self._past(np.minimum(horizon, 0)) - self._past(0)
        horizon = np.maximum(horizon, 0)
        knots, knot = self.knots, _knot_after(self.knots, horizon)
        share = (horizon - knots[knot - 1]) / (knots[knot] - knots[knot - 1])
        before, after = self.ensemble.futures[:, knot - 1], self.ensemble.futures[:, knot]
        return past + before + share * (after - before)

    def _cumulative_hazards(self, start: Array, length: Array) -> Array:
        """Return minus the log of the chance of no failure, shape (futures, periods).

        Each period has a horizon as its `start`, and a `length` in spans.
        """
        # A period that would be lost in rounding takes its share of a longer one.
        longer = np.maximum(length, _RELATIVE_RESOLUTION * (1 + abs(start)))
        in_longer = self.expected_by(start + longer) - self.expected_by(start)
        expected = np.maximum(in_longer * (length / longer), 0)
        return expected * self.hazard_per_failure[:, None]

    def mixture_hazard(self, start: Array, length: Array) -> Array:
        """Return minus the log of the futures' mean chance of no failure in such periods."""
        start, length = np.broadcast_arrays(start, length)
        hazard = np.empty(start.size)
        for first in range(0, start.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            hazards = self._cumulative_hazards(start.flat[block], length.flat[block])
            # This is -log(mean(exp(-hazards))), in a form that keeps the digits of tiny hazards.
            least = hazards.min(axis=0)
            hazard[block] = least - np.log1p(np.expm1(least - hazards).mean(axis=0))
        return hazard.reshape(start.shape)

    def hazard(self, t: Array, mission: float | Array) -> Array:
        working_time = self.week.working_time(t + mission) - self.week.working_time(t)
        length = np.where(mission < _RELATIVE_RESOLUTION * t, mission, working_time)
        return self.mixture_hazard(self.horizon_at(t), length / self.span)

    def waiting_rate(self, t: Array) -> Array:
        horizon, instant = self.horizon_at(t), np.array(_RELATIVE_RESOLUTION)
        # By Bayes' rule, each future counts by its chance of no failure so far.
        weights = softmax(-self._cumulative_hazards(np.zeros(horizon.shape), horizon), axis=0)
        in_instant = (weights * self._cumulative_hazards(horizon, instant)).sum(axis=0)
        return in_instant / instant / self.span

    def chances(self, stop: float, count: float) -> tuple[float, float]:
        means = self.expected_by(self.horizon_at(np.array([stop])))
        dispersions = self.ensemble.dispersions
        groups = [(means[dispersions == one], one) for one in np.unique(dispersions)]
        fewer = 0.0
        if count > 0:
            fewer = sum(count_cdf(np.array(count - 1), *group).sum() for group in groups)
        log_pmfs = np.concatenate([count_log_pmf(count, *group) for group in groups])
        return fewer / len(means), logsumexp(log_pmfs) - np.log(len(means))

    def quantiles(self, t: Array, levels: Array) -> Array:
        return self.quantiles_between(np.array([self.sample.end]), t, levels)

    def quantiles_between(self, start: Array, stop: Array, levels: Array) -> Array:
        """Return quantiles, shape (periods, levels), of the failures in future periods."""
        first, last = (self.expected_by(np.maximum(self.horizon_at(t), 0)) for t in (start, stop))
        return central_quantiles(last - first, self.ensemble.dispersions, levels)

    @cached_property
    def _past_counts(self) -> Array:
        return self.ensemble.draw_past()

    def _past_totals(self, horizon: Array) -> Array:
        """Return each future's own m, shape (futures, horizons); after the data, its last value."""
        totals = np.pad(self._past_counts.cumsum(axis=1), [(0, 0), (1, 0)])
        return PchipInterpolator(self.bins.edges - 1, totals, axis=1)(np.minimum(horizon, 0))

    def _past_rates(self, horizon: Array) -> Array:
        """Return the same for m', on straight lines between the middles of the bins."""
        edges = self.bins.edges - 1
        knots = np.concatenate(([-1], (edges[1:] + edges[:-1]) / 2, [0]))
        rates = np.pad(self._past_counts / np.diff(edges) / self.span, [(0, 0), (1, 1)], "edge")
        return make_interp_spline(knots, rates, k=1, axis=1)(np.minimum(horizon, 0))

    def curve_quantiles(self, t: Array, levels: Array, of: str) -> Array:
        horizon = self.horizon_at(t)
        if of == "intensity":
            curves = np.where(horizon < 0, self._past_rates(horizon), self.rates(t))
            estimate = self.intensity(t)
        else:
            curves = self._past_totals(horizon) + self.expected_by(np.maximum(horizon, 0))
            estimate = self.mean(t)
        ends = np.quantile(curves, levels, axis=0).T
        # The estimate is a mean of the pasts, which a narrow band about their median may miss.
        estimate = estimate[:, None]
        return np.where(levels < 0.5, np.minimum(ends, estimate), np.maximum(ends, estimate))

    def rates(self, t: float | Array) -> Array:
        """Return each future's intensity at `t`. Every chance about the rate is a share of them."""
        horizon = np.maximum(self.horizon_at(np.array(t)), 0)
        knot, futures = _knot_after(self.knots, horizon), self.ensemble.futures
        per_span = (futures[:, knot] - futures[:, knot - 1]) / np.diff(self.knots)[knot - 1]
        return per_span / self.span

    def chance_of_target(self, target: float, mission: float | None, t: float) -> float:
        """Return the share of futures in which a target holds at `t`.

        The target is an intensity or, with a `mission`, a reliability.
        """
        if mission is None:
            return float((self.rates(t) <= target).mean())
        start = self.horizon_at(np.array([t]))
        hazards = self._cumulative_hazards(start, self.longest_in_spans(mission))
        return float((hazards <= -np.log(target)).mean())

    def quantile_future(self, probability: float) -> MeanValueFunction:
        """Return the future at a quantile of the rate, to see how far a planned date may move."""
        return _QuantileFuture(self, probability)

    def remaining_quantiles(self, levels: Array) -> Array:
        """Return quantiles of the number of failures that are still to come."""
        remaining = self.ensemble.remaining[:, None]
        (ends,) = central_quantiles(remaining, self.ensemble.dispersions, levels)
        is_a_guess = (levels > 0.5) & (ends > _MOST_REMAINING_MULTIPLE * self.n_failures)
        return np.where(is_a_guess, np.inf, ends)
