"""A continuous curve whose testing clock changes speed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from sksrgm._common import Seed, check_count
from sksrgm.fitting import Sample, Solution, as_numbers, parameter_ranges
from sksrgm.models._process import CurveProcess
from sksrgm.models.curves import CurveEstimator, GrowthModel
from sksrgm.models.staged._change_space import ChangeSpace
from sksrgm.models.staged._clock import ChangeCurve
from sksrgm.models.staged._wrapping import base_curve, merged_settings, time_column_of_either


class ChangePoint(CurveEstimator):
    """A growth curve whose testing clock changes speed at one or more points.

    m(t) = a g(s(t)), where the clock s runs at speed 1 up to ``change_1``, at ``speed_1`` from
    there up to ``change_2``, and so on. The curve is continuous, so it has a likelihood and can
    forecast. Over `GoelOkumoto`, the detection rate after change i is ``b * speed_i``.

    Parameters
    ----------
    estimator : GrowthModel, optional
        The base curve; `GoelOkumoto` by default.
    n_changes : int, default=1
        How many change points to estimate. Each period keeps at least three rows.
    optimizer : None, str or optimizer, default=None
        None tries the changes at the rows, then between them.
    change_points : array-like, optional
        Known change points, rising; they replace `n_changes`.
    loss, bounds, fixed, search_space, polish, n_runs, n_jobs, random_state, time_column
        See `GrowthModel`. Any that is None, like `optimizer`, is taken from `estimator`.
        ``bounds`` and ``fixed`` may also name ``speed_i`` and ``change_i``.

    Attributes
    ----------
    change_points_, speeds_ : ndarray
        The changes, and the clock's speed after each.
    params_, loss_, status_, converged_, optimizer_, n_iter_, n_evaluations_, history_, runs_
        See `GrowthModel`; likewise ``log_likelihood_``, ``aic_`` and ``bic_``. The criteria
        count an estimated change as one parameter, which flatters it.

    Examples
    --------
    >>> from sksrgm import ChangePoint
    >>> from sksrgm.datasets import load_dataset
    >>> data = load_dataset("printer_2")
    >>> model = ChangePoint(loss=data.loss, change_points=[4]).fit(data.t, data.y)
    >>> list(model.params_)
    ['a', 'b', 'speed_1', 'change_1']
    """

    _space_type = ChangeSpace

    def __init__(
        self,
        estimator: GrowthModel | None = None,
        n_changes: int = 1,
        optimizer: Any = None,
        *,
        change_points: ArrayLike | None = None,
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
        self.n_changes, self.change_points = n_changes, change_points

    def _time_column(self) -> int | str | None:
        return time_column_of_either(self)

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        check_count("n_changes", self.n_changes)
        base = base_curve(self.estimator)
        settings = merged_settings(self, base)
        points = () if self.change_points is None else self.change_points
        given = as_numbers(points, "change_points").ravel()
        if len(given) and self.n_changes not in (1, len(given)):
            raise ValueError(
                f"n_changes is {self.n_changes}, but change_points has {len(given)}. Give only "
                "one of the two, or fix single ones with fixed={'change_1': ...}."
            )
        curve = ChangeCurve(base, len(given) or self.n_changes)
        numbers = range(1, curve.n_changes + 1)
        ranges = parameter_ranges(curve, settings.bounds, settings.fixed)
        ranges.update({f"change_{i}": (float(at), float(at)) for i, at in enumerate(given, 1)})
        changes = [ranges[f"change_{i}"] for i in numbers]
        known = [low for low, high in changes if low == high]
        if (np.diff([0, *known]) <= 0).any() or max(changes)[0] >= sample.end > 0:
            raise ValueError(
                f"Change points must rise and lie inside the data, between 0 and {sample.end:g}; "
                f"got {known or changes}. Give them as times since testing began."
            )
        notes = self._fit_curve(curve, sample, settings, ranges)
        self.change_points_ = np.array([self.params_[f"change_{i}"] for i in numbers])
        self.speeds_ = np.array([self.params_[f"speed_{i}"] for i in numbers])
        return notes

    def _record_fit(self) -> dict[str, Any]:
        return super()._record_fit() | {"base": cast(ChangeCurve, self._process.curve).base}

    def _restore_fit(self, record: dict[str, Any]) -> None:
        curve = ChangeCurve(record["base"], len(self.change_points_))
        self._process = CurveProcess(Solution.restored(record, curve, ChangeSpace))
