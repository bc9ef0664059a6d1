"""The file of exit criteria, as typed values."""

from __future__ import annotations

import datetime
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from sksrgm.report._check._toml_table import TomlTable, is_text, is_whole, load_toml

ConfigSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
Kind: TypeAlias = Literal["open", "new", "rate"]

DEFAULT_MIN_CHANCE = 0.8
_MOST_DAYS = 3650

_LIMITS: dict[str, Kind] = {"max_open": "open", "max_new": "new", "max_rate": "rate"}
_SELECTION_KEYS = ("where", "blank", "allow_absent")
_TOP_KEYS = (
    "release", "release_column", "ship", "min_chance", *_SELECTION_KEYS, "read", "shipped",
    "criteria",
)  # fmt: skip
_CRITERION_KEYS = ("name", *_LIMITS, "days", *_SELECTION_KEYS, "waived", "warn")
_READ_KEYS = (
    "sheet", "where", "time_column", "kind", "start", "end", "dayfirst", "decimal", "encoding",
    "closed_statuses",
)  # fmt: skip
# In TOML, a key that is added at the end of the file lands in its last table.
_HOME_OF_KEY = (
    dict.fromkeys(_READ_KEYS, "under [read]")
    | dict.fromkeys(_CRITERION_KEYS, "in a criterion, under [[criteria]]")
    | dict.fromkeys(_TOP_KEYS, "at the top of the file, above the first heading in brackets")
)


@dataclass(frozen=True)
class Filter:
    """A choice of bugs: the values to keep and to drop, by column."""

    where: dict[str, list[str]] = field(default_factory=dict)
    exclude: dict[str, list[str]] = field(default_factory=dict)
    allow_absent: bool = False


@dataclass(frozen=True)
class Criterion:
    """One limit on one selection of bugs. `place` is where the file has it."""

    name: str
    place: str
    kind: Kind
    limit: float
    days: int | None
    filter: Filter
    ignores_blanks: bool
    waived: tuple[str, ...]
    warn: bool


@dataclass(frozen=True)
class Config:
    """All that the file says. `place` is the file's name."""

    place: str
    release: str | None
    release_column: str | None
    ship: datetime.date | None
    min_chance: float
    filter: Filter
    read: dict[str, Any]
    shipped: dict[str, datetime.date]
    criteria: tuple[Criterion, ...]


def load_config(source: ConfigSource) -> Config:
    """Return the criteria of a TOML file, or of a mapping with the same content."""
    if isinstance(source, Mapping):
        top = TomlTable(source, "config")
    elif isinstance(source, str | os.PathLike):
        top = TomlTable(load_toml(source), os.fspath(source))
    else:
        raise ValueError(f"config must be the path of a TOML file, or a mapping; got {source!r}.")
    top.check_keys(_TOP_KEYS, _HOME_OF_KEY)
    min_chance = top.number("min_chance", 1, "a chance between 0 and 1, such as 0.8")
    return Config(
        place=top.place,
        release=top.text("release", "3.2"),
        release_column=top.text("release_column", "Fix Version/s"),
        ship=top.date("ship"),
        min_chance=min_chance or DEFAULT_MIN_CHANCE,
        filter=_filter(top, allow_absent=False),
        read=_read_options(TomlTable(top.entries.get("read", {}), f"{top.place}, [read]")),
        shipped=_ship_dates(TomlTable(top.entries.get("shipped", {}), f"{top.place}, [shipped]")),
        criteria=_criteria(top),
    )


def _filter(table: TomlTable, allow_absent: bool) -> Filter:
    allowed = table.flag("allow_absent")
    chosen = Filter(allow_absent=allow_absent if allowed is None else allowed)
    for condition in table.items("where", is_text, "Priority=Blocker"):
        column, equals, value = condition.partition("=")
        if not (equals and column.removesuffix("!").strip()):
            table.refuse(
                f'"{condition}" under where is not COLUMN=VALUE or COLUMN!=VALUE, as in '
                '"Priority=Blocker".'
            )
        values = chosen.exclude if column.endswith("!") else chosen.where
        values.setdefault(column.removesuffix("!").strip(), []).append(value.strip())
    return chosen


def as_conditions(where: Mapping[str, Any], exclude: Mapping[str, Any]) -> list[str]:
    """Return the reader's options for choosing rows as the file writes them."""
    return [
        f"{column}{sign}{value}"
        for sign, rule in (("=", where), ("!=", exclude))
        for column, values in rule.items()
        for value in (values if isinstance(values, list | tuple) else [values])
    ]


