"""From records with named fields, as JSON, XML and DataFrames have them, to a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np

from sksrgm.io import _limits
from sksrgm.io._grids._custom_fields import CustomField, with_custom_fields
from sksrgm.io._grids._grid import Grid, text_of
from sksrgm.io._grids._releases import releases_in
from sksrgm.io._headings import field_of, plain, role_of
from sksrgm.io._trackers import TRACKERS

# The keys under which an object, such as a user or a label, has what people call it.
_NAME_KEYS = (
    "login", "name", "title", "displayName", "display_value", "value", "presentation", "text",
    "key", "url",
)  # fmt: skip
# GraphQL puts each list into an object, under one of these keys.
_CONNECTION_KEYS = ("nodes", "edges")
_FLAG_PATHS = [tracker.flag_path for tracker in TRACKERS if tracker.flag_path]
_NESTED = (list, tuple, dict, np.ndarray)
_MOST_LIST_ITEMS = 100
_RELEASE_FIELDS = ("found in", "fixed in", "milestone")


def records_grid(
    records: Sequence[dict[Any, Any]],
    format: str,
    headings: Mapping[Any, str] | None = None,
    custom_names: Mapping[str, str] | None = None,
) -> Grid:
    """Return a grid with a row for each record. By default, a field's key is its heading.

    A list, such as the labels, fills several columns under one heading, as in Jira's CSV.
    """
    records = [with_custom_fields(record, custom_names or {}) for record in records]
    widths, lists = _measure_fields(records)
    names = _headings_of(list(widths), headings)
    starts = dict(zip(widths, accumulate(widths.values(), initial=0), strict=False))
    header = [names[key] for key, width in widths.items() for _ in range(width)]
    flags = _flags_in(records, [key for key in widths if role_of(names[key]) == "status"])
    flag_headings = [".".join([names[key], *path]) for key, path in flags]
    _limits.check_shape(len(records), len(header))

    def rows() -> Iterator[list[str]]:
        yield header + flag_headings
        for record in records:
            row = [""] * len(header)
            for key, value in record.items():
                if isinstance(value, _NESTED):
                    items = [_name_of(item) for item in _as_list(value)]
                    row[starts[key] : starts[key] + len(items)] = items
                else:
                    row[starts[key]] = text_of(value)
            for key, path in flags:
                row.append(text_of(_follow(record.get(key), path)))
            yield row

    grid = Grid(rows(), format, first=0)
    grid.list_items = {starts[key] + k for key in lists for k in range(widths[key])}
    custom = (key for key in widths if isinstance(key, CustomField))
    grid.custom_fields = {starts[key] + k for key in custom for k in range(widths[key])}
    versions = [key for key in lists if field_of(names[key]) in _RELEASE_FIELDS]
    values = (record[key] for key in versions for record in records if key in record)
    grid.releases = releases_in(x for v in values if isinstance(v, _NESTED) for x in _as_list(v))
    return grid


def _headings_of(keys: list[Any], given: Mapping[Any, str] | None) -> dict[Any, str]:
    """Return each field's heading. That of a custom field says so if another has its name."""
    custom = [key for key in keys if isinstance(key, CustomField)]
    names = {key: given[key] if given else text_of(key) for key in keys if key not in custom}
    # YouTrack's $type names a class of its API, and must not hide the field Type.
    taken = {plain(name) for name in names.values() if name != "$type"}
    for key in custom:
        names[key] = f"Custom field ({key.name})" if plain(key.name) in taken else key.name
    return names


def columns_grid(headings: Sequence[str], columns: Sequence[list[Any]], format: str) -> Grid:
    """Return a grid of columns that have one length. Their headings may repeat."""
    if any(isinstance(value, _NESTED) for column in columns for value in column):
        # Headings that do not repeat are their own keys, by which custom fields are found.
        keys = headings if len(set(headings)) == len(headings) else range(len(headings))
        records = [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]
        return records_grid(records, format, dict(zip(keys, map(text_of, headings), strict=True)))
    rows = zip(*(map(text_of, column) for column in columns), strict=True)
    return Grid(chain([list(map(text_of, headings))], rows), format, first=0)


def _measure_fields(records: Sequence[dict[Any, Any]]) -> tuple[dict[Any, int], set[Any]]:
    """Return how many columns each field needs, and the fields that hold lists or objects."""
    widths: dict[Any, int] = {}
    lists = set()
    for record in records:
        for key, value in record.items():
            if key not in widths:
                widths[key] = 1
                _limits.check_shape(len(records), len(widths))
            if isinstance(value, _NESTED):
                widths[key] = max(widths[key], len(_as_list(value)))
                lists.add(key)
    return widths, lists


def _as_list(value: Any) -> list[Any]:
    if not isinstance(value, dict):
        return list(value[:_MOST_LIST_ITEMS])
    for key in _CONNECTION_KEYS:
        if isinstance(value.get(key), list):
            return value[key][:_MOST_LIST_ITEMS]
    return [value]


def _name_of(item: Any) -> str:
    if not isinstance(item, dict):
        return text_of(item)
    if isinstance(item.get("node"), dict):
        item = item["node"]
    return text_of(next((item[key] for key in _NAME_KEYS if item.get(key)), "yes"))


def _flags_in(
    records: Sequence[dict[Any, Any]], statuses: list[Any]
) -> list[tuple[Any, tuple[str, ...]]]:
    """Return the fields whose status objects say whether they are closed, with the keys to that."""
    return [
        (key, path)
        for key in statuses
        for path in _FLAG_PATHS
        if any(_follow(record.get(key), path) is not None for record in records)
    ]


def _follow(value: Any, path: tuple[str, ...]) -> Any:
    for key in path:
        if not isinstance(value, dict):
            return None
        value = value.get(key)
    return value
