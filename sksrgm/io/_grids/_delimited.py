"""Text with a separator between the cells. The csv module does the parsing."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from sksrgm.io import _limits
from sksrgm.io._column import is_value
from sksrgm.io._grids._fixed_width import fixed_width_rows
from sksrgm.io._grids._grid import Grid
from sksrgm.io._grids._spaced import is_one_named_column, spaced_rows, tabs_only_align

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_SAMPLE_BYTES = 200_000
_SAMPLE_ROWS = 500


def delimited_grid(content: bytes) -> Grid:
    """Return the cells of UTF-8 text."""
    content = content.replace(b"\r\r\n", b"\n")
    _check_lines(content)
    previous_limit = csv.field_size_limit(_limits.MOST_LINE_BYTES)
    try:
        declared = re.match(rb'"?sep=([!#-~\t])"?[\r\n]', content, re.IGNORECASE)
        delimiter = declared[1].decode() if declared else _delimiter_of(content[:_SAMPLE_BYTES])
        grid = _undelimited(content) if delimiter is None else _split(content, delimiter)
    except csv.Error:
        raise ValueError(
            f"A cell is over the limit of {_limits.MOST_LINE_BYTES:,} characters. Look for a "
            "quotation mark that is not closed, or export the file again without that column."
        ) from None
    finally:
        csv.field_size_limit(previous_limit)
    grid.delimited, grid.decimal_point, grid.size = True, delimiter == ",", len(content)
    return grid


def _check_lines(content: bytes) -> None:
    """Refuse a line that is too long, or too many of them, before any is split into cells."""
    longest, start = _limits.MOST_LINE_BYTES, 0
    while start + longest < len(content):
        stop = start + longest + 1
        line_end = max(content.rfind(b"\n", start, stop), content.rfind(b"\r", start, stop))
        if line_end < 0:
            raise ValueError(
                f"A line is over the limit of {longest:,} bytes. Give a file with a line for each "
                "failure or period."
            )
        start = line_end + 1
    # In quotation marks, a line break need not end a row.
    if b'"' not in content:
        _limits.check(content.count(b"\n"), _limits.MOST_ROWS, "rows")


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), "utf-8", "ignore", newline="")


def _records(lines: Iterable[str], delimiter: str, **dialect: Any) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, **dialect)


def _delimiter_of(sample: bytes) -> str | None:
    """Return the delimiter that splits the most rows alike, or None if none splits a third."""
    scores = {}
    for delimiter in _DELIMITERS:
        rows = [row for row in islice(_records(_lines(sample), delimiter), _SAMPLE_ROWS) if row]
        if delimiter == "," and is_one_named_column(rows):
            continue
        if delimiter == "\t" and tabs_only_align(rows):
            continue
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # A preamble may be longer than the table under it.
        rows_of_data = sum(any(map(is_value, row[:20])) for row in rows[:100] if len(row) > 1)
        if widths.total() > len(rows) / 3 or (delimiter == "\t" and rows_of_data > 2):
            split_share = widths.total() / len(rows)
            alike_share = max(widths.values()) / len(rows)
            scores[delimiter] = split_share + alike_share
    return max(scores, key=scores.__getitem__, default=None)


def _split(content: bytes, delimiter: str) -> Grid:
    """Try the ways of writing a quotation mark inside a cell, the strictest first."""
    format = f"separated by {_DELIMITERS.get(delimiter, repr(delimiter))}"
    grid = _strictly(content, delimiter, format)
    if (grid is None or _is_ragged(grid)) and re.search(rb'\\[",]', content):
        escaped = _strictly(content, delimiter, f"{format}, with backslash escapes", "\\")
        if escaped is not None and (grid is None or not _is_ragged(escaped)):
            return escaped
    row_per_line = grid is not None and grid.numbers.max(initial=0) >= content.count(b"\n")
    if not row_per_line and _quotes_are_text(content, delimiter):
        lines = (_unquoted(line.split(delimiter)) for line in _lines(content))
        return Grid(lines, format)
    return Grid(_with_stray_quotes(content, delimiter), format) if grid is None else grid


def _strictly(
    content: bytes, delimiter: str, format: str, escape: str | None = None
) -> Grid | None:
    try:
        return Grid(_records(_lines(content), delimiter, strict=True, escapechar=escape), format)
    except csv.Error:
        return None


def _is_ragged(grid: Grid) -> bool:
    return len(np.unique(grid.lengths)) > 1


def _quotes_are_text(content: bytes, delimiter: str) -> bool:
    """Return whether every line is a whole row, though a mark in one would swallow the next."""
    if b'"' not in content:
        return False
    widths, unpaired = set(), []
    for line in filter(str.strip, _lines(content)):
        widths.add(line.count(delimiter) + 1)
        unpaired.append(line.count('"') % 2)
        if len(widths) > 1:
            return False
    # Two cells a line may be chance, and a mark in the last line may be where the file was cut.
    return min(widths) > 2 and any(unpaired) and not unpaired[-1]


def _unquoted(cells: list[str]) -> list[str]:
    """Return cells in which the marks, as in '"Save" fails', are part of the text."""
    return [re.sub(r'^"([^"]*)"$', r"\1", cell.strip()) for cell in cells]


def _with_stray_quotes(content: bytes, delimiter: str) -> Iterator[list[str]]:
    """Yield records. A stray quote passes only where it cannot have swallowed a cell or a row."""
    taken: list[str] = []

    def lines() -> Iterator[str]:
        for line in _lines(content):
            taken.append(re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', line))
            yield taken[-1]

    width = 0
    for number, record in enumerate(_records(lines(), delimiter), 1):
        try:
            list(_records(taken, delimiter, strict=True))
            width = max(width, len(record))
        except csv.Error:
            if len(taken) > 1 or len(record) != (width or len(record)):
                raise ValueError(
                    f"Row {number} has a quotation mark that is not closed where its cell ends. "
                    "Mend that row, or export the file again."
                ) from None
            literal = taken[0].rstrip("\r\n").split(delimiter)
            if len(literal) == len(record):
                record = _unquoted(literal)
        taken.clear()
        yield record


def _undelimited(content: bytes) -> Grid:
    """Split at spaces if that gives columns of values; else each line is one cell."""

    def lines() -> Iterator[str]:
        return (line.rstrip() for line in _lines(content))

    if rows := fixed_width_rows(lines) or spaced_rows(lines):
        return Grid(rows, "separated by spaces")
    return Grid(([",".join(row)] for row in _with_stray_quotes(content, ",")), "one column")
