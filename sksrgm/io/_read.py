"""The reader's entry point."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._common import check_choice
from sksrgm._data import SECONDS, FailureData
from sksrgm.io._cells import Column, NotANumber, is_date, is_number
from sksrgm.io._dated import PERIODS, read_dated
from sksrgm.io._doubts import later_rows, mixed_types, passed_tests
from sksrgm.io._layout import KINDS, Layout, find_layout
from sksrgm.io._numeric import Reading, read_numeric
from sksrgm.io._roles import unit_in
from sksrgm.io._sheet import Sheet
from sksrgm.io._table import Grid, load_grid


def read_failures(
    path: str | os.PathLike[str],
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
) -> FailureData:
    """Read a failure log from CSV, TSV, text, an Excel workbook or a tracker export.

    The layout is recognised from the headings. Where a file can be read in two ways, the error
    names the option that settles it. The result's ``description`` says how the file was read.

    Parameters
    ----------
    path : path
        The file: at most 200 MB, 2,000,000 rows and 30,000,000 cells, and with dates 15,000 days.
    sheet : str or int, optional
        Name, or index from 0, of a workbook's sheet.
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
        left out. For numeric times in a known `unit`, a date as `start` is the date of t = 0.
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
    for name, value, choices in (("kind", kind, KINDS), ("period", period, PERIODS)):
        if value is not None:
            check_choice(name, value, choices)
    if decimal not in (None, ".", ","):
        raise ValueError(f"Unknown decimal mark {decimal!r}. Give decimal='.' or decimal=','.")
    for name, rule in (("where", where), ("exclude", exclude)):
        if not isinstance(rule, Mapping | None):
            raise ValueError(f"{name} must be a dict such as {{'Status': 'Open'}}; got {rule!r}.")
    path = Path(path).expanduser()
    grid = load_grid(path, sheet, encoding)
    table = Sheet(grid)
    if grid.format == "JSON" and len(table.rows) == 30:
        table.cautions.append("There are exactly 30 issues, where gh stops unless --limit is set.")
    dropped = table.filter(where or {}, exclude or {})
    layout = find_layout(table, time_column, failures_column, kind)
    if layout.dated:
        if layout.kind in ("times", "gaps", "lengths") or unit is not None:
            raise ValueError(
                f"There are dates in {layout.time}, which are counted per period='day' or "
                f"period='week'. Leave out {f'{kind=}' if unit is None else f'{unit=}'}, or choose "
                "another column with time_column=NAME."
            )
        edges = _as_day("start", start, dayfirst), _as_day("end", end, dayfirst)
        read = partial(read_dated, layout, dayfirst=dayfirst, period=period)
    else:
        if period is not None:
            raise ValueError(f"Only dates are counted per period. Leave out {period=}.")
        stated = table.unit or _unit_of(layout)
        unit = (unit_in(unit) or unit) if unit else stated
        if stated not in (None, unit):
            table.cautions.append(f"The file's times are in {stated}s, but {unit=} was given.")
        origin = _origin(start, unit, dayfirst)
        edges = _as_time("start", start) if origin is None else None, _as_time("end", end)
        read = partial(read_numeric, layout)
    reading = _with_either_mark(partial(read, start=edges[0], end=edges[1]), layout, decimal, grid)
    if not layout.dated:
        reading.unit, reading.origin = unit, origin
    if layout.failures is None:
        names = [*(where or {}), *(exclude or {})]
        table.cautions += mixed_types(table, {i for name in names for i in table.named(name)})
        table.cautions += passed_tests(table)
    if layout.dated and end is None:
        table.cautions += later_rows(dropped, layout, reading, dayfirst)
    cautions = table.cautions + reading.cautions
    for caution in cautions:
        warnings.warn(caution, UserWarning, stacklevel=2)
    return FailureData(
        reading.t,
        reading.counts.cumsum(),
        reading.kind,
        reading.unit,
        None if reading.origin is None else pd.Timestamp(reading.origin),
        path.name,
        " ".join([f"Read as {grid.format}.", *table.notes, *reading.notes, *cautions]),
        tuple(cautions),
    )


def _unit_of(layout: Layout) -> str | None:
    return None if layout.time is None else unit_in(layout.time.name)


def _as_day(name: str, value: Any, dayfirst: bool | None) -> Any:
    if value is None:
        return None
    try:
        return Column(name, [str(value)], np.zeros(1)).dates(dayfirst)[0][0]
    except ValueError:
        raise ValueError(
            f"The {name} must be a clear date, as in {name}='2024-01-31'; got {value!r}."
        ) from None


def _as_time(name: str, value: Any) -> float | None:
    if value is None:
        return None
    try:
        if np.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError):
        pass
    raise ValueError(f"The file's times are numbers, so the {name} must be one too; got {value!r}.")


def _origin(start: Any, unit: str | None, dayfirst: bool | None) -> Any:
    if start is None or not is_date(str(start)):
        return None
    if unit not in SECONDS:
        raise ValueError(
            "A date as the start needs times in seconds, minutes, hours, days or weeks. Say which, "
            "as in unit='day'."
        )
    return _as_day("start", start, dayfirst)


def _with_either_mark(
    read: Callable[[str], Reading], layout: Layout, decimal: str | None, grid: Grid
) -> Reading:
    """Return the one reading that a decimal point or a decimal comma allows."""
    columns = [None if layout.dated else layout.time, layout.failures]
    marked = next(
        (
            column.at(index)
            for column in filter(None, columns)
            for index, cell in enumerate(column.cells)
            if ("," in cell or "." in cell) and is_number(cell)
        ),
        None,
    )
    if decimal is not None or marked is None:
        return read(decimal or ".")
    readings, errors = [], []
    for mark, name in ((".", "point"), (",", "comma")):
        try:
            readings.append(read(mark))
            readings[-1].notes.append(f"The decimal mark is a {name}.")
        except ValueError as error:
            errors.append(error)
        if grid.decimal_point and not any(isinstance(error, NotANumber) for error in errors):
            break
    if len(readings) == 2:
        raise ValueError(
            f"{marked} may have a decimal mark or a thousands separator. Give decimal='.' or "
            "decimal=','."
        )
    if not readings:
        # The mark that gets further through the file is the one that the file uses.
        raise max(errors, key=lambda error: getattr(error, "row", np.inf))
    return readings[0]
