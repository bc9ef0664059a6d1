"""Finding the header among the first rows, or what a preamble says in its place."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

from sksrgm.io._column import is_value
from sksrgm.io._dates import is_date
from sksrgm.io._grids import Grid
from sksrgm.io._headings import has_word, is_word, role_of, unit_in, unit_named
from sksrgm.io._words import NOT_NEW, ROLES, TIME_ROLES

TOP = 100
_RULE = re.compile(r"[-=_*+~:|\s\u2013\u2014\u2500-\u257f]*")
_COLUMN_LINE = re.compile(r"column ?\d+ ?: *(.+)", re.IGNORECASE)
_COUNT_UNITS = ("-", "#", "%", "n", "pcs", "count", "counts", "number")
_CASRE = {3: ["FN", "IF", "severity"], 4: ["number", "FC", "length", "severity"]}
# What the format that a preamble states makes of the roles of its columns.
_FORMATS = {
    r"failure.count": {"count or cumulative": "count"},
    r"time.between.failure": {"gap or time": "gap", "time": "gap"},
}


@dataclass
class Header:
    """The headings, and as indices of the grid their rows and the first row of data."""

    headings: list[str]
    rows: list[int]
    first: int
    # The first column in which the rows of data have a value.
    anchor: int | None = None
    unit: str | None = None
    recast: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def roles(self) -> list[str | None]:
        """What each column holds."""
        return [self.recast.get(role or "", role) for role in map(role_of, self.headings)]


def filled(row: list[str]) -> int:
    """Return how many cells are not empty."""
    return sum(map(bool, row))


def is_rule(row: list[str]) -> bool:
    """Return whether a row is a line of dashes or the like."""
    return all(_RULE.fullmatch(cell) for cell in row) and any(len(cell) > 2 for cell in row)


def names_column(row: list[str]) -> re.Match[str] | None:
    """Match a preamble's line such as "Column1: Failure Number"."""
    return _COLUMN_LINE.fullmatch(_line(row))


def heads_times(row: list[str], below: list[list[str]]) -> bool:
    """Return whether a heading of times stands in `row` over a value in one of the rows `below`."""
    return any(
        not is_value(cell) and role_of(cell) in (*TIME_ROLES, "created", "date")
        for index, cell in enumerate(row[:TOP])
        if cell and any(index < len(lower) and is_value(lower[index]) for lower in below)
    )


def _line(row: list[str]) -> str:
    return " ".join(filter(None, row))


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(map(filled, rows)).most_common(1)[0][0]


def find_header(grid: Grid, start: int) -> Header:
    """Return the header of the first table from the row `start` on."""
    places = [i for i in range(start, min(start + TOP, len(grid))) if not is_rule(grid.row(i))]
    top = [grid.row(i) for i in places]
    values = [
        set() if heads_times(row, top[k + 1 : k + 2]) else _values_in(row)
        for k, row in enumerate(top)
    ]
    if not any(values):
        return Header(top[0], places[:1], places[0] + 1) if top else Header([], [], len(grid))
    header, first, run = _header_and_data(top, values)
    found = _from_preamble(top[:run], _usual_width(top[run : run + 10]))
    if found is not None:
        first = next(k for k in range(run + 1) if values[k] >= values[run])
    elif header is None:
        width = max(map(len, top[first:]))
        found = Header([str(number) for number in range(1, width + 1)], [], 0)
    else:
        lines = _header_lines(top, values, places, header, run, grid)
        headings = top[header] if len(lines) == 1 else _joined(top, lines, run)
        found, first = Header(headings, [places[k] for k in lines], 0), lines[-1] + 1
    found.first = places[first] if first < len(places) else len(grid)
    found.anchor = min(set.intersection(*values[run : run + 3]) or values[run])
    title = top[: first - len(found.rows)]
    if title:
        found.notes.insert(
            0, f"Skipped the title, down to row {grid.numbers[places[len(title) - 1]]}."
        )
    found.unit = found.unit or _stated_unit("\n".join(map(_line, title)))
    return found


def _values_in(row: list[str]) -> set[int]:
    return {index for index, cell in enumerate(row[:500]) if cell and is_value(cell)}


