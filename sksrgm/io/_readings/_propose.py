"""Proposing a layout, as the options and the headings have it."""

from __future__ import annotations

from sksrgm.io._headings import plain
from sksrgm.io._options import Options
from sksrgm.io._readings._columns import find_columns
from sksrgm.io._readings._last_rows import without_uncounted_rows
from sksrgm.io._readings._layout import Layout
from sksrgm.io._readings._option_conflicts import check_options
from sksrgm.io._readings._search import Search
from sksrgm.io._tables import Table, without_overlaps

_KIND_OF_ROLE = {
    "failure time": "times",
    "gap": "gaps",
    "count": "counts",
    "cumulative": "cumulative",
}


def propose(table: Table, options: Options) -> Layout:
    """Return the layout that the options and the headings give, or refuse."""
    search = Search(table, options)
    time, failures = find_columns(search)
    dated = time is not None and _is_dated(table, time, options)
    if failures is not None:
        table = without_overlaps(table) if dated else table
        table = without_uncounted_rows(table, time, failures)
    check_options(table, options, time if dated else None, failures)

    kind = options.kind or _kind_by_heading(table, time, failures, dated)
    main = {"time": time, "failures": failures, "effort": search.effort}
    used = _with_supporting_columns(table, options, main, kind, dated)
    columns = {name: table.column(index) for name, index in used.items()}
    return Layout(
        table,
        time=columns.pop("time", None),
        failures=columns.pop("failures", None),
        kind=kind,
        dated=dated,
        used=used,
        lengths=failures is not None and _has_lengths(table, options, used),
        cautions=search.cautions,
        **columns,
    )


def _is_dated(table: Table, time: int, options: Options) -> bool:
    """Return whether the times are dates, or are meant to be though they cannot all be read."""
    if table.holds_dates(time) or options.kind == "bugs":
        return True
    return table.roles[time] == "created" and not table.numeric([time])


def _kind_by_heading(
    table: Table, time: int | None, failures: int | None, dated: bool
) -> str | None:
    if failures is None and dated:
        return "bugs"
    column = time if failures is None else failures
    return None if column is None else _KIND_OF_ROLE.get(table.roles[column] or "")


def _with_supporting_columns(
    table: Table, options: Options, main: dict[str, int | None], kind: str | None, dated: bool
) -> dict[str, int]:
    """Return the `main` columns and those that support them, under their names in `Layout`."""
    used, time, failures = dict(main), main["time"], main["failures"]

    def unused(role: str) -> int | None:
        columns = table.numeric(table.with_role(role))
        return next((index for index in columns if index not in used.values()), None)

    if failures is not None:
        used["indicator"], used["numbering"] = unused("indicator"), unused("number")
        if options.failures_column is None and kind != "cumulative":
            used["totals"] = unused("cumulative")
    elif not dated:
        others = (index for index in table.searched if index != time)
        used["numbering"] = next((index for index in others if _numbers_rows(table, index)), None)
    time_role = None if time is None else table.roles[time]
    if options.time_column is None and time_role in ("time", "failure time") and not dated:
        used["steps"] = unused("gap" if failures is None else "length")
    return {name: index for name, index in used.items() if index is not None}


def _has_lengths(table: Table, options: Options, used: dict[str, int]) -> bool:
    """Return whether a table of counts gives the lengths of its periods, and not their ends."""
    if options.kind == "lengths" or "indicator" in used:
        return True
    if "time" not in used or table.roles[used["time"]] not in ("gap", "length"):
        return False
    # The user who says what a row holds may be correcting this heading.
    is_corrected = options.kind in ("counts", "cumulative")
    return not (is_corrected and table.column(used["time"]).is_monotonic())


def _numbers_rows(table: Table, index: int) -> bool:
    """Return whether a column holds the rows' running numbers."""
    top = table.sample(index)
    return plain(top.name) == "fn" or (
        table.roles[index] in (None, "number") and top.is_numbering()
    )
