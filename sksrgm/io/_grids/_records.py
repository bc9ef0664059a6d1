"""Formats with named fields: JSON and DataFrames."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from sksrgm.io._grids._grid import Grid, text_of

# Where the APIs of Jira, GitHub, GitLab, Bugzilla, Redmine and Azure DevOps put things.
_LISTS = ("issues", "items", "bugs", "value", "nodes")
_FIELDS = "fields"
_TOTALS = ("total", "total_count", "totalCount")
_NAMES = ("login", "name", "title", "displayName", "value", "key", "url")
_MOST_VALUES = 100
# What editing by hand leaves outside the strings: a comment, or a comma after the last item.
_EDITS = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)|//.*|,(?=\s*[\]}])')


def json_grid(content: bytes) -> Grid:
    """Return the issues in one JSON document or in several, such as an API's pages."""
    text = content.decode()
    try:
        pages = list(_documents(text))
    except ValueError:
        pages = list(_documents(_EDITS.sub(lambda x: x["string"] or " " * len(x[0]), text)))
    items = [item for page in pages for item in _issues_in(page, len(pages) > 1)]
    if not (items and all(isinstance(item, dict) for item in items)):
        raise ValueError(
            "JSON must be a list with an object per issue, as from: gh issue list --state all "
            "--limit 10000 --json createdAt,closedAt,labels"
        )
    items = [x | x.pop(_FIELDS) if isinstance(x.get(_FIELDS), dict) else x for x in items]
    keys = dict.fromkeys(chain.from_iterable(items))
    grid = _grid(((key, [item.get(key) for item in items]) for key in keys), "JSON")
    grid.stated_total = _stated_total(pages[-1], len(items))
    return grid


def _documents(text: str) -> Iterator[Any]:
    decoder, filled, end = json.JSONDecoder(), re.compile(r"\S"), 0
    while start := filled.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise ValueError(f"The file is not valid JSON ({error}). Export it again.") from None
        yield document


def _issues_in(page: Any, may_be_one: bool) -> list[Any]:
    if isinstance(page, list):
        # Pages may themselves be in a list, as from gh api --slurp.
        return [issue for item in page for issue in _unwrapped(item) or [item] if item != []]
    return _unwrapped(page) or [page] * may_be_one


def _unwrapped(value: Any) -> list[Any] | None:
    """Return the list that `value` is, or that it wraps."""
    if isinstance(value, dict):
        return next((value[key] for key in _LISTS if isinstance(value.get(key), list)), None)
    return list(value) if isinstance(value, list | tuple | np.ndarray) else None


def _stated_total(page: Any, count: int) -> float | None:
    if not isinstance(page, dict) or _unwrapped(page) is None:
        return None
    if isinstance(page.get("isLast"), bool):
        return count if page["isLast"] else math.inf
    return next((page[key] for key in _TOTALS if isinstance(page.get(key), int)), None)


def frame_grid(frame: pd.DataFrame) -> Grid:
    """Return a DataFrame's columns, and before them its index unless that only numbers the rows."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        names = ["" if name is None else name for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    headless = frame.columns.tolist() == list(range(frame.shape[1]))
    columns = (
        (
            "" if headless else _heading(name),
            cells.astype(object).where(cells.notna(), None).tolist(),
        )
        for name, cells in frame.items()
    )
    return _grid(columns, "a DataFrame")


def _heading(name: Any) -> str:
    return " ".join(map(text_of, name if isinstance(name, tuple) else [name]))


def _grid(fields: Iterable[tuple[str, list[Any]]], format: str) -> Grid:
    """Return a grid in which a list, such as the labels, fills several columns, as Jira does."""
    columns: list[Iterable[str]] = []
    for name, values in fields:
        if not set(map(type, values)) & {list, tuple, dict, np.ndarray}:
            columns.append(chain([text_of(name)], map(text_of, values)))
            continue
        lists = [[x] if (listed := _unwrapped(x)) is None else listed for x in values]
        for k in range(min(max(1, *map(len, lists)), _MOST_VALUES)):
            columns.append([text_of(name), *(_label(x[k]) if k < len(x) else "" for x in lists)])
    return Grid(zip(*columns, strict=True), format, first=0)


def _label(value: Any) -> str:
    if isinstance(value, dict):
        return text_of(next((value[key] for key in _NAMES if value.get(key)), "{...}"))
    return text_of(value)
