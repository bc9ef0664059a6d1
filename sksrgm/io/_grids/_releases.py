"""The dates that an export gives to its versions and milestones."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from sksrgm.io._dates import today
from sksrgm.io._grids._grid import Release

_DUE_KEYS = ("dueOn", "due_on", "due_date", "targetDate")


def releases_in(items: Iterable[Any]) -> dict[str, Release]:
    """Return by name those of some versions and milestones that have a date."""
    releases: dict[str, Release] = {}
    for item in items:
        name = item.get("name") or item.get("title") if isinstance(item, dict) else None
        if not isinstance(name, str) or (name in releases and releases[name].is_shipped):
            continue
        if (day := _day(item.get("releaseDate"))) is not None:
            releases[name] = Release(
                day, item.get("released") is not False and bool(day <= today())
            )
        elif (day := _day(next(filter(None, map(item.get, _DUE_KEYS)), None))) is not None:
            releases[name] = Release(day, is_shipped=False)
    return releases


def _day(value: Any) -> np.datetime64 | None:
    """Return the day of an ISO date, or of YouTrack's milliseconds."""
    if type(value) is int and 0 < value < 10**13:
        return np.datetime64(value // 86_400_000, "D")
    if isinstance(value, str) and re.match(r"(19|2\d)\d\d-\d\d-\d\d", value):
        with suppress(ValueError):
            return np.datetime64(value[:10], "D")
    return None
