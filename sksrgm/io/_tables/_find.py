"""Finding the tables in a grid, and keeping account of the rows that are no data."""

from __future__ import annotations

from itertools import islice

import numpy as np

from sksrgm.io._column import is_value
from sksrgm.io._date_text import is_date
from sksrgm.io._grids import Grid
from sksrgm.io._headings import is_word
from sksrgm.io._tables._across import transposed
from sksrgm.io._tables._header import Header, find_header
from sksrgm.io._tables._lines import TOP, filled, heads_times, is_rule, names_column
from sksrgm.io._tables._table import Table
from sksrgm.io._words import FOOTNOTE, TOTAL

_MOST_TABLES = 20
# Past so many rows, only a row's first cell and the last rows are checked for remarks. What that
# misses is no value, and is refused when its column is parsed.
_SCANNED = 2000
_FOOT = 20


def find_tables(grid: Grid) -> list[Table]:
    """Return the tables that stand one below the other."""
    grid = transposed(grid) or grid
    tables, start = list[Table](), 0
    while start < len(grid):
        header = find_header(grid, start)
        remarks, start = _remarks(grid, header, may_end=len(tables) < _MOST_TABLES)
        rows = np.delete(np.arange(header.first, start), [i - header.first for i in remarks])
        notes = (*header.notes, *_notes(grid, header, remarks))
        tables.append(Table(grid, rows, header.headings, header.roles, header.unit, notes))
    return tables


def _notes(grid: Grid, header: Header, remarks: dict[int, str]) -> list[str]:
    notes = ["The periods run across, so each row was read as a column."] if grid.across else []
    for remark in dict.fromkeys(remarks.values()):
        first, *others = (index for index, what in remarks.items() if what == remark)
        more = f" and {len(others)} more" if others else ""
        line = "column" if grid.across else "row"
        notes.append(f"Skipped {line} {grid.numbers[first]}{more} as {remark}.")
    blank = np.diff(grid.numbers[max(header.first - 1, 0) :]) > 1
    if len(header.headings) == 1 and blank.any():
        notes.append(f"Skipped empty rows in {blank.sum()} place(s).")
    return notes


def _remarks(grid: Grid, header: Header, may_end: bool) -> tuple[dict[int, str], int]:
    """Return what each row that is no data is, and the row at which the table ends."""
    remarks = {}
    header_rows = [list(filter(None, grid.row(index))) for index in header.rows]
    for index in _rows_to_check(grid, header):
        row = grid.row(index)
        # Whether an empty row or a remark sets it apart from the data above.
        apart = grid.numbers[index] - grid.numbers[index - 1] > 1 or index - 1 in remarks
        if list(filter(None, row)) in header_rows:
            remarks[index] = "a repeated header"
        elif remark := _remark(row, header, last=index >= len(grid) - 3):
            remarks[index] = remark
        elif _has_value(row, header):
            continue
        elif may_end and index > header.first and _opens_table(grid, index, apart):
            return remarks, index
        elif _opens_footnotes(grid, index, header, apart):
            return remarks | dict.fromkeys(range(index, len(grid)), "a footnote"), len(grid)
        elif index < len(grid) - 1 and _names_section(row, header):
            remarks[index] = "the name of a section"
    return remarks, len(grid)


def _rows_to_check(grid: Grid, header: Header) -> list[int]:
    """Return the rows that may be no data."""
    scanned = min(header.first + _SCANNED, len(grid))
    values = grid.column(header.value_column or 0, scanned)
    rows = {i for i in range(header.first, scanned) if not is_value(values[i])}
    first_line = grid.row(header.rows[0]) if header.rows else []
    left, heading = next(((i, cell) for i, cell in enumerate(first_line) if cell), (0, None))
    first_cells = islice(enumerate(grid.column(left, len(grid))), header.first, None)
    rows.update(i for i, cell in first_cells if cell == heading or cell[:1] in {"#", "-", "="})
    rows.update(range(max(len(grid) - _FOOT, header.first), len(grid)))
    return sorted(rows)


def _has_value(row: list[str], header: Header) -> bool:
    """Return whether a row has a number or date where the rows of data have their first."""
    return header.value_column is None or (
        header.value_column < len(row) and is_value(row[header.value_column])
    )


def _remark(row: list[str], header: Header, last: bool) -> str | None:
    """Return what a row is if it is no data. `last` is whether it is among the last few."""
    if is_rule(row):
        return "a rule"
    if row[0].startswith("#") and not any(row[1:]) and any(map(str.islower, row[0])):
        return "a comment"
    first = next(filter(None, row))
    if not _has_value(row, header) or (last and not is_value(first)):
        words = [cell for cell in row if cell and not is_value(cell)]
        if len(words) == 1 and is_word(TOTAL, words[0]) and not any(map(is_date, row)):
            return "a total"
    return None


def _names_section(row: list[str], header: Header) -> bool:
    """Return whether a row of a list of bugs has only a name, where the others have their ID."""
    roles = header.roles
    has_ids_first = len(roles) > 2 and roles[0] not in ("created", "title", "detail")
    is_id = " " not in row[0] and any(map(str.isdigit, row[0]))
    return "created" in roles and has_ids_first and not any(row[1:]) and not is_id


def _opens_table(grid: Grid, index: int, apart: bool) -> bool:
    """Return whether a header, perhaps under a title, starts at this row."""
    rows = [grid.row(i) for i in range(index, min(index + TOP, len(grid)))]
    rows = [row for row in rows if not is_rule(row)]
    for k, row in enumerate(rows):
        if names_column(row) or heads_times(row, rows[k + 1 : k + 3]):
            return True
        if not apart or any(map(is_value, row[:1])) or any(map(is_date, row)):
            break
    return False


def _opens_footnotes(grid: Grid, index: int, header: Header, apart: bool) -> bool:
    """Return whether this row and all below it are remarks under the table."""
    if index < len(grid) - _FOOT or index == header.first:
        return False
    rows = [grid.row(i) for i in range(index, len(grid))]
    text = next(filter(None, rows[0]))
    if is_word(FOOTNOTE, text[:100]) and all(filled(row) == 1 for row in rows):
        return not any(_has_value(row, header) for row in rows)
    follows_total = any(is_word(TOTAL, cell) for cell in grid.row(index - 1))
    is_prose = " " in text or text.endswith(":") or follows_total
    # A row with a flawed time still has the width of the table, or a digit in its first cell.
    is_label_and_figure = filled(rows[0]) == 2 and not any(map(str.isdigit, text))
    is_short = filled(rows[0]) == 1 or is_label_and_figure
    return apart and is_prose and is_short and not any(_has_value(row, header) for row in rows)
