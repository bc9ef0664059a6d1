"""What the estimators of the gaps between failures share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from sksrgm._common import Seed, check_choice
from sksrgm._uncertainty import profile_intervals, standard_errors
from sksrgm.fitting import (
    NO_OPTIMUM,
    OK,
    ON_BOUND,
    Parameter,
    Ranges,
    Run,
    Sample,
    Search,
    Solution,
    best_of,
    declared_ranges,
    free_names,
    solve,
    solve_many,
)
from sksrgm.models._parametric import Uncertainty
from sksrgm.models._process import Process
from sksrgm.models._rows import Rows
from sksrgm.models.curves import CurveEstimator, share_docstring
from sksrgm.models.interfailure._gaps import GapLaw
from sksrgm.models.interfailure._process import GapProcess
from sksrgm.optimizers import GridNewton

_LOSS = "poisson_times"
# Each failure costs time and memory, so their number must stay in step with the rows given.
_MOST_WITHOUT_A_ROW = 10_000

_NEEDS_TIMES = (
    "{} needs the time of each failure, since its rate steps down at each one, but {}. For "
    "counts in intervals, use a curve such as GoelOkumoto(loss='poisson_counts'), or AutoSRGM."
)
_NO_GROWTH = (
    "has no finite optimum on this data: the gaps between failures do not grow. predict follows "
    "the limit, a rate that never falls, as far as any bounds allow, and remaining_failures() is "
    "inf. Test for longer, or try other models with compare_models."
)
_DEGENERATE = (
    "has no finite optimum on this data: the gaps grow, but parameters run off to 0 or infinity, "
    "as when the gaps scatter no more than exponential ones. predict and forecast follow that "
    "limit, but the parameters mean nothing on their own. Try a model with fewer parameters."
)


class InterfailureModel(CurveEstimator):
    """Base class of the models of the gaps between failures.

    Parameters
    ----------
    optimizer : None, str or optimizer, default=None
        None is deterministic and needs no start values.
    loss : {"poisson_times"}, default="poisson_times"
        The likelihood of exact failure times, with quiet time at the end as a censored gap. It can
        be compared with a curve's. Counts are refused.
    bounds, fixed, search_space, polish, n_runs, n_jobs, random_state, time_column
        See `GrowthModel`.

    Attributes
    ----------
    params_, loss_, status_, converged_, optimizer_, n_iter_, n_evaluations_, history_, runs_
        See `GrowthModel`; likewise ``log_likelihood_``, ``aic_`` and ``bic_``.

    Notes
    -----
    Within the data, `intensity` and `reliability` are those given the failures up to then, and
    `predict` sums that intensity. Later they are means over the futures that start from the
    failures seen.
    """

    _process: GapProcess
    _process_type: ClassVar[type[GapProcess]] = GapProcess
    _law_type: ClassVar[type[GapLaw]]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        share_docstring(cls, InterfailureModel)

    def __init__(
        self,
        optimizer: Any = None,
        *,
        loss: str = _LOSS,
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        fixed: Mapping[str, float] | None = None,
        search_space: str = "auto",
        polish: bool = False,
        n_runs: int = 1,
        n_jobs: int | None = None,
        random_state: Seed = None,
        time_column: int | str | None = None,
    ) -> None:
        self.optimizer, self.loss, self.bounds, self.fixed = optimizer, loss, bounds, fixed
        self.search_space, self.polish, self.n_runs = search_space, polish, n_runs
        self.n_jobs, self.random_state, self.time_column = n_jobs, random_state, time_column

    def _law_options(self) -> dict[str, Any]:
        return {}

    def _sample_of(self, X: Any, y: Any, sample_weight: Any) -> Sample:
        return Rows.with_columns(self._time_in(X), y, sample_weight)

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        search, flaws = Search.of(self), self._check_sample(sample)
        self._options = self._law_options()
        solution = self._solve(_whole_failures(sample), search)
        self._adopt(solution, search)
        return flaws, solution.message

    def _fit_each(self, samples: Sequence[Sample]) -> list[Process] | None:
        if self.optimizer is not None or type(self).predict is not InterfailureModel.predict:
            return None
        Search.of(self)
        processes: list[Process] = []
        # Each sample has a law of its own, so they cannot be stacked; but none needs a verdict.
        for rows in samples:
            self._check_sample(rows)
            sample = _whole_failures(rows)
            law = self._law_type(sample, **self._law_options())
            (solution,) = solve_many(law, [sample], _LOSS, self._ranges_in(law), with_verdict=False)
            best_of(solution.runs)
            processes.append(self._process_type(solution))
        return processes

    def _check_sample(self, sample: Sample) -> list[str]:
        """Raise unless the rows can be failure times; return what else is suspect."""
        name = type(self).__name__
        if self.loss != _LOSS:
            raise ValueError(_NEEDS_TIMES.format(name, f"loss is {self.loss!r}, not {_LOSS!r}"))
        assert isinstance(sample, Rows)
        flaws = sample.check(len(free_names(self._given_ranges())), strict=True)
        if sign := _sign_of_counts(sample):
            flaws.append(sample.refuse(_NEEDS_TIMES.format(name, f"these rows are counts: {sign}")))
        if sample.y.max() > 2 * len(sample.y) + _MOST_WITHOUT_A_ROW:
            leap = f"y reaches {sample.y.max():,.0f} in only {len(sample.y):,} rows"
            raise ValueError(_NEEDS_TIMES.format(name, leap))
        return flaws

    def _given_ranges(self) -> Ranges:
        """Return `bounds` and `fixed`, checked, by the names that users know."""
        names = self._law_type.names
        # Only the scale matters here: it says whether 0 is a valid value.
        declared = tuple(
            Parameter(name, limits=(0, 1), typical=(0, 1), scale="log1p" if name == "b0" else "log")
            for name in names
        )
        for argument, given in (("bounds", self.bounds), ("fixed", self.fixed)):
            for name in given if isinstance(given, Mapping) else ():
                check_choice(f"parameter in {argument}:", name, names)
        ranges = declared_ranges(declared, self.bounds, self.fixed)
        return {name: ranges[name] for name in names}

    def _solve(self, sample: Sample, search: Search) -> Solution:
        law = self._law_type(sample, **self._options)
        return _judged(solve(law, sample, _LOSS, self._ranges_in(law), search), law, self.bounds)

    def _ranges_in(self, law: GapLaw) -> Ranges:
        """Return the given ranges within the law's domain, by the names that fitting knows."""
        given = self._given_ranges()
        for name, (lowest, highest) in law.domain().items():
            low, high = max(given[name][0], lowest), min(given[name][1], highest)
            if low > high:
                raise ValueError(
                    f"On this data {name} must lie between {lowest:g} and {highest:g}, which "
                    "bounds or fixed rule out. Change them."
                )
            given[name] = low, high
        low, high = given.pop(law.amplitude)
        return {"a": (low * law.a_unit, high * law.a_unit), **given}

    def _record(
        self, process: Process, search: Search, runs: list[Run], best: Run, status: str
    ) -> None:
        assert isinstance(process, GapProcess)
        law, ranges = process.curve, self._given_ranges()

        def renamed(run: Run) -> Run:
            params = {**run.params, law.amplitude: run.params["a"] / law.a_unit}
            within = {name: float(np.clip(params[name], *ranges[name])) for name in law.names}
            return replace(run, params=within)

        super()._record(process, search, [*map(renamed, runs)], renamed(best), status)

    def _refit(self, samples: list[Sample], with_verdict: bool) -> list[GapProcess]:
        search = Search(GridNewton())
        return [self._process_type(self._solve(sample, search)) for sample in samples]

    def _restore_fit(self, record: dict[str, Any]) -> None:
        law = self._law_type(Sample(*record["rows"]), **self._options)
        self._process = self._process_type(Solution.restored(record, law))

    def _uncertainty(
        self, coverage: float, dispersion: float, n_resamples: int, with_mtbf: bool
    ) -> Uncertainty:
        law, solution = self._process.curve, replace(self._process.solution, limit=None)
        errors = standard_errors(solution, dispersion)
        intervals = profile_intervals(solution, coverage, dispersion, with_mtbf)
        spread = {name: (errors[name], *ends) for name, ends in intervals.items()}
        spread[law.amplitude] = tuple(np.divide(spread.pop("a"), law.a_unit))
        return spread


