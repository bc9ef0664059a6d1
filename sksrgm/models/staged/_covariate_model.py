"""A curve whose testing clock follows the other columns of each row."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from sksrgm._common import Array, Seed, warn
from sksrgm._uncertainty import (
    Dispersion,
    LikelihoodRegion,
    PlausibleCurves,
    Posterior,
    poisson_fits,
)
from sksrgm.fitting import (
    NO_OPTIMUM,
    Intervals,
    Ranges,
    Sample,
    Solution,
    dimensions_of,
    free_names,
    parameter_ranges,
    searched,
    time_column_of,
)
from sksrgm.models._process import CurveProcess, Process
from sksrgm.models._rows import Rows
from sksrgm.models.curves import CurveEstimator, GrowthModel
from sksrgm.models.staged._clock import CovariateCurve
from sksrgm.models.staged._covariate_space import CovariateSpace
from sksrgm.models.staged._covariates import check_signs, covariates_of, unusable
from sksrgm.models.staged._wrapping import base_curve, merged_settings, time_column_of_either

_RUNS_OFF = (
    "has no finite optimum on this data: {} runs off to infinity, as when nothing fails in the "
    "rows that a covariate marks. Leave that covariate out, or set bounds on its coefficient."
)
_PAST_STANDS = (
    "The covariates at t = {:g} differ from those that were fitted, and are ignored: only rows "
    "after the end of the data are plans. For another past, fit a copy with fixed=model.params_."
)


class CovariateProcess(CurveProcess):
    """One fitted curve on the clock of the data's rows."""

    curve: CovariateCurve

    @property
    def _takes_draws(self) -> bool:
        """Whether the base curve has no shapes that can make up for each other.

        Draws from a posterior then hold their level, at far less cost than a search among many
        coefficients.
        """
        return len(set(self.solution.space.free) & set(searched(self.curve.base.parameters))) < 2

    def plausible_given(self, data: Intervals, dispersion: float) -> PlausibleCurves:
        """Return the curves that the rows also allow."""
        # A likelihood keeps its rows: merged into bins, they would say less about the coefficients.
        fits = [(self.solution.space, self.solution.params)]
        if not self.solution.space.loss.is_likelihood:
            fits = poisson_fits(self.solution, data, CovariateSpace)
        method = Posterior if self._takes_draws else LikelihoodRegion
        return PlausibleCurves(
            method(CovariateSpace(self.curve, space.loss, space.ranges), params, dispersion)
            for space, params in fits
        )


class _PlannedProcess(CovariateProcess):
    """A fit whose clock goes on through planned rows. They leave its uncertainty as it is."""

    def __init__(self, fitted: CovariateProcess, t: Array, table: Array) -> None:
        super().__init__(fitted.solution)
        self.fitted, self.curve = fitted, fitted.curve.continued(t, table)

    @cached_property
    def dispersion(self) -> Dispersion:
        return self.fitted.dispersion

    def plausible_given(self, data: Intervals, dispersion: float) -> PlausibleCurves:
        # Draws serve any plan, but which curves of a region are extreme depends on it.
        if self._takes_draws:
            return self.fitted._plausible
        return super().plausible_given(data, dispersion)


