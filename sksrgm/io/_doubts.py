"""Cautions about a file that can be read, but may not mean what the reading takes it to."""

from __future__ import annotations

from sksrgm.io._cells import shown
from sksrgm.io._dated import PERIODS
from sksrgm.io._layout import Layout
from sksrgm.io._numeric import Reading
from sksrgm.io._roles import plain
from sksrgm.io._sheet import Sheet, tally

_NOT_FAILURES = {"enhancement", "feature", "feature request", "question", "documentation", "task"}
_OUTCOMES = {"result", "outcome", "verdict", "status", "state"}
_PASSES = {"pass", "passed", "success", "ok"}


def mixed_types(sheet: Sheet, filtered: set[int]) -> list[str]:
    """Return a caution if a tracker export seems to hold more than failures."""
    for role in ("type", "label"):
        indices = sheet.with_role(role)
        if filtered & {*indices, *sheet.with_role("type")}:
            continue
        for heading in dict.fromkeys(sheet.headings[index] for index in indices):
            cells = [cell for index in sheet.named(heading) for cell in sheet.column(index).cells]
            values = {cell.casefold() for cell in cells if cell}
            if values & _NOT_FAILURES or (role == "type" and len(values) > 1):
                cure = _choose(heading, cells, ("bug", "defect"))
                return [f"The export mixes types, and all were counted as failures: {cure}"]
    return []


def passed_tests(sheet: Sheet) -> list[str]:
    """Return a caution if the rows seem to be test runs, of which some passed."""
    for index, heading in enumerate(sheet.headings):
        if _OUTCOMES & set(plain(heading).split()):
            cells = sheet.column(index).cells
            if _PASSES & {cell.casefold() for cell in set(cells)}:
                cure = _choose(heading, cells, ("fail", "failed", "failure"))
                return [f"Some rows seem to be tests that passed, yet count as failures: {cure}"]
    return []


def _choose(heading: str, cells: list[str], failures: tuple[str, ...]) -> str:
    value = next((cell for cell in cells if cell.casefold() in failures), "VALUE")
    return (
        f"column {shown(heading)} holds {tally(cells)}. To count only some, give "
        f"where={{{heading!r}: {value!r}}}."
    )


def later_rows(dropped: Sheet, layout: Layout, log: Reading, dayfirst: bool | None) -> list[str]:
    """Return a caution if the rows that were filtered out go on well after a dated log."""
    if not dropped.rows or layout.time is None or log.origin is None or log.unit is None:
        return []
    try:
        last = dropped.column(dropped.named(layout.time.name)[0]).dates(dayfirst)[0].max()
    except ValueError:
        # Rows that the user left out need not be readable.
        return []
    span = round(log.t[-1] * PERIODS[log.unit])
    stop = log.origin + span
    if (last - stop).astype(int) < max(2, span / 20):
        return []
    return [
        f"The log ends on {stop - 1}, but rows that were filtered out go on to {last}. If "
        f"testing did too, give end='{last}', so that the quiet time counts."
    ]
