"""Finding the issues in parsed JSON, whose pages may stand one after the other.

An object around a list of issues is a *wrapper*, as in ``{"total": 70, "issues": [...]}``.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from sksrgm.io._grids._grid import Extent
from sksrgm.io._grids._paging import Page, extent_of, page_of
from sksrgm.io._headings import role_of
from sksrgm.io._statuses import meaning_of
from sksrgm.io._trackers import TRACKERS
from sksrgm.io._words import ID_ROLES, TIME_ROLES

_LIST_KEYS = ("issues", *(key for tracker in TRACKERS for key in tracker.list_keys), "data")
_FIELD_KEYS = {key for tracker in TRACKERS for key in tracker.field_keys}
# Those of JSON:API and of Elasticsearch.
_FIELD_KEYS |= {"attributes", "_source"}

_MOST_DEPTH = 8
_KEYS_SEARCHED = 500


@dataclass
class Listing:
    """The items of a list, from all its pages, and what each page says about the rest."""

    items: list[Any] = field(default_factory=list)
    pages: list[Page] = field(default_factory=list)
    # What Jira calls its custom fields, if it was asked with expand=names.
    custom_names: dict[str, str] = field(default_factory=dict)

    @property
    def extent(self) -> Extent:
        """What the pages say together."""
        return extent_of(self.pages)


def listings_in(documents: list[Any]) -> dict[str, Listing]:
    """Return the lists that may hold the issues, by their keys. There is at least one."""
    listings: dict[str, Listing] = {}
    custom_names: dict[str, str] = {}

    def collect(value: Any, key: str, page: Page, depth: int, in_list: bool) -> None:
        """Add the items in `value`. `page` is what the wrappers around it have said."""
        if depth < _MOST_DEPTH and isinstance(value, dict):
            if contents := _contents(value, in_list):
                page = page_of(value, page)
                custom_names.update(_custom_names(value))
                for inner_key, inner in contents.items():
                    name = inner_key if len(contents) > 1 else key
                    collect(inner, name, page, depth + 1, in_list=False)
                return
        elif depth < _MOST_DEPTH and isinstance(value, list) and _holds_pages(value):
            for inner in value:
                collect(inner, key, page, depth + 1, in_list=True)
            return
        listing = listings.setdefault(key, Listing(custom_names=custom_names))
        listing.items += map(_with_fields_inline, items := _items(value))
        listing.pages.append(page._replace(length=len(items)))

    collect(documents if len(documents) > 1 else documents[0], "", Page(), 0, in_list=False)
    return listings


def _custom_names(wrapper: dict[str, Any]) -> dict[str, str]:
    names = wrapper["names"] if isinstance(wrapper.get("names"), dict) else {}
    return {key: str(name) for key, name in names.items() if key.startswith("customfield_")}


def _holds_pages(values: list[Any]) -> bool:
    first = next(iter(values), None)
    return isinstance(first, list) or (isinstance(first, dict) and bool(_contents(first, True)))


def _items(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    if _is_keyed_by_issue(value):
        return list(value.values())
    return [value]


def _is_keyed_by_issue(value: Any) -> bool:
    """Return whether `value` is like ``{"A-1": {"created": ...}, "A-2": {"created": ...}}``."""
    return (
        isinstance(value, dict)
        and all(isinstance(issue, dict) for issue in value.values())
        and any(_has_time(issue) for issue in islice(value.values(), 1))
        and value.keys().isdisjoint([*_FIELD_KEYS, *_LIST_KEYS])
    )


def _with_fields_inline(item: Any) -> Any:
    """Return an issue with those fields as its own that Jira and others keep in an object."""
    if isinstance(item, dict):
        for key in _FIELD_KEYS:
            if isinstance(item.get(key), dict):
                item = {name: value for name, value in item.items() if name != key} | item[key]
    return item


def _roles(value: dict[str, Any]) -> set[str | None]:
    """Return the roles of an object's plain fields."""
    fields = islice(_with_fields_inline(value).items(), _KEYS_SEARCHED)
    return {role_of(key) for key, inner in fields if not isinstance(inner, list | dict)}


def _has_time(value: dict[str, Any]) -> bool:
    return not _roles(value).isdisjoint([*TIME_ROLES, "created", "date"])


def _holds_dated_items(value: Any, depth: int = 0) -> bool:
    """Return whether a list of objects with a date is somewhere in `value`."""
    if depth >= _MOST_DEPTH:
        return False
    if isinstance(value, list) and value and isinstance(value[0], dict) and _has_time(value[0]):
        return True
    if isinstance(value, list):
        return any(_holds_dated_items(item, depth + 1) for item in value[:1])
    if isinstance(value, dict):
        inner = islice(value.values(), _KEYS_SEARCHED)
        is_index = len(value) > 1 and _is_keyed_by_issue(value)
        return is_index or any(_holds_dated_items(item, depth + 1) for item in inner)
    return False


def _contents(value: dict[str, Any], in_list: bool) -> dict[str, Any]:
    """Return what a wrapper holds, by key. An issue is no wrapper, though it has lists too."""
    roles = _roles(value)
    has_identity = not roles.isdisjoint([*ID_ROLES, "title"])
    if _is_keyed_by_issue(value) or (in_list and "created" in roles):
        return {}
    nested = {key: inner for key, inner in value.items() if isinstance(inner, list | dict)}
    dated = {key: inner for key, inner in nested.items() if _holds_dated_items(inner)}
    for key in _LIST_KEYS:
        if key in dated or (isinstance(nested.get(key), list) and not dated):
            return {key: nested[key]}
    if has_identity and (in_list or "created" in roles):
        return {}
    if len(dated) > 1 and all(map(meaning_of, dated)):
        # As in {"open": [...], "closed": [...]}, these are parts of one list.
        return {"": [item for part in dated.values() for item in _items(part)]}
    if dated:
        return dated
    if in_list:
        return {}
    # No heading is known, so the only candidate has to do.
    lists = {key: x for key, x in nested.items() if x and isinstance(next(iter(x)), dict)}
    candidates = lists or (nested if len(value) == 1 else {})
    return candidates if len(candidates) == 1 else {}
