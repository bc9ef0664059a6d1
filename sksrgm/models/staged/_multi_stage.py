"""The staged model: separate parameters between breaks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone

from sksrgm._common import Array, Seed, check_count
from sksrgm._uncertainty import PlausibleCurves, mixture_quantiles
from sksrgm.fitting import (
    NO_OPTIMUM,
    OK,
    ON_BOUND,
    STOPPED_SHORT,
    Intervals,
    Sample,
    Search,
    Solution,
    best_of,
    check_loss,
    free_names,
    make_loss,
    narrowed_bounds,
    parameter_ranges,
    stopped_short,
)
from sksrgm.models._parametric import ParametricSRGM
from sksrgm.models._process import CurveProcess, MeanValueFunction, Process
from sksrgm.models.curves import GrowthModel
from sksrgm.models.staged._stages import StagedProblem, staged_params
from sksrgm.models.staged._wrapping import base_curve, merged_settings, time_column_of_either


class StagedProcess(Process):
    """A curve per stage; the last one goes on into the future."""

    def __init__(self, problem: StagedProblem, stages: list[Solution]) -> None:
        self.problem, self.sample = problem, problem.sample
        self.stages = [CurveProcess(stage) for stage in stages]
        self.breaks = np.array([stage.sample.end for stage in stages[:-1]])
        self.n_free = sum(stage.n_free for stage in self.stages) + len(self.breaks)
        self._plausible: dict[CurveProcess, PlausibleCurves] = {}

    def _by_stage(self, t: Array, quantity: Callable[[Process, Array], Array]) -> Array:
        stage_of, values = self.breaks.searchsorted(t), np.empty(t.shape)
        for index, stage in enumerate(self.stages):
            values[stage_of == index] = quantity(stage, t[stage_of == index])
        return values

    def mean(self, t: Array) -> Array:
        return self._by_stage(t, lambda stage, times: stage.mean(times))

    def at_start(self) -> float:
        return self.stages[0].at_start()

    def intensity(self, t: Array) -> Array:
        return self._by_stage(t, lambda stage, times: stage.intensity(times))

    def remaining(self, t: Array) -> Array:
        return np.maximum(self.stages[-1].remaining(np.zeros(1)) - self.mean(t), 0)

    def planning_basis(self) -> tuple[MeanValueFunction, float]:
        limit, reach = self.stages[-1].planning_basis()
        return self if limit is self.stages[-1] else limit, reach

    def quantiles(self, t: Array, levels: Array) -> Array:
        last = self.stages[-1]
        means = partial(last.rise_quantiles, self._plausible_in(last), self.sample.end, t)
        return mixture_quantiles(means, self.dispersion.factor, levels)

    def curve_quantiles(self, t: Array, levels: Array, of: str) -> Array:
        if of == "failures":
            return self._mean_quantiles(t, levels)
        stage_of, quantiles = self.breaks.searchsorted(t), np.empty((len(t), len(levels)))
        for index in np.unique(stage_of):
            stage, rows = self.stages[index], stage_of == index
            quantiles[rows] = stage.intensity_quantiles(self._plausible_in(stage), t[rows], levels)
        return quantiles

    def _mean_quantiles(self, t: Array, levels: Array) -> Array:
        """Return quantiles of m(t). The stages' rises are independent, so their variances add."""
        first, sides = self.stages[0], np.sign(levels - 0.5)
        stops = np.minimum(t[:, None], [*self.breaks, np.inf]).T
        quantiles = self._plausible_in(first).quantiles(partial(first.curve.g, stops[0]), levels)
        distances = [quantiles - first.mean(stops[0])[:, None]]
        for stage, start, stop in zip(self.stages[1:], self.breaks, stops[1:], strict=True):
            until = np.maximum(stop, start)
            quantiles = stage.rise_quantiles(self._plausible_in(stage), start, until, levels)
            distances.append(quantiles - stage.between(np.full(len(t), start), until)[:, None])
        distance = np.linalg.norm(np.maximum(sides * distances, 0), axis=0)
        return np.maximum(self.mean(t)[:, None] + sides * distance, 0)

    def _plausible_in(self, stage: CurveProcess) -> PlausibleCurves:
        """Return the curves that the failures within one stage also allow."""
        if stage not in self._plausible:
            data, index = self.sample.intervals, self.stages.index(stage)
            first, last = data.edges.searchsorted([0, *self.breaks, self.sample.end])[index:][:2]
            rows = slice(first, last)
            own = Intervals(data.edges[first : last + 1], data.counts[rows], data.weights[rows])
            self._plausible[stage] = stage.plausible_given(own, self.dispersion.factor)
        return self._plausible[stage]

    def estimates(self) -> dict[str, float]:
        """Return the parameters, with 0 or inf for those that ran off."""
        return staged_params([stage.estimates() for stage in self.stages], list(self.breaks))


