"""Deciding which columns hold the times and the failures, and in what form."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm.io._cells import CODED_DATE, Column, is_date, is_number, shown
from sksrgm.io._roles import plain
from sksrgm.io._sheet import Sheet

KINDS = ("counts", "cumulative", "lengths", "times", "gaps", "bugs")
_TIME_ROLES = ("failure time", "time", "gap", "length")
_FAILURE_ROLES = ("count", "cumulative", "count or cumulative")
_NOT_NEW = {"open", "backlog", "outstanding", "unresolved", "remaining", "fixed", "resolved",
            "closed", "passed"}  # fmt: skip
_KIND_OF_ROLE = {
    "failure time": "times",
    "gap": "gaps",
    "count": "counts",
    "cumulative": "cumulative",
}


@dataclass
class Layout:
    """The columns in use. `kind` is None where only their values can tell it."""

    time: Column | None
    failures: Column | None
    kind: str | None
    dated: bool = False
    # Whether the time column holds the lengths of the intervals and not their ends.
    lengths: bool = False
    # Columns that repeat the times as steps, or the counts as a running total, and must agree.
    steps: Column | None = None
    totals: Column | None = None
    indicator: Column | None = None
    numbering: Column | None = None


def find_layout(
    sheet: Sheet, time_column: str | int | None, failures_column: str | int | None, kind: str | None
) -> Layout:
    """Return the layout that the options and the headings give, or ask for more options."""
    time = _time_index(sheet, kind) if time_column is None else sheet.named(time_column)[0]
    per_failure = kind in ("times", "gaps", "bugs")
    if per_failure and failures_column is not None:
        raise ValueError(f"With {kind=} each row is one failure. Leave out failures_column=NAME.")
    if failures_column is not None:
        failures: int | None = sheet.named(failures_column)[0]
    else:
        failures = None if per_failure else _failures_index(sheet, time)
    if time is None:
        time, failures = _by_position(sheet, failures, kind)
    if time == failures:
        raise ValueError(
            f"The times and the failures cannot both be in {sheet.column(time or 0, 0)}. Name "
            "them with time_column=NAME and failures_column=NAME."
        )
    time_role = None if time is None else sheet.roles[time]
    times, counts = (None if index is None else sheet.column(index) for index in (time, failures))
    layout = Layout(times, counts, kind)
    layout.dated = time is not None and (_holds_dates(sheet, time) or kind == "bugs")
    if failures is None:
        if kind is not None and not per_failure:
            raise ValueError(
                f"No column of failures was found among {sheet.listing()}. Name it with "
                "failures_column=NAME."
            )
        layout.kind = kind or ("bugs" if layout.dated else _KIND_OF_ROLE.get(time_role or ""))
        numbering = [i for i in sheet.with_role("number") if plain(sheet.headings[i]) == "fn"]
        layout.numbering = _first(sheet, numbering)
    else:
        layout.kind = kind or _KIND_OF_ROLE.get(sheet.roles[failures] or "")
        layout.indicator = _first(sheet, sheet.with_role("indicator"))
        layout.lengths = (
            kind == "lengths" or time_role in ("gap", "length") or bool(layout.indicator)
        )
        if failures_column is None and layout.kind != "cumulative":
            layout.totals = _first(
                sheet, [i for i in sheet.with_role("cumulative") if i != failures]
            )
    if time_column is None and time_role in ("time", "failure time") and not layout.dated:
        layout.steps = _first(sheet, sheet.with_role("length" if layout.failures else "gap"))
    return layout


def _first(sheet: Sheet, indices: list[int]) -> Column | None:
    return sheet.column(indices[0]) if indices else None


def _holds_dates(sheet: Sheet, index: int) -> bool:
    top = sheet.column(index, 50)
    compact = "date" in plain(top.name) or sheet.roles[index] == "created"
    return top.mostly(lambda cell: is_date(cell) or (compact and bool(CODED_DATE.fullmatch(cell))))


def _is_prose(cell: str) -> bool:
    return not is_number(cell)


def _numeric(sheet: Sheet, indices: list[int]) -> list[int]:
    return [index for index in indices if sheet.column(index, 50).mostly(is_number)]


def _only(sheet: Sheet, indices: list[int], what: str, option: str) -> int:
    """Return the one candidate; a heading without a remark in brackets beats those with one."""
    bare = [i for i in indices if not {"(", "["} & set(sheet.headings[i])] or indices
    if len(bare) > 1:
        names = [shown(sheet.headings[index]) for index in bare[:10]]
        raise ValueError(
            f"Several columns may hold the {what}: {', '.join(names)}. Choose one, as in "
            f"{option}={names[0]}."
        )
    return bare[0]


def _time_index(sheet: Sheet, kind: str | None) -> int | None:
    if kind not in ("times", "gaps", "lengths"):
        for roles in (["created"], ["time", "failure time"]):
            if dated := [i for i in sheet.with_role(*roles) if _holds_dates(sheet, i)]:
                return _only(sheet, dated, "dates", "time_column")
    preferred = {"gaps": ("gap",), "lengths": ("length",)}.get(kind or "", ())
    for role in (*preferred, *_TIME_ROLES):
        if found := sheet.with_role(role):
            return _only(sheet, _numeric(sheet, found) or found, "times", "time_column")
    unnamed = [i for i, role in enumerate(sheet.roles[:500]) if role is None]
    dated = [index for index in unnamed if _holds_dates(sheet, index)]
    # Beside other columns, an unknown date may well be the day of the fix.
    if len(dated) == 1 and (len(sheet.headings) <= 2 or sheet.with_role(*_FAILURE_ROLES) or kind):
        return dated[0]
    undated = [i for i in sheet.with_role("created") if i not in _numeric(sheet, [i])]
    return undated[0] if undated else None


def _failures_index(sheet: Sheet, time: int | None) -> int | None:
    time_role = None if time is None else sheet.roles[time]
    if time_role == "created" and (len(sheet.headings) > 3 or sheet.with_role("detail", "number")):
        return None
    for role in ("count", "count or cumulative", "cumulative"):
        named = [index for index in sheet.with_role(role) if index != time]
        # In a list of bugs, a column such as "Error" holds their descriptions.
        counting = [i for i in named if not sheet.column(i, 50).mostly(_is_prose)]
        if found := _numeric(sheet, named) or counting:
            return _only(sheet, found, "failures", "failures_column")
    if time is None or time_role in ("failure time", "gap"):
        return None
    others = [i for i, role in enumerate(sheet.roles[:500]) if role in (None, "created")]
    others = _numeric(sheet, [i for i in others if i != time and sheet.headings[i]])
    if others and len(sheet.headings) > 2:
        raise ValueError(
            f"No heading says which column counts the failures: {sheet.listing()}. Name it with "
            "failures_column=NAME, or if each row is one failure, give "
            f"kind={'bugs' if _holds_dates(sheet, time) else 'times'!r}."
        )
    if not others:
        return None
    heading = sheet.headings[others[0]]
    cure = f"If it does count failures as they were found, give failures_column={heading!r}."
    if _NOT_NEW & set(plain(heading).split()):
        raise ValueError(
            f"Column {shown(heading)} seems to count a backlog, fixes or passes, to which no "
            f"growth model applies. Export the failures found instead. {cure}"
        )
    if sheet.roles[others[0]] is None and not heading.isdigit():
        sheet.cautions.append(f"No heading names failures, so {shown(heading)} was used. {cure}")
    return others[0]


def _by_position(
    sheet: Sheet, failures: int | None, kind: str | None
) -> tuple[int | None, int | None]:
    """Return the columns of times and failures where no heading names the times."""
    numeric = _numeric(sheet, [i for i in range(min(len(sheet.headings), 500)) if i != failures])
    if failures is not None:
        if numeric and not _is_numbering(sheet.column(numeric[0])):
            raise ValueError(
                f"No heading says which column holds the times: {sheet.listing()}. Name it with "
                "time_column=NAME."
            )
        return None, failures
    if kind is None or kind == "bugs" or not numeric:
        headless = all(heading.isdigit() for heading in sheet.headings)
        flaw = "The file has no header" if headless else f"No heading is known: {sheet.listing()}"
        raise ValueError(
            f"{flaw}. Say what a row holds: kind='counts' or kind='cumulative' (a time, then "
            "failures), kind='times' or kind='gaps' (one failure). Other columns can be named "
            "with time_column=NAME and failures_column=NAME."
        )
    if kind in ("times", "gaps"):
        return numeric[len(numeric) > 1 and _is_numbering(sheet.column(numeric[0]))], None
    return (None, numeric[0]) if len(numeric) == 1 else (numeric[0], numeric[1])


def _is_numbering(column: Column) -> bool:
    return column.cells == [str(number) for number in range(1, len(column.cells) + 1)]


def mostly_rises(values: Array) -> bool:
    """Return whether `values` look like a running total, perhaps with a slip or two."""
    steps = np.diff(values)
    return bool((steps > 0).any() and 5 * (steps < 0).sum() <= (steps > 0).sum())


def counts_of(layout: Layout, order: Array, decimal: str) -> tuple[Array, str]:
    """Return the failures in each row, taken in `order`, and the words for where they came from."""
    column, kind = layout.failures, layout.kind
    assert column is not None
    values = column.counts(decimal)[order]
    if layout.totals is not None:
        totals = layout.totals.counts(decimal)[order]
        if (differ := values.cumsum() != totals).any():
            raise ValueError(
                f"{layout.totals.at(order[differ.argmax()])} disagrees with {column}, which adds "
                f"up to {values.cumsum()[differ.argmax()]:.0f} there. Mend the row, or choose one, "
                f"as in failures_column={shown(column.name)}."
            )
    elif kind is None and not layout.lengths and mostly_rises(values):
        raise ValueError(
            f"From row {column.rows[order[0]]} on, {column} keeps rising, so it may hold failures "
            "per period or a running total. Give kind='counts' or kind='cumulative'."
        )
    if kind != "cumulative":
        return values, f"failures per period from {column}"
    counts = np.diff(values, prepend=0)
    if (counts < 0).any():
        raise ValueError(
            f"{column.at(order[(counts < 0).argmax()])} is less than the total before it. Mend "
            "the row, or if the column holds failures per period, give kind='counts'."
        )
    return counts, f"cumulative failures from {column}"
