"""Fields that a team has added to its tracker. An export lists them apart from the others."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

# Redmine, Mantis, YouTrack and Jira's XML keep them under such a key.
_LIST_KEY = re.compile(r"(?i)(custom_?)?fields")
_VALUE_KEYS = ("value", "display_value", "values")


class CustomField(NamedTuple):
    """The key of a custom field in a record. A built-in field may have the same name."""

    name: str


@lru_cache(maxsize=4096)
def _is_list_key(key: Any) -> bool:
    return isinstance(key, str) and bool(_LIST_KEY.fullmatch(key))


def with_custom_fields(record: dict[Any, Any], names: Mapping[str, str]) -> dict[Any, Any]:
    """Return a record in which each custom field is one of its own, under the name users see.

    `names` gives those of Jira's JSON, which has only keys such as customfield_10010.
    """
    if not names and not any(map(_is_list_key, record)):
        return record
    fields: dict[Any, Any] = {}
    for key, value in record.items():
        is_list = _is_list_key(key) and isinstance(value, list)
        if is_list and ((named := dict(_named_values(value))) or not value):
            fields |= named
        else:
            fields[key] = value
            if key in names:
                fields[CustomField(names[key])] = value
    return fields


def _named_values(items: list[Any]) -> Iterator[tuple[CustomField, Any]]:
    for item in items:
        if isinstance(item, dict) and (name := _name_of(item)):
            yield CustomField(name), next((item[key] for key in _VALUE_KEYS if key in item), None)


def _name_of(item: dict[str, Any], depth: int = 0) -> str | None:
    """Return a field's name, which Mantis and YouTrack may keep in an object or two."""
    if isinstance(item.get("name"), str):
        return str(item["name"])
    inner = item.get("field") or item.get("projectCustomField")
    return _name_of(inner, depth + 1) if isinstance(inner, dict) and depth < 2 else None
