"""A growth curve of the faults found, fitted together with the delay until each is fixed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils import Tags

from sksrgm._common import Array, Seed, as_generator, check_choice
from sksrgm._data import FailureData
from sksrgm.fitting import (
    NO_OPTIMUM,
    OK,
    Run,
    Sample,
    Search,
    Solution,
    free_names,
    judged,
    narrowed_bounds,
    parameter_ranges,
    polish,
    solve,
)
from sksrgm.models.correction._delays import DELAYS, DelayedCurve
from sksrgm.models.correction._process import CorrectionProcess
from sksrgm.models.correction._search import CorrectionSpace, ErrorOfBoth
from sksrgm.models.correction._totals import Totals
from sksrgm.models.curves import CurveEstimator, GrowthModel
from sksrgm.models.staged import base_curve, merged_settings, time_column_of_either

_NOTHING_FIXED = (
    "No fault is fixed in any row, so the delay cannot be estimated. Wait for the first fixes, "
    "give the delay's parameters in fixed, or fit a curve to the faults found alone."
)
_DELAY_RUNS_OFF = (
    "has no finite optimum on this data: the delay's {} runs off to 0 or infinity, as when every "
    "fault is fixed within its row, or all take the same time. predict follows that limit, but the "
    "delay's parameters mean nothing on their own. Try another delay, or shorter intervals."
)


class DetectionCorrection(CurveEstimator):
    """A growth curve of the faults found, each of which is fixed after a delay.

    The faults found follow m(t) = a g(t), and those fixed follow m convolved with the law of the
    delay (Schneidewind 1975; Xie, Hu, Wu and Ng 2007). Both totals are fitted at once, by least
    squares. To forecast the open bugs of a project, use `sksrgm.planning.forecast_backlog`.

    Parameters
    ----------
    estimator : GrowthModel, optional
        The curve of the faults found; `GoelOkumoto` by default.
    delay : {"exponential", "constant", "gamma"}, default="exponential"
        The law of the delay. Its parameters are the rate ``mu``; the time ``delay``; or ``mu``
        and ``shape``, with the mean ``shape / mu``. One whose name the curve also has gets the
        prefix ``delay_``, so over `LogNormal` the rate is ``delay_mu``.
    optimizer : None, str or optimizer, default=None
        None is deterministic and needs no start values.
    bounds, fixed, search_space, polish, n_runs, n_jobs, random_state, time_column
        See `GrowthModel`. Any that is None, like `optimizer`, is taken from `estimator`.
        ``bounds`` and ``fixed`` may also name the delay's parameters.

    Attributes
    ----------
    params_ : dict
        ``a``, the curve's own parameters, and those of the delay.
    loss_ : float
        The mean squared error over both columns.
    status_, converged_, optimizer_, n_iter_, n_evaluations_, history_, runs_
        See `GrowthModel`.

    Notes
    -----
    `predict`, `score`, `summary` and `sample` cover both totals. The other methods, such as
    `remaining_failures` and `forecast`, are about the faults found.

    Examples
    --------
    >>> import numpy as np
    >>> from sksrgm import DelayedSShaped
    >>> from sksrgm.datasets import load_dataset
    >>> data = load_dataset("titanium_3_5")
    >>> totals = np.column_stack([data.y, data.resolved])
    >>> model = DetectionCorrection(DelayedSShaped()).fit(data.t, totals)
    >>> round(1 / model.params_["mu"])  # the mean delay
    72
    >>> model.predict([200, 300]).shape
    (2, 2)
    """

    _process: CorrectionProcess
    _process_type = CorrectionProcess
    # No argument, since there is no other loss. The base curve's must agree with it.
    loss = None

    def __init__(
        self,
        estimator: GrowthModel | None = None,
        delay: str = "exponential",
        optimizer: Any = None,
        *,
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        fixed: Mapping[str, float] | None = None,
        search_space: str | None = None,
        polish: bool | None = None,
        n_runs: int | None = None,
        n_jobs: int | None = None,
        random_state: Seed = None,
        time_column: int | str | None = None,
    ) -> None:
        self.estimator, self.delay, self.optimizer = estimator, delay, optimizer
        self.bounds, self.fixed, self.time_column = bounds, fixed, time_column
        self.search_space, self.polish, self.n_runs = search_space, polish, n_runs
        self.n_jobs, self.random_state = n_jobs, random_state

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.single_output, tags.target_tags.multi_output = False, True
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the curve and the delay to the running totals of the faults found and fixed.

        Parameters
        ----------
        X : array-like of shape (n,) or (n, k)
            Time since testing began, in any order. With several columns, set ``time_column``.
        y : array-like of shape (n, 2)
            The faults found by each time, then those fixed by it.
        sample_weight : array-like of shape (n,), optional
            Factor on both of each row's squared errors. Rows of weight 0 are left out.

        Returns
        -------
        self
        """
        return super().fit(X, y, sample_weight)

    def predict(self, X: ArrayLike) -> Array:
        """Return the faults expected to be found and to be fixed by each time.

        Parameters
        ----------
        X : float or array-like
            Times.

        Returns
        -------
        ndarray of shape (n, 2), or (2,) for a number
        """
        found = super().predict(X)
        return np.stack((found, self._at(X, lambda _, t: self._process.fixed(t))), axis=-1)

    def sample(
        self, t: ArrayLike | None = None, *, kind: str | None = None, random_state: Seed = None
    ) -> FailureData:
        """Simulate a log of the faults found, in ``y``, and of those fixed, in ``resolved``.

        Parameters
        ----------
        t, kind, random_state
            See `BaseSRGM.sample`.

        Returns
        -------
        sksrgm.io.FailureData
        """
        rng = as_generator(random_state)
        log = super().sample(t, kind=kind, random_state=rng)
        with np.errstate(all="ignore"):
            return replace(log, resolved=self._process.draw_fixed(log.t, log.y, log.kind, rng))

    def _time_column(self) -> int | str | None:
        return time_column_of_either(self)

    def _sample_of(self, X: Any, y: Any, sample_weight: Any) -> Sample:
        return Totals.of_columns(self._time_in(X), y, sample_weight)

    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        assert isinstance(sample, Totals)
        check_choice("delay", self.delay, DELAYS)
        base = base_curve(self.estimator)
        settings, curve = merged_settings(self, base), DelayedCurve(base, self.delay)
        if settings.loss != ErrorOfBoth.name:
            raise ValueError(
                f"DetectionCorrection cannot use loss={settings.loss!r}: it minimises the squared "
                "error of both totals. Give the curve without a loss."
            )
        search, ranges = (
            Search.of(settings),
            parameter_ranges(curve, settings.bounds, settings.fixed),
        )
        free = free_names(ranges)
        flaws = sample.check(len(free), False, curve) + narrowed_bounds(ranges, settings.bounds)
        if not sample.fixed.any() and any(p.name in free for p in curve.of_delay):
            raise ValueError(_NOTHING_FIXED)
        solution = solve(curve, sample, ErrorOfBoth(sample), ranges, search, CorrectionSpace)
        own = {p.name: solution.params[p.name] for p in base.parameters}
        clone(base).set_params(fixed=own)._check_formulas(sample.end)
        self._adopt(solution, search)
        return flaws, self._verdict(solution)

    def _verdict(self, solution: Solution) -> str:
        """Return the solution's message, or one on the delay if only that has run off."""
        if solution.status == NO_OPTIMUM and not solution.limit:
            of_curve, of_delay = _far_out(solution)
            if of_delay and not of_curve:
                return _DELAY_RUNS_OFF.format(of_delay[-1])
        return solution.message

    def _refit(self, samples: list[Sample], with_verdict: bool) -> list[CorrectionProcess]:
        fitted, refits = self._process, []
        for found in samples:
            # Seeded by the faults found, the fixes do not depend on which worker draws them.
            rng = np.random.default_rng(found.y.astype(np.uint64))
            totals = Totals(*found.rows, fitted.draw_fixed(found.t, found.y, "counts", rng))
            space = CorrectionSpace(fitted.delayed, ErrorOfBoth(totals), fitted.joint.space.ranges)
            params, loss, spent = polish(space, fitted.joint.params)
            run = Run(params, loss, 1, spent, np.array([loss]))
            refit = Solution(space, totals, [run], run, OK, "", None)
            # Only a curve that runs off changes the answers, by losing its ceiling.
            if with_verdict and _far_out(refit)[0]:
                refit = judged(space, totals, [run], run)
            refits.append(CorrectionProcess(refit))
        return refits

    def _record_fit(self) -> dict[str, Any]:
        joint, curve = self._process.joint, self._process.delayed
        assert isinstance(joint.space.loss, ErrorOfBoth)
        fixed = joint.space.loss.totals.fixed
        return joint.record() | {"base": curve.base, "delay": curve.delay_name, "fixed": fixed}

    def _restore_fit(self, record: dict[str, Any]) -> None:
        totals = Totals(*Sample(*record["rows"]).rows, record["fixed"])
        curve = DelayedCurve(record["base"], record["delay"])
        joint = Solution.restored(
            record | {"loss_name": ErrorOfBoth(totals)}, curve, CorrectionSpace
        )
        self._process = CorrectionProcess(replace(joint, sample=totals))


def totals_at(model: DetectionCorrection, t: Array) -> Array:
    """Return both totals. Unlike `predict`, it takes bare times after a fit on several columns."""
    with np.errstate(all="ignore"):
        return np.column_stack((model._process.mean(t), model._process.fixed(t)))


def _far_out(solution: Solution) -> tuple[list[str], list[str]]:
    """Return the curve's parameters, and the delay's, that are well on their way to infinity."""
    space = solution.space
    assert isinstance(space, CorrectionSpace)
    if not space.free:
        return [], []
    is_far = space.is_far_out(space.encode(solution.params))
    far = [p.name for p, sides in zip(space.free, is_far, strict=True) if sides.any()]
    of_delay = [p.name for p in space.curve.of_delay if p.name in far]
    return [name for name in far if name not in of_delay], of_delay