def _whole_failures(sample: Sample) -> Sample:
    return Sample(sample.t, np.ceil(sample.y), sample.weights)


def _sign_of_counts(sample: Sample) -> str:
    """Return what shows that the rows end intervals, or "" if they may be failure times.

    A few leaps in y are allowed, for ties on one row and for folds that leave rows out.
    """
    rises, lengths = np.diff(sample.y, prepend=0), np.diff(sample.t, prepend=0)
    # A row may open the log at t = 0, and one may close it.
    kept = (rises > 0) | ((lengths > 0) & (sample.t < sample.end))
    rises, steps = rises[kept], np.diff(sample.t[kept])
    if (rises == 1).all():
        return ""
    if len(steps) > 1 and np.ptp(steps) < 1e-6 * steps[0]:
        return "they are evenly spaced, and y does not rise by 1 in each"
    if (rises % 1 > 0).any():
        return "y is not a whole number"
    if (rises > 1).mean() > 0.5 or (rises.max() > 1 and rises.min() == 0):
        return "y rises by several failures in some rows, and by 1 in too few"
    return ""


def _judged(solution: Solution, law: GapLaw, bounds: Any) -> Solution:
    """Put the verdict on a curve into this model's terms; `limit` then means no growth."""
    values = list((solution.limit or solution.params).values())[1:]
    if solution.status == NO_OPTIMUM:
        first, last = law.pace(law.numbers[[0, -1]], *values)
        if last > 0.999 * first:
            return replace(solution, message=_NO_GROWTH)
        return replace(solution, message=_DEGENERATE, limit=None)
    if solution.status == ON_BOUND and not bounds:
        # What fitting took for a bound is the end of the law's own domain.
        solution = replace(solution, status=OK, message="")
    is_free = len(solution.space.free) > 0
    if solution.status == OK and is_free and (message := law.held_back(*values)):
        return replace(solution, status=law.status_on_edge, message=message)
    return replace(solution, message=solution.message.replace("for a", f"for {law.amplitude}"))
