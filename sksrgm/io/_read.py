"""The reader's entry points."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sksrgm._data import FailureData
from sksrgm._messages import Message, Option, OptionError
from sksrgm.io._bugs import BugTable, Selection, doubts_in, logs_of
from sksrgm.io._from_log import logs_from
from sksrgm.io._grids import Source, name_of
from sksrgm.io._logs import Log
from sksrgm.io._options import Options
from sksrgm.io._steps import read_source
from sksrgm.io._tables import check_some_are_left, check_values
from sksrgm.io._words import STATE_ROLES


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
        ``{"Issue Type": "Bug"}``. Letter case does not count, and a cell with several values
        matches by each.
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
    _warn(data.cautions)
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
        the group "(none)", and a row with several values is in the group of each. Where `where`
        names the same column, only its values form groups.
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
    _warn(data.cautions)
    return data, groups


def read_for_shell(
    source: Source, by: str | None, **options: Any
) -> tuple[FailureData, dict[str, FailureData]]:
    """Read as `read_groups` does, without warnings, and name any option as the command's flag."""
    return _read(source, Options(**options), by, Message.for_shell)


def read_bugs(
    path: Source,
    *,
    sheet: str | int | None = None,
    where: Mapping[str, Any] | None = None,
    exclude: Mapping[str, Any] | None = None,
    time_column: str | int | None = None,
    kind: str | None = None,
    start: Any = None,
    end: Any = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    closed_statuses: Iterable[str] | None = None,
) -> BugTable:
    """Read a tracker's export, or any list of dated bugs, as a table with a row for each.

    Parameters
    ----------
    path : path, open file, or DataFrame of pandas or polars
        See `read_failures`.
    sheet, time_column, kind, dayfirst, decimal, encoding, closed_statuses : optional
        See `read_failures`.
    where, exclude : dict, optional
        The bugs to keep and those to drop; see `BugTable.where`.
    start, end : date, optional
        The first and the last day of observation, by default those of the bugs that are kept. The
        states are those on the day `end`, which may be ``"today"``.

    Returns
    -------
    BugTable

    Raises
    ------
    ValueError
        If the file holds counts or failure times, or is flawed, ambiguous or over a limit.

    Warns
    -----
    UserWarning
        For each caution, as when the export says that more pages follow.

    Examples
    --------
    >>> import pandas as pd
    >>> export = pd.DataFrame({"Created": ["2024-01-08", "2024-01-11"], "Status": ["Done", "New"]})
    >>> read_bugs(export, end="2024-01-31")
    <BugTable of DataFrame: 2 bugs from 2024-01-08 to 2024-01-31, 1 open, 0 unsure>
    """
    bugs = read_bugs_quietly(
        path, sheet=sheet, where=where, exclude=exclude, time_column=time_column, kind=kind,
        start=start, end=end, dayfirst=dayfirst, decimal=decimal, encoding=encoding,
        closed_statuses=closed_statuses,
    )  # fmt: skip
    _warn(str(doubt.message) for doubt in doubts_in(bugs) if doubt.kind.is_caution)
    return bugs


def read_bugs_quietly(source: Source, **options: Any) -> BugTable:
    """Read as `read_bugs` does, without warnings."""
    found = _read_source(source, Options(**options))
    if not isinstance(found, Selection):
        what = "failure times" if found.reading.exact else "counts of failures per period"
        raise ValueError(
            f"The file holds {what}, and so has no table of bugs. Give an export with a row for "
            "each bug and the date on which it was found, or read this one as a failure log."
        )
    check_values(found.conditions)
    return BugTable(found)


def _warn(cautions: Iterable[str]) -> None:
    for caution in cautions:
        warnings.warn(caution, UserWarning, stacklevel=3)


def _read_source(source: Source, options: Options) -> Selection | Log:
    found = read_source(source, options)
    table = found.bugs.table if isinstance(found, Selection) else None
    if options.closed_statuses and not (table and table.with_role("status", "resolution")):
        raise OptionError(
            "The file is no list of bugs with a column headed Status or State. Add one, or leave "
            "out ",
            Option("closed_statuses"),
            ".",
        )
    return found


def _read(
    source: Source, options: Options, by: str | int | None, word: Callable[[Message], str]
) -> tuple[FailureData, dict[str, FailureData]]:
    """Return the whole log and its groups. `word` turns a message into text."""
    found = _read_source(source, options)
    if isinstance(found, Selection):
        _check_not_all_excluded(found)
        return logs_of(found, options.period or "day", by, word)
    return logs_from(found, name_of(source), by, word)


def _check_not_all_excluded(selection: Selection) -> None:
    """Raise if one exclusion drops the whole export, unless it does so because all are closed."""
    table = selection.bugs.table
    for condition in selection.conditions:
        if not condition.wanted and table.roles[condition.field.columns[0]] not in STATE_ROLES:
            check_some_are_left([condition], len(table.rows))
