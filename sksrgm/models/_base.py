"""The scikit-learn face that all estimators share, and the questions that they answer."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from sksrgm._common import (
    Array,
    Seed,
    as_generator,
    check_choice,
    check_probability,
    check_range,
    warn,
)
from sksrgm._data import FailureData
from sksrgm._storage import Stored
from sksrgm.fitting import Sample, as_numbers, dimensions_of, time_column_of
from sksrgm.models._process import Process
from sksrgm.models._simulate import simulate_counts, simulate_times
from sksrgm.models._targets import time_to_intensity, time_to_reliability

_TIMES_PER_BLOCK = 256
# An upper end of more failures than this was set by the search box alone, so there is none.
_COUNTLESS = 1e15

_TRY_ANOTHER = (
    "Do not plan a release with it. Least squares can miss the end of a log, so try "
    "loss='poisson_counts', or loss='poisson_times' where rows are failures; then another curve; "
    "or use AutoSRGM."
)
_COUNTS_AS_TIMES = (
    "y rises by more than 1 in most rows, but loss='poisson_times' takes every failure to happen "
    "at exactly its row's time. If the rows end intervals, use loss='poisson_counts'."
)


def _in_blocks(quantiles: Callable[[Array, Array], Array], t: Array, levels: Array) -> Array:
    """Return `quantiles` at the times `t`, a few at a time, so that memory does not follow them."""
    table = np.empty((len(t), len(levels)))
    for first in range(0, len(t), _TIMES_PER_BLOCK):
        block = slice(first, first + _TIMES_PER_BLOCK)
        table[block] = quantiles(t[block], levels)
    return table


class BaseSRGM(Stored, RegressorMixin, BaseEstimator):
    """Base class of every estimator in the library.

    Methods that take times accept a number, a vector or a table like the one given to `fit`,
    and return a number for a number. Where the data contradicts a fit, every question but
    `predict` comes with a warning.
    """

    # No ABCMeta: a user's subclass may replace `fit` whole, and must still be possible to make.

    time_column: int | str | None
    status_: str
    _process: Process
    # Set for the fits of tools that report on a fit themselves.
    _is_quiet = False

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the model to a failure log.

        Parameters
        ----------
        X : array-like of shape (n,) or (n, k)
            Time since testing began, in any order. With several columns, set ``time_column``.
        y : array-like of shape (n,)
            Cumulative number of failures at each time.
        sample_weight : array-like of shape (n,), optional
            Factor on each row's term of the loss. Rows of weight 0 are left out.

        Returns
        -------
        self
        """
        flaws, verdict = self._fit_quietly(X, y, sample_weight)
        self._is_quiet = False
        for flaw in flaws:
            warn(flaw)
        if verdict:
            warn(f"{type(self).__name__} {verdict}", ConvergenceWarning)
        return self

    def _fit_quietly(self, X: Any, y: Any, sample_weight: Any = None) -> tuple[list[str], str]:
        """Fit, and return the warnings about the data and the fit instead of raising them."""
        sample = self._sample_of(X, y, sample_weight)
        self._check_formulas(sample.t.max(initial=0) or 1)
        with np.errstate(all="ignore"):
            flaws, verdict = self._fit_sample(sample)
        self._is_quiet = True
        leaps = np.diff(sample.y) > 1
        if self._process.kind == "times" and leaps.sum() > len(leaps) / 2:
            flaws = [*flaws, _COUNTS_AS_TIMES]
        if dimensions_of(X) == 2:
            validate_data(self, X, skip_check_array=True)
        else:
            self.n_features_in_ = 1
            self.__dict__.pop("feature_names_in_", None)
        return flaws, verdict

    def _sample_of(self, X: Any, y: Any, sample_weight: Any) -> Sample:
        return Sample.of(self._time_in(X), y, sample_weight)

    def _time_in(self, X: Any, names: Any = None) -> Array:
        return time_column_of(X, self._time_column(), names)

    @abstractmethod
    def _fit_sample(self, sample: Sample) -> tuple[list[str], str]:
        """Set `_process`, and return the warnings about the data and the verdict on the fit."""
        raise NotImplementedError

    def _fit_each(self, samples: Sequence[Sample]) -> list[Process] | None:
        """Return what `fit` gives on each sample, or None if they cannot be fitted as one batch."""
        return None

    def _check_formulas(self, span: float) -> None:
        """Raise if a curve that this model is built on is no growth curve, for a log so long."""
        parts = getattr(self, "estimators", getattr(self, "estimator", None))
        for part in parts if isinstance(parts, list | tuple) else [parts]:
            if isinstance(part, BaseSRGM):
                part._check_formulas(span)

    @abstractmethod
    def _record_fit(self) -> dict[str, Any]:
        """Return plain data and public objects from which `_restore_fit` rebuilds `_process`."""
        raise NotImplementedError

    @abstractmethod
    def _restore_fit(self, record: dict[str, Any]) -> None:
        """Rebuild `_process` from what `_record_fit` gave."""
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if state.pop("_process", None):
            state["_fit"] = self._record_fit()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if record := self.__dict__.pop("_fit", None):
            with np.errstate(all="ignore"):
                self._restore_fit(record)

    def _time_column(self) -> int | str | None:
        return self.time_column

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_process")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = tags.target_tags.positive_only = True
        tags.regressor_tags.poor_score = True
        return tags

    def _contradiction(self) -> str:
        """Return how the data contradicts the fit, or "" if it does not."""
        return ""

    def _warn_if_contradicted(self) -> None:
        """Warn if the data contradicts the fit. Every release question calls this first."""
        check_is_fitted(self)
        if not self._is_quiet and (reason := self._contradiction()):
            warn(f"This {type(self).__name__} is {reason}. {_TRY_ANOTHER}")

    def _times(self, X: Any) -> Array:
        check_is_fitted(self)
        if X is None:
            return np.array(self._process.sample.end)
        if dimensions_of(X) == 2:
            validate_data(self, X, reset=False, skip_check_array=True)
        return self._time_in(X, getattr(self, "feature_names_in_", None))

    def _process_for(self, X: Any) -> Process:
        """Return the process that answers for the rows `X`, which `_times` has checked."""
        return self._process

    def _at(self, X: Any, quantity: Callable[[Process, Array], Array]) -> Any:
        t = self._times(X)
        with np.errstate(all="ignore"):
            values = quantity(self._process_for(X), np.atleast_1d(t))
        return values if t.ndim else float(values[0])

    def predict(self, X: ArrayLike) -> Any:
        """Return m(t), the cumulative number of failures expected by each time.

        Parameters
        ----------
        X : float or array-like
            Times.

        Returns
        -------
        float or ndarray
        """
        check_is_fitted(self)
        if self.n_features_in_ > 1 and dimensions_of(X) < 2:
            raise ValueError(
                f"The model was fitted on {self.n_features_in_} columns. Reshape your data to "
                "the same columns, or fit on the time column alone."
            )
        return self._at(X, lambda process, t: process.mean(t))

    def intensity(self, t: ArrayLike | None = None) -> Any:
        """Return m'(t), the failures expected per unit of time.

        Parameters
        ----------
        t : float or array-like, optional
            Times; by default the end of the data.

        Returns
        -------
        float or ndarray
        """
        self._warn_if_contradicted()
        return self._at(t, lambda process, t: process.intensity(t))

    def mtbf(self, t: ArrayLike | None = None) -> Any:
        """Return 1 / m'(t), the instantaneous mean time between failures.

        ``summary(mtbf=True)`` gives its interval at the end of the data.

        Parameters
        ----------
        t : float or array-like, optional
            Times; by default the end of the data.

        Returns
        -------
        float or ndarray
        """
        self._warn_if_contradicted()
        return self._at(t, lambda process, t: 1 / process.intensity(t))

    def reliability(self, mission: ArrayLike, t: ArrayLike | None = None) -> Any:
        """Return the chance of a mission without a failure.

        For a single curve it is exp(-(m(t + mission) - m(t))).

        Parameters
        ----------
        mission : float or array-like
            Length of the mission; it broadcasts against `t`.
        t : float or array-like, optional
            Its start; by default the end of the data.

        Returns
        -------
        float or ndarray
        """
        self._warn_if_contradicted()
        start, length = np.broadcast_arrays(self._times(t), as_numbers(mission, "mission"))
        with np.errstate(all="ignore"):
            hazard = self._process_for(t).hazard(start.ravel(), length.ravel())
        return np.exp(-hazard).reshape(start.shape) if start.ndim else float(np.exp(-hazard[0]))

    def remaining_failures(self, t: ArrayLike | None = None) -> Any:
        """Return m(inf) - m(t); inf where the curve or the data sets no ceiling.

        Parameters
        ----------
        t : float or array-like, optional
            Times; by default the end of the data.

        Returns
        -------
        float or ndarray
        """
        self._warn_if_contradicted()
        return self._at(t, lambda process, t: process.remaining(t))

    def time_to_intensity(self, target: float) -> float:
        """Return the further test time after which the intensity stays at or below `target`.

        Parameters
        ----------
        target : float
            Failures per unit of time.

        Returns
        -------
        float
            0 if it holds from the end of the data on, inf if it never does. An intensity that
            is low now but has yet to peak does not count.
        """
        self._warn_if_contradicted()
        check_range("target", target)
        if target == 0:
            return np.inf
        with np.errstate(all="ignore"):
            return time_to_intensity(self._process, target)

    def time_to_reliability(self, target: float, mission: float) -> float:
        """Return the further test time after which the reliability stays at or above `target`.

        Parameters
        ----------
        target : float
            Chance of a mission without a failure, between 0 and 1.
        mission : float
            Length of the mission.

        Returns
        -------
        float
            0 if it holds from the end of the data on, inf if it never does.
        """
        self._warn_if_contradicted()
        with np.errstate(all="ignore"):
            return time_to_reliability(self._process, target, mission)

    def forecast(self, t: ArrayLike, coverage: float = 0.9) -> pd.DataFrame:
        """Forecast the further failures between the end of the data and each time.

        The interval carries the uncertainty of the parameters and the overdispersion of the
        data as well as counting noise. The same fit always gives the same forecast.

        Parameters
        ----------
        t : float or array-like
            Times since testing began, none before the end of the data.
        coverage : float, default=0.9
            The chance that the interval, ends included, should have of holding the outcome.

        Returns
        -------
        pandas.DataFrame
            Columns ``time``, ``expected`` (m(t) - m(end)), ``lower``, ``median`` and ``upper``.
        """
        self._warn_if_contradicted()
        times = np.atleast_1d(self._times(t))
        check_probability("coverage", coverage)
        process, end = self._process_for(t), self._process.sample.end
        if (times < end * (1 - 1e-9)).any():
            raise ValueError(
                f"forecast got t = {times.min():g}, before the end of the data at {end:g}. Times "
                f"count from the start of testing: for a horizon h, pass {end:g} + h."
            )
        levels, ahead = np.array([1 - coverage, 1, 1 + coverage]) / 2, np.maximum(times, end)
        with np.errstate(all="ignore"):
            expected = process.between(np.full(len(times), end), ahead)
            quantiles = _in_blocks(process.quantiles, ahead, levels)
        columns = ["time", "expected", "lower", "median", "upper"]
        return pd.DataFrame(np.column_stack((times, expected, quantiles)), columns=columns)

    def band(self, t: ArrayLike, of: str = "failures", coverage: float = 0.95) -> pd.DataFrame:
        """Return the confidence band of the curve itself, at any times, past or future.

        The band says where the true curve lies, one time at a time. It carries the same
        uncertainty of the parameters as `forecast`, but not the scatter of the counts around it.

        Parameters
        ----------
        t : float or array-like
            Times since testing began.
        of : {"failures", "intensity"}, default="failures"
            The curve of `predict`, m(t), or that of `intensity`, m'(t).
        coverage : float, default=0.95
            The chance that the band should have of holding the true curve at any one time.

        Returns
        -------
        pandas.DataFrame
            Columns ``time``, ``estimate``, ``lower`` and ``upper``.
        """
        self._warn_if_contradicted()
        times = np.atleast_1d(self._times(t))
        check_choice("curve for of:", of, ("failures", "intensity"))
        check_probability("coverage", coverage)
        process, levels = self._process_for(t), np.array([1 - coverage, 1 + coverage]) / 2
        with np.errstate(all="ignore"):
            estimate = process.mean(times) if of == "failures" else process.intensity(times)
            ends = _in_blocks(partial(process.curve_quantiles, of=of), times, levels)
            failures = ends[:, 1] * (1 if of == "failures" else process.sample.end)
        ends[failures > _COUNTLESS, 1] = np.inf
        columns = ["time", "estimate", "lower", "upper"]
        return pd.DataFrame(np.column_stack((times, estimate, ends)), columns=columns)

    def sample(
        self, t: ArrayLike | None = None, *, kind: str | None = None, random_state: Seed = None
    ) -> FailureData:
        """Simulate a failure log from the fitted Poisson process.

        Parameters
        ----------
        t : float or array-like, optional
            For counts, the ends of the intervals; for times, the largest is the end of
            observation. By default the times of the data.
        kind : {"counts", "times"}, optional
            By default times if the loss is ``"poisson_times"``, else counts.
        random_state : int, numpy generator or None, default=None
            The same seed gives the same log.

        Returns
        -------
        sksrgm.io.FailureData
        """
        check_is_fitted(self)
        kind, rng = kind or self._process.kind, as_generator(random_state)
        check_choice("kind", kind, ("counts", "times"))
        times = np.unique(self._process.sample.t if t is None else self._times(t))
        process = self._process_for(t)
        with np.errstate(all="ignore"):
            if kind == "times":
                times, y = simulate_times(process, times[-1], [rng])[0]
            else:
                y = simulate_counts(process, times, [rng])[0]
        return FailureData(times, y, kind, description=f"Simulated from {type(self).__name__}")