def _read_options(table: TomlTable) -> dict[str, Any]:
    """Return arguments for `read_bugs`, which checks their values further."""
    table.check_keys(_READ_KEYS, _HOME_OF_KEY)
    table.flag("dayfirst")
    table.items("closed_statuses", is_text, "Shipped")
    for key, example in (("kind", "bugs"), ("decimal", ","), ("encoding", "cp1251")):
        table.text(key, example)
    for key in ("sheet", "time_column"):
        table.value(key, lambda x: is_text(x) or is_whole(x), "a name in quotes, or a number")
    for key in ("start", "end"):
        table.value(key, lambda x: isinstance(x, str | datetime.date), "a date such as 2025-06-30")
    chosen = _filter(table, allow_absent=False)
    return table.entries | {"where": chosen.where or None, "exclude": chosen.exclude or None}


def _ship_dates(table: TomlTable, prefix: str = "") -> dict[str, datetime.date]:
    dates: dict[str, datetime.date] = {}
    for key, value in table.entries.items():
        if key in _HOME_OF_KEY:
            table.refuse(f'the key "{key}" belongs {_HOME_OF_KEY[key]}.')
        # TOML reads an unquoted 3.1 as the key 1 of a table 3.
        if isinstance(value, Mapping):
            dates |= _ship_dates(TomlTable(value, table.place), f"{prefix}{key}.")
        elif date := table.date(key):
            dates[prefix + key] = date
    return dates


def _criteria(top: TomlTable) -> tuple[Criterion, ...]:
    expected = "a list of tables: start each with [[criteria]], in double brackets"
    listed = top.value("criteria", lambda value: isinstance(value, list | tuple), expected)
    if not listed:
        top.refuse(
            "there are no criteria, so nothing could fail. Add one: a line [[criteria]], and "
            "under it a limit such as max_open = 0."
        )
    criteria: dict[str, Criterion] = {}
    for number, entries in enumerate(listed, 1):
        criterion = _criterion(TomlTable(entries, f"{top.place}, criterion {number}"), top)
        # GitLab shows only the first of two tests with one name.
        while criterion.name in criteria:
            criterion = replace(criterion, name=f"{criterion.name} ({number})")
        criteria[criterion.name] = criterion
    return tuple(criteria.values())


def _criterion(table: TomlTable, top: TomlTable) -> Criterion:
    if name := table.text("name", "No open blockers"):
        table.place += f' ("{name}")'
    table.check_keys(_CRITERION_KEYS, _HOME_OF_KEY)
    kind, limit, days = _limit(table)
    chosen = _filter(table, allow_absent=bool(top.flag("allow_absent")))
    top_blank, blank = (part.choice("blank", ("unsure", "ignore")) for part in (top, table))
    waived = table.items("waived", lambda key: is_text(key) or is_whole(key), "APP-812")
    return Criterion(
        name=" ".join((name or _default_name(kind, limit, days, chosen)).split()),
        place=table.place,
        kind=kind,
        limit=limit,
        days=days,
        filter=chosen,
        ignores_blanks=(blank or top_blank) == "ignore",
        waived=tuple(str(key).strip() for key in waived),
        warn=bool(table.flag("warn")),
    )


def _limit(table: TomlTable) -> tuple[Kind, float, int | None]:
    """Return what a criterion limits, the limit, and for new bugs the days that count."""
    given = [key for key in _LIMITS if key in table.entries]
    if not given:
        table.refuse("there is no limit. Give max_open, max_rate, or max_new with days.")
    if len(given) > 1:
        table.refuse(f"{' and '.join(given)} each need a criterion of their own.")
    kind, days = _LIMITS[given[0]], table.count("days", 1, _MOST_DAYS)
    if kind == "new" and days is None:
        table.refuse("max_new needs the days in which bugs count as new, as in days = 14.")
    if kind != "new" and days is not None:
        table.refuse(f"days goes with max_new, and would do nothing for {given[0]}. Remove it.")
    if kind == "rate":
        limit = table.number("max_rate", math.inf, "a number of bugs per day above 0, unquoted")
    else:
        limit = table.count(given[0], 0)
    assert limit is not None
    return kind, limit, days


def _default_name(kind: Kind, limit: float, days: int | None, chosen: Filter) -> str:
    what = {"open": "open", "new": f"new in {days} days", "rate": "a day"}[kind]
    values = [value for values in chosen.where.values() for value in values]
    values += [f"not {value}" for values in chosen.exclude.values() for value in values]
    return f"At most {limit:g} {what}" + (f" ({', '.join(values)})" if values else "")
