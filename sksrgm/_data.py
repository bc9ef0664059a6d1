"""The container for a failure log."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._common import Array, check_choice
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message
from sksrgm._storage import Stored, store_under

# The units of a fixed length: only times in these can be put on the calendar.
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}


@dataclass(frozen=True, eq=False)
class FailureData(Stored):
    """A failure log, ready for ``fit(data.t, data.y)``.

    Attributes
    ----------
    t : ndarray of shape (n,)
        Time since testing began.
    y : ndarray of shape (n,)
        Cumulative number of failures at `t`.
    kind : {"counts", "times"}
        With counts, a row is the end of an interval. With times, it is a failure at exactly
        `t`, and a last row at which `y` does not rise is failure-free observation.
    unit : str or None
        The unit of `t` in the singular, such as ``"day"``, where it is known.
    origin : pandas.Timestamp or None
        The calendar date of t = 0, where it is known.
    name : str
        The name of the data set or file.
    description : str
        What the data is; for a file, how it was read.
    cautions : tuple of str
        Doubts about a file's content; `description` repeats them.
    covariates : pandas.DataFrame or None
        The other columns of numbers in a file of counts, with a row for each `t`. Like the
        failures, they add up over a period's rows, and are 0 in a period that has no row.
    resolved : ndarray of shape (n,) or None
        How many of the bugs counted were resolved by each `t`, where the file has such dates.
    still_open : int or None
        How many of them were open when the file was exported, or at the `end` that was given.
        Bugs that were resolved after the last `t` make it less than ``y[-1] - resolved[-1]``.

    Examples
    --------
    >>> from sksrgm.io import FailureData
    >>> FailureData([1, 2, 3], [4, 6, 7], "counts").loss
    'poisson_counts'
    """

    t: Array
    y: Array
    kind: str = "counts"
    unit: str | None = None
    origin: pd.Timestamp | None = None
    name: str = ""
    description: str = ""
    cautions: tuple[str, ...] = ()
    covariates: pd.DataFrame | None = None
    resolved: Array | None = None
    still_open: int | None = None
    # See `doubts_of` and `export_of`.
    _doubts: tuple[dict[str, Any], ...] | None = field(default=None, kw_only=True, repr=False)
    _export: FailureData | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        check_choice("kind", self.kind, ("counts", "times"))
        for name in ("t", "y"):
            object.__setattr__(self, name, np.array(getattr(self, name), dtype=float))
        if self.t.ndim != 1 or self.t.shape != self.y.shape:
            raise ValueError(
                f"t and y must be vectors of one length; got shapes {self.t.shape} and "
                f"{self.y.shape}."
            )
        if self.resolved is not None:
            object.__setattr__(self, "resolved", np.array(self.resolved, dtype=float))
        for name in ("covariates", "resolved"):
            if (rows := getattr(self, name)) is not None and len(rows) != len(self.t):
                raise ValueError(
                    f"{name} must have a row for each of the {len(self.t)} times; got {len(rows)}."
                )

    @property
    def loss(self) -> str:
        """The likelihood for this kind of data, for an estimator's ``loss``."""
        return f"poisson_{self.kind}"


def doubts_of(data: FailureData) -> tuple[Doubt, ...]:
    """Return the reader's doubts, whatever has become of the cautions.

    A log that did not come from the reader has a doubt of the kind OTHER for each caution.
    """
    if data._doubts is None:
        return tuple(Doubt.of(DoubtKind.OTHER, caution, caution) for caution in data.cautions)
    return tuple(map(Doubt.from_record, data._doubts))


def with_doubts(
    data: FailureData,
    doubts: Iterable[Doubt],
    word: Callable[[Message], str] = Message.for_python,
) -> FailureData:
    """Return the log with these doubts, and with their cautions as `word` puts them."""
    doubts = tuple(doubts)
    cautions = dict.fromkeys(word(doubt.message) for doubt in doubts if doubt.kind.is_caution)
    return replace(data, cautions=tuple(cautions), _doubts=tuple(x.record() for x in doubts))


def export_of(data: FailureData) -> FailureData | None:
    """Return all the rows of the dated file that a log was taken from, in its finest periods.

    No selection and no start applies to them. They run to the log's end, or to their own if that
    is later. Whether an export is stale shows in these, and not in a few of its bugs.
    """
    return data._export


def with_export(data: FailureData, export: FailureData | None) -> FailureData:
    """Return the log with what `export_of` is to give."""
    return replace(data, _export=export)


# A data set is stored under this name too, though it may never load the reader.
store_under("sksrgm.io", FailureData)
