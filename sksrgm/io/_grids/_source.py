"""Telling a source's format. The content decides, not the name."""

from __future__ import annotations

import os
import re
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from sksrgm.io import _limits
from sksrgm.io._grids._delimited import delimited_grid
from sksrgm.io._grids._encoding import as_utf8
from sksrgm.io._grids._grid import TOO_LARGE, Grid, Sheet
from sksrgm.io._grids._records import frame_grid, json_grid
from sksrgm.io._grids._xls import xls_sheets
from sksrgm.io._grids._xlsx import xlsx_sheets

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame

_WORKBOOKS = {b"PK\x03\x04": xlsx_sheets, b"\xd0\xcf\x11\xe0": xls_sheets}
_FENCE = re.compile(rb"^ {0,3}(?:```|~~~)[^`\r\n]*(?=[\r\n]|\Z)", re.MULTILINE)


def name_of(source: Source) -> str:
    """Return what to call a log from `source`."""
    if isinstance(source, pd.DataFrame):
        return "DataFrame"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if name in ("<stdin>", 0):
        return "standard input"
    return Path(name).name if isinstance(name, str | os.PathLike) else "open file"


def sheets_of(source: Source, encoding: str | None) -> list[Sheet]:
    """Return a workbook's sheets, or the one sheet of any other source."""
    if isinstance(source, pd.DataFrame):
        grid = frame_grid(source)
    else:
        content, decoded = _content_of(source)
        if read := _WORKBOOKS.get(content[:4]):
            return [sheet._replace(load=cache(sheet.load)) for sheet in read(content)]
        content, encoding = as_utf8(content, None if decoded else encoding)
        grid = _text_grid(_unfenced(content), encoding)
    return [Sheet("", True, lambda: grid)]


def _content_of(source: Any) -> tuple[bytes, bool]:
    """Return the bytes, and whether the source had already decoded them."""
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            return _content_of(file)
    if not hasattr(source, "read"):
        raise TypeError(f"Give a path, an open file or a DataFrame; got {type(source).__name__}.")
    parts, room, decoded = [], _limits.MOST_BYTES + 1, False
    try:
        # A pipe may give less than was asked for, long before its end.
        while room > 0 and (part := source.read(room)):
            decoded = isinstance(part, str)
            parts.append(part.encode(errors="surrogateescape") if decoded else part)
            room -= len(parts[-1])
    except UnicodeError as error:
        raise ValueError(
            f"The open file cannot be decoded ({error}). Open it in binary mode, 'rb'."
        ) from None
    if room <= 0:
        raise ValueError(
            f"The file is over the limit of {_limits.MOST_BYTES // 10**6} MB. {TOO_LARGE}"
        )
    return b"".join(parts), decoded


def _unfenced(content: bytes) -> bytes:
    """Return what Markdown's code fences hold, on the same lines, if that is the data."""
    first = _FENCE.search(content[:20_000])
    # After a quotation mark, the fence may be inside a bug's description.
    if first is None or content.count(b'"', 0, first.start()) % 2:
        return content
    parts = _FENCE.split(content)
    outside, inside = (len(re.findall(rb"\d+", b" ".join(parts[k::2]))) for k in (0, 1))
    if inside <= outside:
        return content
    parts[::2] = [re.sub(rb"[^\r\n]+", b"", part) for part in parts[::2]]
    return b"".join(parts)


def _text_grid(content: bytes, encoding: str) -> Grid:
    if re.match(rb'\s*(//.*\s*)?(\[\s*([{\[\]]|[\d.]+\s*,)|\{\s*")', content):
        return json_grid(content)
    if re.match(rb"\s*<(\?xml|!doctype|!--|html|table|rss)", content, re.IGNORECASE):
        raise ValueError("This is HTML or XML, whatever its name. Export or save it as CSV.")
    grid = delimited_grid(content)
    grid.format = f"{encoding} text, {grid.format}"
    return grid
