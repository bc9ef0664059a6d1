"""From the dates that people log to the times that models take."""

from __future__ import annotations

from numbers import Number
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from sksrgm._common import Array, check_choice, warn
from sksrgm._data import SECONDS
from sksrgm._storage import Stored
from sksrgm.fitting import dimensions_of

__all__ = ["ElapsedTime"]

_WITH_OFFSET = r"\d:\d\d[\d:.]* ?(?:Z|[+-]\d\d(?::?\d\d)?)$"


class ElapsedTime(Stored, OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Turn a column of dates into the time since testing began.

    Dates are pandas', NumPy's or Python's, or text in the form 2024-03-01 with or without a time.
    Several columns share one origin. Days and weeks follow the wall clock, so a change to summer
    time does not shorten one.

    Parameters
    ----------
    unit : {"day", "week", "hour", "minute", "second"}, default="day"
        The unit of the result.
    origin : date-like, optional
        When testing began: t = 0. By default it is one unit before the first date, which suits
        a row per day or week if that is the unit.

    Attributes
    ----------
    origin_ : pandas.Timestamp
        The date of t = 0.
    n_features_in_ : int
        Number of columns of X.
    feature_names_in_ : ndarray
        Their names, if X had any. The result keeps them.

    Examples
    --------
    >>> from sksrgm.preprocessing import ElapsedTime
    >>> ElapsedTime().fit_transform(["2024-02-28", "2024-02-29", "2024-03-04"]).ravel()
    array([1., 2., 6.])
    """

    def __init__(self, unit: str = "day", origin: Any = None) -> None:
        self.unit = unit
        self.origin = origin

    def fit(self, X: Any, y: Any = None) -> Self:
        """Set the origin.

        Parameters
        ----------
        X : array-like of shape (n,) or (n, k)
            Dates, in any order.
        y : None
            Ignored.

        Returns
        -------
        self
        """
        check_choice("unit", self.unit, SECONDS)
        columns = _date_columns(X)
        if self.origin is None:
            first = columns[0][:1]
            dates = pd.concat([self._clock(c, first.tz).to_series() for c in columns])
            origin = dates.min() - pd.Timedelta(seconds=SECONDS[self.unit])
            if origin.tz is None and first.tz is not None:
                origin = origin.tz_localize(first.tz, ambiguous=True, nonexistent="shift_forward")
            self._check_first_period(dates)
        else:
            origin = _as_dates(pd.Series([self.origin]), "origin")[0]
            # A plain date means that date where the log was kept.
            origin = origin if origin.tz else origin.tz_localize(columns[0].tz)
        self.origin_ = origin
        self.__dict__.pop("feature_names_in_", None)
        self.n_features_in_ = len(columns)
        if dimensions_of(X) == 2:
            validate_data(self, X, skip_check_array=True)
        return self

    def transform(self, X: Any) -> Array:
        """Return the time from the origin to each date.

        Parameters
        ----------
        X : array-like of shape (n,) or (n, k)
            Dates. One before the origin gives a negative time, which the models refuse.

        Returns
        -------
        ndarray of shape (n, k)
        """
        check_is_fitted(self)
        if dimensions_of(X) == 2:
            validate_data(self, X, reset=False, skip_check_array=True)
        elif self.n_features_in_ > 1:
            raise ValueError(f"Reshape your data to the {self.n_features_in_} columns of the fit.")
        zone, unit = self.origin_.tz, pd.Timedelta(seconds=SECONDS[self.unit])
        origin = self._clock(pd.DatetimeIndex([self.origin_]), zone)[0]
        return np.column_stack([(self._clock(c, zone) - origin) / unit for c in _date_columns(X)])

    def _clock(self, dates: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
        """Return `dates` as the clock that is subtracted shows them; naive ones are in `zone`."""
        if zone is None:
            if dates.tz is not None:
                raise ValueError(
                    "Some dates have a time zone and others have none. Give all of them one, or "
                    "drop it with .dt.tz_localize(None)."
                )
            return dates
        dates = dates.tz_localize(zone) if dates.tz is None else dates.tz_convert(zone)
        return dates.tz_localize(None) if self.unit in ("day", "week") else dates

    def _check_first_period(self, dates: pd.Series) -> None:
        steps = dates.drop_duplicates().sort_values().diff().dt.total_seconds()[1:]
        step = steps.min() / SECONDS[self.unit]
        if len(steps) > 2 and step > 1 and steps.max() <= 1.11 * steps.min():
            warn(
                f"The dates are about {step:g} {self.unit}s apart, but the first is put at t = 1, "
                f"as if its row covered one {self.unit}. Set unit to the length of a row, or "
                "origin to the start of the first."
            )

    def __getstate__(self) -> dict[str, Any]:
        # As text, the origin suits skops and any version of pandas.
        state = super().__getstate__()
        if origin := state.get("origin_"):
            zone = getattr(origin.tz, "key", None) or getattr(origin.tz, "zone", None)
            state["origin_"] = origin.isoformat(), zone
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "origin_" in state:
            self.origin_ = pd.Timestamp(state["origin_"][0], tz=state["origin_"][1])


def _date_columns(X: Any) -> list[pd.DatetimeIndex]:
    if sparse.issparse(X):
        raise TypeError("Sparse input is not supported. Pass a column of dates.")
    if not isinstance(X, pd.DataFrame | pd.Series | pd.Index):
        X = np.atleast_1d(X)
    table = pd.DataFrame(X)
    if table.empty:
        raise ValueError(
            f"X holds no dates: {len(table)} sample(s) and {table.shape[1]} feature(s) "
            f"(shape={table.shape}) while a minimum of 1 is required."
        )
    return [_as_dates(column, f"Column {name!r}") for name, column in table.items()]


def _as_dates(column: pd.Series, name: str) -> pd.DatetimeIndex:
    column = column.astype(object) if column.dtype == "category" else column
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    missing = column.isna() | column.isin([""]) if column.dtype.kind == "O" else column.isna()
    if missing.any():
        raise ValueError(
            f"{name} has no date (NaN or NaT) at position {missing.argmax()}. Drop that row or "
            "fill it in."
        )
    if column.dtype.kind == "M":
        return pd.DatetimeIndex(column)
    if column.dtype.kind != "O" or any(isinstance(cell, Number) for cell in column):
        raise ValueError(
            f"{name} holds {column.iloc[0]}, which is no date. Convert spreadsheet numbers with "
            "pandas.to_datetime(x, unit='D', origin='1899-12-30') and Unix times with "
            "pandas.to_datetime(x, unit='s'); pass only the dates, as with a ColumnTransformer."
        )
    text = column.map(str).str.strip()
    offsets = text.str.contains(_WITH_OFFSET)
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=offsets.any())
    if (unread := dates.isna() | (offsets != offsets.iloc[0])).any():
        raise ValueError(
            f"{name} holds {text[unread].iloc[0]!r}. Write all dates like 2024-03-01, all or "
            "none with a time zone, or convert them with pandas.to_datetime(x, format=...)."
        )
    return pd.DatetimeIndex(dates)
