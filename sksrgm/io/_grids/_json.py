"""JSON: one document, or several in a row, such as the pages of an API or a line for each issue."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from sksrgm.io import _limits
from sksrgm.io._grids._grid import Grid, Sheet, text_of
from sksrgm.io._grids._pages import Listing, listings_in
from sksrgm.io._grids._records import columns_grid, records_grid
from sksrgm.io._headings import role_of
from sksrgm.io._words import TIME_ROLES

_START = re.compile(rb'\s*(//.*\s*)?(\[\s*([{\[\]]|[\d.]+\s*,)|\{\s*")')
# What editing by hand leaves outside the strings: a comment, or a comma after the last item.
_EDITS = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)|//.*|,(?=\s*[\]}])')
_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'"{[,'))
_STEP = 1 << 22


def is_json(content: bytes) -> bool:
    """Return whether UTF-8 text starts as JSON does."""
    return bool(_START.match(content))


def json_sheets(content: bytes) -> list[Sheet]:
    """Return the issues. Where several lists may hold them, each is a sheet named by its key."""
    _check_size(content)
    documents = _parsed(content.decode())
    if len(documents) == 1 and _has_columns(documents[0]):
        return [Sheet("", True, cache(partial(_grid_of_columns, documents[0])))]
    if len(documents) == 1 and (rows := _rows_under_header(documents[0])):
        return [Sheet("", True, cache(partial(_grid_of_rows, rows)))]
    listings = listings_in(documents)
    return [
        Sheet(key if len(listings) > 1 else "", True, cache(partial(_grid_of_issues, listing)))
        for key, listing in listings.items()
    ]


def _check_size(content: bytes) -> None:
    """Refuse too much JSON before it is parsed, which takes up to ten times its size in memory."""
    without_escapes = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = np.frombuffer(without_escapes.translate(None, _ALL_BUT_STRUCTURE), dtype=np.uint8)
    containers = commas = quotes = 0
    for start in range(0, len(structure), _STEP):
        marks = structure[start : start + _STEP]
        quotes_so_far = quotes + np.cumsum(marks == ord('"'))
        outside_strings = marks[quotes_so_far % 2 == 0]
        quotes = quotes_so_far[-1]
        containers += np.isin(outside_strings, list(b"{[")).sum()
        commas += (outside_strings == ord(",")).sum()
        _limits.check(containers, _limits.MOST_JSON_CONTAINERS, "JSON objects and lists")
        _limits.check(commas, _limits.MOST_JSON_VALUES, "JSON values")


def _parsed(text: str) -> list[Any]:
    try:
        return list(_documents(text))
    except ValueError:
        # Spaces take the place of the edits, so that an error still names the right column.
        mended = _EDITS.sub(lambda match: match["string"] or " " * len(match[0]), text)
        return list(_documents(mended))


def _documents(text: str) -> Iterator[Any]:
    decoder, filled, end = json.JSONDecoder(strict=False), re.compile(r"\S"), 0
    while start := filled.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise ValueError(f"The file is not valid JSON ({error}). Export it again.") from None
        yield document


def _has_columns(document: Any) -> bool:
    """Return whether `document` has the values of each column under its heading."""
    return (
        isinstance(document, dict)
        and all(isinstance(column, list | dict) for column in document.values())
        and len(set(map(len, document.values()))) == 1
        and any(
            role_of(heading) in (*TIME_ROLES, "created") and not _holds_objects(column)
            for heading, column in document.items()
        )
    )


def _holds_objects(column: list[Any] | dict[str, Any]) -> bool:
    return any(isinstance(cell, dict) for cell in _cells(column)[:1])


def _cells(column: list[Any] | dict[str, Any]) -> list[Any]:
    return column if isinstance(column, list) else list(column.values())


def _grid_of_columns(document: dict[str, Any]) -> Grid:
    return columns_grid(list(document), [_cells(column) for column in document.values()], "JSON")


def _rows_under_header(document: Any) -> list[list[Any]] | None:
    """Return the header and the rows, if `document` has a list of plain values for each row."""
    parts = list(document.values()) if isinstance(document, dict) else [document]
    tables = [part for part in parts if isinstance(part, list) and part and all(map(_is_row, part))]
    if len(tables) != 1:
        return None
    (rows,) = tables
    # The header is a list of its own, as with pandas' orient="split", or else the first row.
    for header, body in [*((part, rows) for part in parts), (rows[0], rows[1:])]:
        if _is_row(header) and any(isinstance(x, str) and role_of(x) for x in header):
            return [header, *body]
    return None


def _is_row(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(cell, list | dict) for cell in value)


def _grid_of_rows(rows: list[list[Any]]) -> Grid:
    return Grid((list(map(text_of, row)) for row in rows), "JSON", first=0)


def _grid_of_issues(listing: Listing) -> Grid:
    items = listing.items
    if items and all(isinstance(item, int | float) for item in items):
        return columns_grid([""], [items], "JSON")
    if not items:
        raise ValueError("The JSON lists no issues. Widen the query, and export it again.")
    if not all(isinstance(item, dict) for item in items):
        raise ValueError(
            "JSON must be a list with an object per issue, as from: gh issue list --state all "
            "--limit 10000 --json number,state,createdAt,closedAt,labels"
        )
    grid = records_grid(items, "JSON", custom_names=listing.custom_names)
    grid.is_json, grid.extent = True, listing.extent
    return grid