def _header_and_data(top: list[list[str]], values: list[set[int]]) -> tuple[int | None, int, int]:
    """Return the header, if there is one, the first row with a value, and the first run of them."""
    narrowest = min(2, _usual_width([row for row, found in zip(top, values, strict=True) if found]))
    wide = [k for k, row in enumerate(top) if filled(row[narrowest - 1 :])]
    first = next(k for k in wide if values[k])
    # Data starts where three rows running have a value in one column; a title's rarely do.
    run = next((k for k in wide if set.intersection(*values[k : k + 3])), first)
    above = [k for k in wide if k < run and not values[k]]
    if not above:
        return None, first, run
    # Rows that look like data, between a heading and that run, must not pass for a title.
    early = next(k for k in range(above[0], run + 1) if values[k] >= values[run])
    known = {k: sum(role_of(cell) is not None for cell in top[k]) for k in above}
    return max(above, key=lambda k: (known[k], k < early, k)), first, run


def _from_preamble(title: list[list[str]], width: int) -> Header | None:
    """Return the headings that the handbook's preamble lists, or that CASRE's unit line implies."""
    named = [match[1] for match in map(names_column, title) if match]
    if named:
        text = "\n".join(map(_line, title))
        stated = (x for words, x in _FORMATS.items() if re.search(words, text, re.IGNORECASE))
        return Header(named + [""] * (width - len(named)), [], 0, recast=next(stated, {}))
    last = _line(title[-1]) if title else ""
    # In brackets, a unit belongs to a heading above it.
    if unit_in(last) and is_word(ROLES["time"], last) and last[0].isalpha() and width in _CASRE:
        note = f"It has CASRE's layout: {', '.join(_CASRE[width])}."
        return Header(_CASRE[width], [], 0, unit=unit_in(last), notes=[note])
    return None


def _stated_unit(title: str) -> str | None:
    stated = re.search(r"time unit\W+(in )?(cpu |working )?(\w+)", title, re.IGNORECASE)
    # Where an interval is several units long, the intervals' numbers are in no unit.
    longer = re.search(r"interval length\W+(?!1\b)\d", title, re.IGNORECASE)
    return unit_in(stated[3]) if stated and not longer else None


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]", cell) or cell in _COUNT_UNITS or unit_named(cell))


def _header_lines(
    top: list[list[str]], values: list[set[int]], places: list[int], at: int, run: int, grid: Grid
) -> list[int]:
    """Return the row `at`, with those above or below it if the header takes several lines."""

    def is_header(lines: range) -> bool:
        if lines[0] < 0 or lines[-1] >= run or any(values[k] for k in lines):
            return False
        pairs = _pairs(_stacked([top[k] for k in lines[:-1]]), top[lines[-1]])
        if len(lines) == 2 and _are_units(pairs):
            return True
        touching = grid.numbers[places[lines[-1]]] - grid.numbers[places[lines[0]]] < len(lines)
        # A single cell at the left, over a header, is its title.
        titled = not all(filled(top[k][1:]) for k in lines[:-1])
        return touching and not titled and any(_add_up(a, b) for a, b in pairs if a and b)

    def known(lines: range) -> int:
        return sum(role_of(heading) is not None for heading in _joined(top, list(lines), run))

    two, three = ([range(k, k + n) for k in range(at, at - n, -1)] for n in (2, 3))
    alone = sum(role_of(cell) is not None for cell in top[at])
    spans = [x for x in three if is_header(x) and known(x) >= alone] + list(filter(is_header, two))
    return list(max(spans, key=known, default=range(at, at + 1)))


def _stacked(rows: list[list[str]]) -> list[str]:
    return [_line(list(cells)) for cells in zip_longest(*rows, fillvalue="")]


def _pairs(upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    return list(zip_longest(upper, lower, fillvalue=""))


def _are_units(pairs: list[tuple[str, str]]) -> bool:
    both = [(upper, lower) for upper, lower in pairs if upper and lower]
    return all(_is_unit(lower) for _, lower in both) and any(role_of(upper) for upper, _ in both)


def _add_up(upper: str, lower: str) -> bool:
    """Return whether two lines of a heading say more than the lower one alone."""
    role = role_of(f"{upper} {lower}")
    return role not in (None, role_of(lower)) or upper == lower or has_word(NOT_NEW, upper)


def _joined(top: list[list[str]], lines: list[int], run: int) -> list[str]:
    headings, pairs = [], _pairs(_stacked([top[k] for k in lines[:-1]]), top[lines[-1]])
    units = _are_units(pairs)
    for index, (upper, lower) in enumerate(pairs):
        dated = index < len(top[run]) and is_date(top[run][index])
        if not upper or upper == lower or lower in ("", "-"):
            headings.append(upper or lower)
        elif _is_unit(lower) and (units or role_of(f"{upper} {lower}") in (None, role_of(upper))):
            headings.append(f"{upper} ({lower.strip('()[]')})")
        elif role_of(lower) is None or (_add_up(upper, lower) and not dated):
            headings.append(f"{upper} {lower}")
        else:
            headings.append(lower)
    return headings
