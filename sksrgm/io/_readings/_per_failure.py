"""Tables in which a row is one failure."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm.io._advice import Offer, Refusal, caution
from sksrgm.io._column import Column
from sksrgm.io._dates import seem_swapped
from sksrgm.io._headings import is_word
from sksrgm.io._readings._agreement import check_numbering
from sksrgm.io._readings._discovery import dates_of_discovery, no_date_of_discovery
from sksrgm.io._readings._layout import Layout
from sksrgm.io._readings._reading import Reading
from sksrgm.io._readings._row_meaning import describes_bugs
from sksrgm.io._readings._shapes import is_numbering, mostly_rises
from sksrgm.io._words import FAILURE, FAILURE_ROLES, ID_ROLES


def check_bugs(reading: Reading, column: Column, days: Array) -> None:
    """Doubt that the wanted rows are bugs that were found on `days`."""
    if reading.layout.role("time") in ("changed", "resolved"):
        reading.conflicts.append(
            caution(
                "the dates may not be those of discovery",
                f"{column.title} seems to say when bugs were last changed or fixed, yet it was "
                "taken for when they were found.",
            )
        )
    if 3 < len(days) == len(np.unique(days)):
        _check_uncounted(reading, "No date comes twice, and")
    if seem_swapped(days):
        reading.cautions.append(
            caution(
                "the day and the month may be swapped",
                f"The dates up to the 12th in {column} would lie far closer together with the day "
                "and the month swapped, as when a spreadsheet took them in the wrong order. If "
                "so, write them again as 2024-01-31.",
            )
        )
    reading.notes.append(f"Dates from {column}, one failure per row.")


def _check_uncounted(reading: Reading, opening: str) -> None:
    """Doubt that each row is one failure, if a column seems to count them."""
    table, stated = reading.layout.table, reading.options.kind is not None
    if table.with_role("title", "key"):
        return
    for index in table.numeric(reading.layout.others):
        top, role = table.sample(index), table.roles[index]
        if stated:
            counts = role in FAILURE_ROLES and set(top.cells) != {"1"} and not top.is_numbering()
        else:
            # "Defect" may head IDs or counts, but IDs do not repeat.
            counts = is_word(FAILURE, top.name) and len(set(top.cells)) > 1 and top.repeats()
        if counts:
            offer = {"kind": "counts", "failures_column": top.option}
            flaw = f"{opening} {top} may count the failures."
            reading.refuse_or_caution(flaw, [offer, {"kind": "bugs"}], stated)


def read_failure_times(reading: Reading, column: Column) -> None:
    """Read the times of failures, or those between them."""
    layout, table, kind = reading.layout, reading.layout.table, reading.layout.kind
    cells = column.times(reading.decimal)
    if layout.numbering and layout.numbering.cells[0] == "0" and cells[0] == 0 and len(cells) > 1:
        reading.rows = reading.rows[1:]
        reading.notes.append(f"{column.place(0).capitalize()}, with failure 0, marks the start.")
    values = cells[reading.rows]
    _check_times(reading, column, values)
    if kind is None and not mostly_rises(values):
        if layout.role("time") != "gap or time":
            raise Refusal(
                f"From {column.place(0)} on, {column} does not keep rising, and no column counts "
                "failures.",
                [{"kind": "gaps"}, {"kind": "times"}, *_counting(layout)],
                otherwise=no_date_of_discovery(table) if describes_bugs(table) else "",
            )
        kind = "gaps"
    if kind == "gaps":
        reading.check_amounts(column, values, kind)
        reading.times = column.once(cells)[reading.rows].cumsum()
        reading.notes.insert(0, f"Times between failures from {column}.")
    else:
        reading.put_in_order(column, values, "gaps")
        reading.notes.insert(0, f"Failure times from {column}.")
    reading.counts, reading.exact = np.ones(len(values)), True
    reading.cautions += check_numbering(layout.numbering, reading.decimal)


def _counting(layout: Layout) -> list[Offer]:
    """Return offers of each other column of numbers as the failures."""
    kinds = ("counts", "cumulative")
    return [{"kind": x, "failures_column": name} for name in layout.other_numbers() for x in kinds]


def _check_times(reading: Reading, column: Column, values: Array) -> None:
    """Doubt supposed times that are the numbers of rows or of tickets."""
    layout, table, options = reading.layout, reading.layout.table, reading.options
    role, others = layout.role("time"), layout.other_numbers()
    # Where there are other numbers, the numbering of the rows may start anywhere.
    from_one = values - values.min() + 1 if others else values
    numbered = role != "failure time" and (is_numbering(from_one) or is_numbering(from_one[::-1]))
    if numbered or role in ID_ROLES:
        dated = dates_of_discovery(table, [i for i in layout.others if table.holds_dates(i)])
        offers: list[Offer] = [{"time_column": table.option_for(i), "kind": "bugs"} for i in dated]
        timing: list[Offer] = [{"time_column": name} for name in others]
        if options.kind is None:
            offers += _counting(layout) + timing
        else:
            offers += timing + _counting(layout)
        flaw = f"{column.title} seems to number rows or tickets, and not to time failures."
        stated = options.kind is not None and (options.time_column is not None or not offers)
        otherwise = "Add a column of the failures in each period, or of their times."
        if describes_bugs(table):
            otherwise = no_date_of_discovery(table)
        reading.refuse_or_caution(
            flaw, offers or [{"kind": "cumulative"}], stated, otherwise=otherwise
        )
    elif options.kind and role == "time":
        _check_uncounted(reading, "Each row was taken as one failure, but")
