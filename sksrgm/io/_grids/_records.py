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
from sksrgm.io._headings import role_of
from sksrgm.io._words import TIME_ROLES

# Where the APIs of Jira, GitHub, GitLab, Bugzilla, Redmine and Azure DevOps put things.
_LISTS = ("issues", "items", "bugs", "value", "nodes", "edges", "data", "repository", "project")
_FIELDS = ("fields", "node")
_TOTALS = ("total", "total_count", "totalCount")
_NAMES = ("login", "name", "title", "displayName", "value", "key", "url")
_MOST_VALUES = 100
_MOST_DEPTH = 8
# What editing by hand leaves outside the strings: a comment, or a comma after the last item.
_EDITS = re.compile(r'(?P<string>"(?:[^"\\]++|\\.)*+"?)|//.*|,(?=\s*[\]}])')


def json_grid(content: bytes) -> Grid:
    """Return the issues in one JSON document or in several, such as an API's pages."""
    text = content.decode()
    try:
        documents = list(_documents(text))
    except ValueError:
        documents = list(_documents(_EDITS.sub(lambda x: x["string"] or " " * len(x[0]), text)))
    if len(documents) == 1 and _has_columns(documents[0]):
        columns = (x if isinstance(x, list) else list(x.values()) for x in documents[0].values())
        return _grid(zip(documents[0], columns, strict=True), "JSON")
    totals: list[float] = []
    items = list(_issues_in(documents, totals))
    if items and all(isinstance(item, int | float) for item in items):
        return _grid([("", items)], "JSON")
    if len(items) == 1 and items == documents and isinstance(items[0], dict):
        items = list(items[0].values())  # An object with a key for each issue.
    if not (items and all(isinstance(item, dict) for item in items)):
        raise ValueError(
            "JSON must be a list with an object per issue, as from: gh issue list --state all "
            "--limit 10000 --json createdAt,closedAt,labels"
        )
    for key in _FIELDS:
        items = [x | x.pop(key) if isinstance(x.get(key), dict) else x for x in items]
    keys = dict.fromkeys(chain.from_iterable(items))
    grid = _grid(((key, [item.get(key) for item in items]) for key in keys), "JSON")
    grid.stated_total = totals[-1] if totals else None
    return grid


def _documents(text: str) -> Iterator[Any]:
    decoder, filled, end = json.JSONDecoder(), re.compile(r"\S"), 0
    while start := filled.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise ValueError(f"The file is not valid JSON ({error}). Export it again.") from None
        yield document


def _issues_in(pages: list[Any], totals: list[float], depth: int = 0) -> Iterator[Any]:
    """Yield what pages, or lists of pages, hold. Add to `totals` how many each says there are."""
    for page in pages:
        content = _unwrapped(page) if depth < _MOST_DEPTH else None
        if content is None:
            yield page
            continue
        if isinstance(page, dict):
            totals += [page[key] for key in _TOTALS if isinstance(page.get(key), int)]
            if isinstance(page.get("isLast"), bool):
                totals.append(0 if page["isLast"] else math.inf)
        yield from _issues_in(content, totals, depth + 1)


def _unwrapped(value: Any) -> list[Any] | None:
    """Return the list that `value` is, or what it wraps."""
    if not isinstance(value, dict):
        return list(value) if isinstance(value, list | tuple | np.ndarray) else None
    inner = next((value[key] for key in _LISTS if isinstance(value.get(key), list | dict)), None)
    # An issue may have a project or some data too, but it has a date beside them.
    if inner is None or any(role_of(str(key)) == "created" for key in value):
        return None
    return inner if isinstance(inner, list) else [inner] if len(value) == 1 else None


def _has_columns(document: Any) -> bool:
    """Return whether `document` has the values of each column under its heading."""
    return (
        isinstance(document, dict)
        and all(isinstance(x, list | dict) for x in document.values())
        and len(set(map(len, document.values()))) == 1
        and any(role_of(key) in (*TIME_ROLES, "created") for key in document)
    )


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
        return text_of(next((value[key] for key in _NAMES if value.get(key)), "yes"))
    return text_of(value)