class MultiStage(ParametricSRGM):
    """The three-stage model of the modified whale paper, over any curve and number of stages.

    Each stage has its own parameters and is evaluated at absolute time. A stage ends at an
    observed time and includes it. The curve may jump at a break, so it describes the past well
    but has no likelihood; forecasts rest on the last stage alone. See also `ChangePoint`.

    Parameters
    ----------
    estimator : GrowthModel, optional
        The curve of every stage; `GoelOkumoto` by default.
    n_stages : int, default=3
        Number of stages.
    optimizer : None, str or optimizer, default=None
        None finds the best breaks by dynamic programming. An optimizer searches all parameters
        and breaks at once, as the paper does.
    min_stage_size : int, optional
        Fewest rows in a stage, tied times counting once. By default one more than the curve has
        free parameters.
    loss, bounds, fixed, search_space, polish, n_runs, n_jobs, random_state, time_column
        See `GrowthModel`. Any that is None, like `optimizer`, is taken from `estimator`.
        ``bounds`` and ``fixed`` name the curve's parameters and hold in every stage.

    Attributes
    ----------
    breakpoints_ : ndarray of shape (n_stages - 1,)
        The last time of each stage but the last.
    stages_ : list of GrowthModel
        The fitted curve of each stage.
    params_ : dict
        ``a_1``, ``b_1``, ``a_2``, ..., then ``break_1``, ...
    loss_, status_, converged_, optimizer_, n_iter_, n_evaluations_, history_, runs_
        See `GrowthModel`. The status is the worst of the stages'.

    Examples
    --------
    >>> from sksrgm import DelayedSShaped, MultiStage
    >>> from sksrgm.datasets import load_dataset
    >>> model = MultiStage(DelayedSShaped()).fit(*load_dataset("printer_1", return_X_y=True))
    >>> len(model.stages_), len(model.breakpoints_)
    (3, 2)
    """

    _process: StagedProcess

    def __init__(
        self,
        estimator: GrowthModel | None = None,
        n_stages: int = 3,
        optimizer: Any = None,
        *,
        min_stage_size: int | None = None,
        loss: str | None = None,
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        fixed: Mapping[str, float] | None = None,
        search_space: str | None = None,
        polish: bool | None = None,
        n_runs: int | None = None,
        n_jobs: int | None = None,
        random_state: Seed = None,
        time_column: int | str | None = None,
    ) -> None:
        self.estimator, self.optimizer, self.loss = estimator, optimizer, loss
        self.bounds, self.fixed, self.search_space = bounds, fixed, search_space
        self.polish, self.n_runs, self.n_jobs = polish, n_runs, n_jobs
        self.random_state, self.time_column = random_state, time_column
        self.n_stages, self.min_stage_size = n_stages, min_stage_size

    def _time_column(self) -> int | str | None:
        return time_column_of_either(self)

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        base = base_curve(self.estimator)
        settings = merged_settings(self, base)
        search = Search.of(settings)
        problem, flaws = self._pose(base, sample, settings)
        stages, optimum = problem.solve_outright()
        runs = [optimum] * search.n_runs
        if not search.is_default:
            stages, runs = problem.solve_jointly(search)
        if search.is_default or not search.raw:
            flaws += stages[-1].space.cut_bounds(settings.bounds or ())
        best = best_of(runs)
        status, verdict = _worst_of(stages)
        if best.loss - optimum.loss > make_loss(problem.loss, sample).tolerance(optimum.loss):
            status, verdict = STOPPED_SHORT, stopped_short(best.loss, optimum.loss)
        process = StagedProcess(problem, stages)
        self._record(process, search, runs, best, status)
        self.breakpoints_ = process.breaks.copy()
        template = clone(base).set_params(**vars(settings) | {"time_column": None})
        self.stages_ = [clone(template) for _ in stages]
        for estimator, stage in zip(self.stages_, stages, strict=True):
            estimator._adopt(stage, search)
            estimator.n_features_in_ = 1
        return flaws, verdict

    def _pose(
        self, base: GrowthModel, sample: Sample, settings: Any
    ) -> tuple[StagedProblem, list[str]]:
        if check_loss(settings.loss):
            raise ValueError(
                f"MultiStage cannot use loss={settings.loss!r}: its curve may jump at a break, so "
                "it has no likelihood. Use ChangePoint, or a least-squares loss."
            )
        ranges = parameter_ranges(base, settings.bounds, settings.fixed)
        n_free, n_stages = len(free_names(ranges)), self.n_stages
        size = max(n_free + 1, 2) if self.min_stage_size is None else self.min_stage_size
        check_count("n_stages", n_stages)
        check_count("min_stage_size", size, max(n_free, 2))
        if len(sample.t) < n_stages * size:
            raise ValueError(
                f"Too few rows: {len(sample.t)} sample(s) cannot fill {n_stages} stages of {size}. "
                "Give more rows, or lower n_stages or min_stage_size."
            )
        flaws, distinct = sample.check(n_free, False, base), len(sample.stops)
        flaws += narrowed_bounds(ranges, settings.bounds)
        if distinct < n_stages * size:
            n_stages, size = max(distinct // size, 1), min(size, distinct)
            flaws.append(
                f"The rows have only {distinct} distinct times, so {n_stages} stage(s) were "
                f"fitted, not {self.n_stages}. Give more times, or lower n_stages."
            )
        return StagedProblem(base, sample, settings.loss, ranges, n_stages, size), flaws

    def _refit(self, samples: list[Sample], with_verdict: bool) -> list[StagedProcess]:
        problem = self._process.problem
        return [
            StagedProcess(replace(problem, sample=sample), stages)
            for sample, stages in zip(samples, problem.refit(samples, with_verdict), strict=True)
        ]

    def _record_fit(self) -> dict[str, Any]:
        problem, stages = self._process.problem, self._process.stages
        record = {"rows": problem.sample.rows, "base": problem.curve, "min_size": problem.min_size}
        return record | {"stages": [stage.solution.record() for stage in stages]}

    def _restore_fit(self, record: dict[str, Any]) -> None:
        base, sample = record["base"], Sample(*record["rows"])
        stages = [Solution.restored(stage, base) for stage in record["stages"]]
        loss, ranges = stages[0].space.loss.name, stages[0].space.ranges
        problem = StagedProblem(base, sample, loss, ranges, len(stages), record["min_size"])
        self._process = StagedProcess(problem, stages)


def _worst_of(stages: list[Solution]) -> tuple[str, str]:
    for status in (NO_OPTIMUM, STOPPED_SHORT, ON_BOUND):
        if stages[-1].status == status:
            return status, f"stage {len(stages)}, the last, {stages[-1].message}"
        for number, stage in enumerate(stages, 1):
            if stage.status == status:
                return status, (
                    f"stage {number} ended with the status '{status}', so do not read much into "
                    "its parameters. Forecasts rest on the last stage and are not affected. "
                    "Another curve may suit that stage better."
                )
    return OK, ""
