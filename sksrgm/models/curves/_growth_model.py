"""The base classes from which a curve becomes an estimator."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from sksrgm._common import Seed
from sksrgm._uncertainty import profile_intervals, standard_errors
from sksrgm.fitting import (
    AutoSpace,
    Curve,
    DistributionCurve,
    Ranges,
    Sample,
    Search,
    Solution,
    best_of,
    check_loss,
    free_names,
    narrowed_bounds,
    parameter_ranges,
    refit,
    solve,
    solve_many,
)
from sksrgm.models._parametric import ParametricSRGM, Uncertainty
from sksrgm.models._process import CurveProcess, Process
from sksrgm.models.curves._formula import check_declaration, check_formula, typical_values


def share_docstring(model: type, family: type) -> None:
    """Give a docstring that has only a formula and examples the arguments of its family."""
    if model.__doc__ and family.__doc__ and "Parameters\n" not in model.__doc__:
        shared = inspect.cleandoc(family.__doc__).partition("Parameters\n")[1:]
        own, heading, examples = inspect.cleandoc(model.__doc__).partition("Examples\n")
        model.__doc__ = f"{own.rstrip()}\n\n{''.join(shared)}\n\n{heading}{examples}"


class CurveEstimator(ParametricSRGM):
    """An estimator that fits one curve m(t) = a g(t)."""

    _process: CurveProcess
    _space_type: ClassVar[type[AutoSpace]] = AutoSpace
    _process_type: ClassVar[type[CurveProcess]] = CurveProcess

    def _fit_curve(
        self, curve: Curve, sample: Sample, settings: Any, ranges: Ranges
    ) -> tuple[list[str], str]:
        search, is_likelihood = Search.of(settings), check_loss(settings.loss)
        flaws = sample.check(len(free_names(ranges)), is_likelihood, curve)
        solution = solve(curve, sample, settings.loss, ranges, search, self._space_type)
        check_formula(curve, [list(solution.params.values())[1:]], sample.end)
        self._adopt(solution, search)
        flaws += narrowed_bounds(ranges, settings.bounds)
        # A raw search keeps to the bounds as they are given.
        if search.is_default or not search.raw:
            flaws += solution.space.cut_bounds(settings.bounds or ())
        return flaws, solution.message

    def _adopt(self, solution: Solution, search: Search) -> None:
        process = self._process_type(solution)
        self._record(process, search, solution.runs, solution.best, solution.status)
        for name in ("log_likelihood_", "aic_", "bic_"):
            self.__dict__.pop(name, None)
        if solution.space.loss.is_likelihood:
            counts = solution.sample.intervals.counts
            size = counts.sum() if process.kind == "times" else len(counts)
            self.log_likelihood_ = -self.loss_
            self.aic_ = 2 * self.loss_ + 2 * process.n_free
            self.bic_ = 2 * self.loss_ + process.n_free * float(np.log(max(size, 1)))

    def _record_fit(self) -> dict[str, Any]:
        return self._process.solution.record()

    def _refit(self, samples: list[Sample], with_verdict: bool) -> Sequence[CurveProcess]:
        solutions = refit(self._process.solution, samples, with_verdict=with_verdict)
        return [self._process_type(solution) for solution in solutions]

    def _uncertainty(
        self, coverage: float, dispersion: float, n_resamples: int, with_mtbf: bool
    ) -> Uncertainty:
        solution = self._process.solution
        if not solution.space.loss.is_likelihood:
            return super()._uncertainty(coverage, dispersion, n_resamples, with_mtbf)
        errors = standard_errors(solution, dispersion)
        intervals = profile_intervals(solution, coverage, dispersion, with_mtbf)
        return {name: (errors[name], *ends) for name, ends in intervals.items()}


class GrowthModel(Curve, CurveEstimator):
    """Base class of the growth curves m(t) = a g(t).

    A subclass declares ``parameters``, a tuple of `sksrgm.fitting.Parameter`, and
    ``g(self, t, *values)``. It may add ``log_rate`` (log g') and ``ceiling`` (g at infinity),
    which are otherwise found numerically. Values arrive as numbers or as columns, so plain NumPy
    arithmetic evaluates a whole population. A g that falls, or starts below 0, is refused;
    g(0) > 0 stands for failures that are there when the clock starts.

    Parameters
    ----------
    optimizer : None, str, optimizer or callable, default=None
        None is deterministic and needs no start values. A short name such as ``"gwo"``, an
        object from `sksrgm.optimizers`, or a function of ``(func, bounds)`` such as
        ``scipy.optimize.dual_annealing``, gives that optimizer's own answer.
    loss : str, default="squared_error"
        ``"squared_error"`` or ``"absolute_error"`` of the cumulative failures, or the likelihood
        ``"poisson_counts"`` (rows end intervals) or ``"poisson_times"`` (rows are failures).
    bounds : dict, optional
        ``{"a": (0, 2000)}``, in natural units; None leaves an end open. A bound that the curve
        cannot take is refused, or for a positive parameter raised to 0 with a warning. One beyond
        the parameter's declared limits is cut to them, also with a warning.
    fixed : dict, optional
        ``{"b": 0.05}``. With every parameter fixed, `fit` only evaluates the loss.
    search_space : {"auto", "raw"}, default="auto"
        Auto solves ``a`` in closed form and searches the rest on a log scale in units of the
        time span. Raw searches every parameter linearly between its bounds, as the papers do;
        missing bounds come from the data. ``optimizer=None`` finds the same optimum for both.
    polish : bool, default=False
        Refine each run's answer locally.
    n_runs : int, default=1
        Independent runs; the best is kept.
    n_jobs : int, optional
        joblib workers for the runs and the bootstrap. Results do not depend on it.
    random_state : int, numpy generator or None, default=None
        Seeds the runs.
    time_column : int or str, optional
        Index or name of the time column, where X has several.

    Attributes
    ----------
    params_ : dict
        ``a`` and the curve's own parameters.
    loss_ : float
        Mean squared error, mean absolute error or negative log-likelihood.
    status_ : str
        ``"ok"``, ``"on a bound"``, ``"no finite optimum"`` or ``"stopped short"``. All but the
        first come with a ``ConvergenceWarning``.
    converged_ : bool
        Whether the fit is a finite optimum within its bounds: one of the first two.
    optimizer_ : optimizer
        The optimizer that was used.
    n_iter_, n_evaluations_ : int
        Effort of the run that was kept.
    history_ : ndarray
        Its best loss after each iteration.
    runs_ : pandas.DataFrame
        A row per run.
    log_likelihood_, aic_, bic_ : float
        With a Poisson loss only. The criteria count the free parameters, ``a`` included; BIC's
        sample size is the number of intervals for counts and of failures for times.
    n_features_in_ : int
        Number of columns of X.
    feature_names_in_ : ndarray
        Their names, if X had any.
    """

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        share_docstring(cls, GrowthModel)

    def __init__(
        self,
        optimizer: Any = None,
        *,
        loss: str = "squared_error",
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        fixed: Mapping[str, float] | None = None,
        search_space: str = "auto",
        polish: bool = False,
        n_runs: int = 1,
        n_jobs: int | None = None,
        random_state: Seed = None,
        time_column: int | str | None = None,
    ) -> None:
        self.optimizer = optimizer
        self.loss = loss
        self.bounds = bounds
        self.fixed = fixed
        self.search_space = search_space
        self.polish = polish
        self.n_runs = n_runs
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.time_column = time_column

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        return self._fit_curve(self, sample, self, parameter_ranges(self, self.bounds, self.fixed))

    def _fit_each(self, samples: Sequence[Sample]) -> list[Process] | None:
        if self.optimizer is not None or type(self).predict is not GrowthModel.predict:
            return None
        Search.of(self)
        ranges = parameter_ranges(self, self.bounds, self.fixed)
        n_free, is_likelihood = len(free_names(ranges)), check_loss(self.loss)
        for sample in samples:
            sample.check(n_free, is_likelihood, self)
        self._check_formulas(samples[0].end)
        solutions = solve_many(self, samples, self.loss, ranges, with_verdict=False)
        for solution in solutions:
            if n_free:
                best_of(solution.runs)
            check_formula(self, [list(solution.params.values())[1:]], solution.sample.end)
        return [CurveProcess(solution) for solution in solutions]

    def _check_formulas(self, span: float) -> None:
        check_declaration(self, span)
        check_formula(self, typical_values(self, span), span)

    def _restore_fit(self, record: dict[str, Any]) -> None:
        self._process = CurveProcess(Solution.restored(record, self))


class DistributionModel(DistributionCurve, GrowthModel):
    """Base class of the curves whose g is a distribution function, so that ``a`` is the total.

    A subclass declares ``parameters``, ``log_survival`` (log(1 - g)) and ``log_rate`` (the log
    density). That keeps the likelihood accurate far into both tails.
    """