class CovariateModel(CurveEstimator):
    """A growth curve whose testing clock runs at the speed exp(coef . x) during each row.

    m(t) = a g(s(t)) for the clock s. A row's x are the columns of X beside the time, and hold from
    the row before up to its own time. Over `GoelOkumoto` this is C-SFRAT's geometric model. It
    explains a log, and needs many rows to forecast better than `AutoSRGM` does without covariates.

    Parameters
    ----------
    estimator : GrowthModel, optional
        The base curve; `GoelOkumoto` by default.
    optimizer : None, str or optimizer, default=None
        None is deterministic and needs no start values.
    loss : str or None, default="poisson_counts"
        See `GrowthModel`.
    time_column : int, str or None, default=0
        Index or name of the time column. Every other is a covariate, up to 15 of them.
    bounds, fixed, search_space, polish, n_runs, n_jobs, random_state
        See `GrowthModel`. Any argument that is None is taken from `estimator`. ``bounds`` and
        ``fixed`` may also name coefficients.

    Attributes
    ----------
    coef_ : ndarray of shape (n_covariates,)
        The coefficients, in the order of the columns. ``params_`` and `summary` have the one of a
        column "hours" as ``coef_hours``, and that of an array's column 1 as ``coef_x1``.
    params_, loss_, status_, converged_, optimizer_, n_iter_, n_evaluations_, history_, runs_
        See `GrowthModel`; likewise ``log_likelihood_``, ``aic_`` and ``bic_``. The curve's own
        parameters are those at x = 0.

    Notes
    -----
    Rows after the end of the data are a plan, through which `predict`, `forecast` and the other
    methods carry the clock on; so give the whole plan in one call. Beyond the last row, and for
    bare times, the clock keeps that row's speed.

    Examples
    --------
    >>> import pandas as pd
    >>> from sksrgm import CovariateModel
    >>> log = pd.DataFrame({"week": range(1, 9), "testers": [1, 3, 1, 3, 1, 3, 1, 3]})
    >>> model = CovariateModel().fit(log, [10, 44, 50, 69, 72, 83, 85, 91])
    >>> model.coef_.round(1)
    array([0.7])
    >>> plan = pd.DataFrame({"week": [9, 10], "testers": [3, 3]})
    >>> len(model.forecast(plan))
    2
    """

    _process: CovariateProcess
    _space_type, _process_type = CovariateSpace, CovariateProcess

    def __init__(
        self,
        estimator: GrowthModel | None = None,
        optimizer: Any = None,
        *,
        loss: str | None = "poisson_counts",
        time_column: int | str | None = 0,
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        fixed: Mapping[str, float] | None = None,
        search_space: str | None = None,
        polish: bool | None = None,
        n_runs: int | None = None,
        n_jobs: int | None = None,
        random_state: Seed = None,
    ) -> None:
        self.estimator, self.optimizer = estimator, optimizer
        self.loss, self.time_column = loss, time_column
        self.bounds, self.fixed = bounds, fixed
        self.search_space, self.polish, self.n_runs = search_space, polish, n_runs
        self.n_jobs, self.random_state = n_jobs, random_state

    def _time_column(self) -> int | str | None:
        return time_column_of_either(self)

    def _sample_of(self, X: Any, y: Any, sample_weight: Any) -> Sample:
        t = self._time_in(X)
        names, table = covariates_of(X, t, self._time_column())
        check_signs(X, np.atleast_1d(t))
        return Rows.with_columns(t, y, sample_weight, table, names)

    def _time_in(self, X: Any, names: Any = None) -> Array:
        return time_column_of(X, self._time_column(), names, signed_others=True)

    def _problem(self, rows: Sample) -> tuple[CovariateCurve, Any, Ranges, list[str]]:
        """Return the curve, the settings, the ranges and any warnings; raise for bad covariates."""
        assert isinstance(rows, Rows)
        base = base_curve(self.estimator)
        settings, curve = (
            merged_settings(self, base),
            CovariateCurve(base, rows.names, rows.t, rows.columns),
        )
        ranges = parameter_ranges(curve, settings.bounds, settings.fixed)
        free = free_names(ranges)
        fitted = [j for j, name in enumerate(rows.names) if f"coef_{name}" in free]
        n_own = len(free) - len(fitted)
        rows.check(n_own, strict=False)
        names, room = [rows.names[j] for j in fitted], len(curve.table) - 1 - n_own
        reasons = unusable(names, curve.table[:, fitted], room)
        flaws = [f"{rows.refuse(reason)} It gets the coefficient 0." for reason in reasons.values()]
        ranges |= {f"coef_{name}": (0.0, 0.0) for name in reasons}
        return curve, settings, ranges, list(dict.fromkeys(flaws))

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        curve, settings, ranges, doubts = self._problem(sample)
        flaws, verdict = self._fit_curve(curve, sample, settings, ranges)
        coefficients = curve.parameters[curve.n_own :]
        self.coef_ = np.array([self.params_[p.name] for p in coefficients])
        far = [p.name for p in coefficients if abs(self.params_[p.name]) > 3 * p.typical[1]]
        if far and self.status_ == NO_OPTIMUM:
            verdict = _RUNS_OFF.format(far[0])
        return [*flaws, *doubts], verdict

    def _process_for(self, X: Any) -> Process:
        names, curve = getattr(self, "feature_names_in_", None), self._process.curve
        if X is None or dimensions_of(X) < 2:
            return self._process
        t = self._time_in(X, names)
        table = covariates_of(X, t, self._time_column(), names)[1]
        row = curve.row_of(t)
        is_same = np.isclose(table, curve.table[row], atol=0).all(axis=1)
        # Rows that share a time agree with the fit if one of them does.
        rewritten = np.setdiff1d(t[t == curve.edges[row + 1]], t[is_same])
        if len(rewritten):
            warn(_PAST_STANDS.format(rewritten[0]))
        return _PlannedProcess(self._process, t, table)

    def _record_fit(self) -> dict[str, Any]:
        curve = self._process.curve
        return super()._record_fit() | {
            "curve": [curve.base, curve.names, curve.edges[1:], curve.table]
        }

    def _restore_fit(self, record: dict[str, Any]) -> None:
        curve = CovariateCurve(*record["curve"])
        self._process = CovariateProcess(Solution.restored(record, curve, CovariateSpace))
