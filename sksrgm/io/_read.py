"""The reader's entry points."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm._data import FailureData, with_doubts
from sksrgm._doubts import Doubt
from sksrgm._messages import Message, Part
from sksrgm.io._advice import shown
from sksrgm.io._bugs import Backlog, backlog_of, missing_bugs, not_faults
from sksrgm.io._grids import Source, name_of
from sksrgm.io._logs import Log, covariates_of, effort_hint, groups_of
from sksrgm.io._options import Options
from sksrgm.io._steps import read_log


def read_failures(
    path: Source,
    *,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: Mapping[str, Any] | None = None,
    time_column: str | int | None = None,
    failures_column: str | int | None = None,
    kind: str | None = None,
    start: Any = None,
    end: Any = None,
    period: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    effort_column: str | int | None = None,
    closed_statuses: Iterable[str] | None = None,
) -> FailureData:
    """Read a failure log from CSV, text, JSON, XML, HTML, an Excel workbook or a DataFrame.

    The layout is recognised from the headings and checked against the numbers. Where a file can
    be read in two ways, the error names the options that fit, with the total that each gives.
    The result's ``description`` says how the file was read.

    Parameters
    ----------
    path : path, open file, or DataFrame of pandas or polars
        At most 200 MB, 2,000,000 rows and 30,000,000 cells, and with dates 15,000 days. It may be
        compressed. An open file, text or binary, is read to its end and left open.
    sheet : str or int, optional
        Name, or index from 0, of a workbook's sheet; or one of several tables, as "table 2".
    where : dict, optional
        Keep the rows that have a value, or one of a list of values, under each heading, as in
        ``{"Issue Type": "Bug"}``. Letter case does not count.
    exclude : dict, optional
        Drop such rows, as in ``{"Resolution": "Duplicate"}``.
    time_column, failures_column : str or int, optional
        Heading, or number from 1, of the times or dates and of the failures.
    kind : str, optional
        What a row holds: ``"counts"`` or ``"cumulative"`` (a period's end or date, and its
        failures or the total so far), ``"lengths"`` (a period's length and its failures),
        ``"times"`` or ``"gaps"`` (one failure's time, or the time since the one before), or
        ``"bugs"`` (one failure's date).
    start, end : number or date, optional
        When observation began and ended, on the file's clock; both days count. Rows outside are
        left out. ``"today"`` is the local date, and a later `end` is moved back to it. For
        numeric times in a known `unit`, a date as `start` is the date of t = 0.
    period : {"day", "week"}, optional
        What dates are counted per. By default day, or week for weekly counts.
    unit : str, optional
        The unit of numeric times, such as ``"hour"``, where the file does not give it.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text's encoding, such as ``"cp1251"``. By default it is detected.
    effort_column : str or int, optional
        Heading, or number from 1, of the test effort in each period. Then `t` is the effort spent
        so far, and `unit` is that of the effort; `start` and `end` stay on the file's own clock.
    closed_statuses : list of str, optional
        Statuses that mean closed, besides those that are known, as in ``["Shipped"]``. They come
        before the tracker's own flag and the dates. Letter case does not count.

    Returns
    -------
    FailureData

    Raises
    ------
    ValueError
        If the file is flawed, ambiguous or over a limit.

    Warns
    -----
    UserWarning
        For each of the result's ``cautions``, as when an export mixes types.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "bugs.csv")
    ...     _ = path.write_text("Key,Created\\nA-1,29/Nov/17 12:14 AM\\nA-2,01/Dec/17 9:30 AM")
    ...     read_failures(path).y
    array([1., 1., 2.])
    """  # noqa: D301
    options = Options(
        sheet, where, exclude, time_column, failures_column, kind, start, end, period, unit,
        dayfirst, decimal, encoding, effort_column, closed_statuses,
    )  # fmt: skip
    data, _ = _read(path, options, None, Message.for_python)
    _warn(data)
    return data


def read_groups(
    path: Source, by: str | int, **options: Any
) -> tuple[FailureData, dict[str, FailureData]]:
    """Read a log as `read_failures` does, and split it by the values in the column `by`.

    Parameters
    ----------
    path : path, open file, or DataFrame of pandas or polars
        See `read_failures`.
    by : str or int
        Heading, or number from 1, of a column with at most 200 values. Rows without a value form
        the group "(none)", and a row with several values is in the group of each.
    **options
        Those of `read_failures`.

    Returns
    -------
    data : FailureData
        The whole log.
    groups : dict of FailureData
        A log for each value, on the whole log's clock, with the most failures first.

    Examples
    --------
    >>> import pandas as pd
    >>> bugs = pd.DataFrame({"Created": ["2024-01-08", "2024-01-09"], "Component": ["UI", "API"]})
    >>> read_groups(bugs, "Component")[1]["API"].y
    array([0., 1.])
    """
    data, groups = _read(path, Options(**options), by, Message.for_python)
    _warn(data)
    return data, groups


def read_for_shell(
    source: Source, by: str | None, **options: Any
) -> tuple[FailureData, dict[str, FailureData]]:
    """Read as `read_groups` does, without warnings, and name any option as the command's flag."""
    return _read(source, Options(**options), by, Message.for_shell)


def _warn(data: FailureData) -> None:
    for caution in data.cautions:
        warnings.warn(caution, UserWarning, stacklevel=3)


def _read(
    source: Source, options: Options, by: str | int | None, word: Callable[[Message], str]
) -> tuple[FailureData, dict[str, FailureData]]:
    """Return the whole log and its groups. `word` turns a message into text."""
    log, name = read_log(source, options), name_of(source)
    backlog = backlog_of(log)
    doubts = [*missing_bugs(log), *not_faults(log), *log.cautions, *backlog.cautions]
    notes = [*log.notes, *effort_hint(log), *backlog.notes]
    members = {} if by is None else groups_of(log, by)
    if sum(map(len, members.values())) > len(log.rows):
        notes.append(f"A row with several values under {shown(str(by))} is in the group of each.")

    def described(
        rows: Array, notes: list[Part], doubts: list[Doubt], **fields: Any
    ) -> FailureData:
        description = Message.joined(" ", [*notes, *(doubt.message for doubt in doubts)])
        data = _data(log, backlog, rows, description=word(description), **fields)
        return with_doubts(data, doubts, word)

    whole = described(
        np.arange(len(log.rows)), notes, doubts, name=name, covariates=covariates_of(log)
    )
    # Bugs that the whole log lacks may be missing from any group.
    shared = [doubt for doubt in doubts if doubt.kind.bugs_are_missing]
    groups = {}
    for value, rows in members.items():
        note = f"The rows of {name} where {shown(str(by))} is {shown(value)}."
        groups[value] = described(rows, [note], shared, name=value)
    return whole, groups


def _data(log: Log, backlog: Backlog, rows: Array, **fields: Any) -> FailureData:
    """Return the failures in some of the log's rows, on the clock of all."""
    t, counts = log.t, np.bincount(log.slots[rows], log.counts[rows], len(log.t))
    if log.reading.exact:
        # Of failure times, only the last row may hold no failure: it ends the observation.
        kept = counts > 0
        kept[-1] |= not counts[t == t[-1]].any()
        t, counts = t[kept], counts[kept]
    origin = None if log.origin is None else pd.Timestamp(log.origin)
    kind = "times" if log.reading.exact else "counts"
    fields |= backlog.fields(rows, len(t))
    return FailureData(t, counts.cumsum(), kind, log.unit, origin, **fields)
