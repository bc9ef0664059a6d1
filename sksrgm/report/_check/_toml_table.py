"""Typed values from a TOML file, with errors that name the place and the nearest right word."""

from __future__ import annotations

import codecs
import datetime
import difflib
import math
import os
import tomllib
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NoReturn

_MOST_BYTES = 1_000_000


def load_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return a file's content, also if a Windows editor or shell saved it."""
    with Path(path).expanduser().open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ValueError(f"{path} is over 1 MB, so it is no file of criteria. Check its name.")
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(content.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not in UTF-8. Save it in that encoding.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f'{path} is not valid TOML: {error}. Text goes in straight quotes, as in "3.2", a date '
            "is written as 2025-06-30, and each criterion starts with [[criteria]]."
        ) from None


def did_you_mean(word: str, known: Collection[str]) -> str:
    """Return a question that names the nearest of the `known` words, with a space after it."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, 1)
    return f'Did you mean "{by_lower_case[nearest[0]]}"? ' if nearest else ""


class TomlTable:
    """One table of the file. Each method returns the value of a key, or None if it is absent."""

    def __init__(self, entries: Any, place: str) -> None:
        self.place = place
        if not isinstance(entries, Mapping):
            self.refuse(f"this must be a table of keys and values; got {entries!r}.")
        self.entries = {str(key): value for key, value in entries.items() if value is not None}

    def refuse(self, reason: str) -> NoReturn:
        """Raise an error that names this table."""
        raise ValueError(f"{self.place}: {reason}")

    def check_keys(self, known: Collection[str], elsewhere: Mapping[str, str]) -> None:
        """Raise for an unknown key. `elsewhere` says where the keys of other tables belong."""
        for key in self.entries:
            if key in known:
                continue
            if key in elsewhere:
                self.refuse(f'the key "{key}" belongs {elsewhere[key]}.')
            hint = did_you_mean(key, known)
            self.refuse(f'unknown key "{key}". {hint}The keys here are: {", ".join(known)}.')

    def value(self, key: str, is_right: Callable[[Any], bool], expected: str) -> Any:
        """Return a value that `is_right`; `expected` describes such a one."""
        value = self.entries.get(key)
        if value is not None and not is_right(value):
            self.refuse(f"{key} must be {expected}; got {value!r}.")
        return value

    def text(self, key: str, example: str) -> str | None:
        """Return text that is not empty."""
        return self.value(key, is_text, f'text in quotes, as in {key} = "{example}"')

    def flag(self, key: str) -> bool | None:
        """Return true or false."""
        return self.value(key, lambda value: isinstance(value, bool), "true or false, unquoted")

    def count(self, key: str, least: int, most: float = math.inf) -> int | None:
        """Return a whole number."""
        allowed = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
        return self.value(
            key, lambda n: is_whole(n) and least <= n <= most, f"a whole number {allowed}, unquoted"
        )

    def number(self, key: str, below: float, expected: str) -> float | None:
        """Return a number above 0."""
        return self.value(
            key, lambda x: isinstance(x, Real) and x is not True and 0 < float(x) < below, expected
        )

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        """Return one of some words."""
        value = self.entries.get(key)
        if value is not None and not (isinstance(value, str) and value in choices):
            words = " or ".join(f'"{word}"' for word in choices)
            self.refuse(
                f"{key} must be {words}; got {value!r}. {did_you_mean(str(value), choices)}"
            )
        return value

    def items(self, key: str, is_item: Callable[[Any], bool], example: str) -> list[Any]:
        """Return a list, which is empty if the key is absent."""

        def is_list(value: Any) -> bool:
            return isinstance(value, list | tuple) and all(map(is_item, value))

        return list(self.value(key, is_list, f'a list, as in {key} = ["{example}"]') or [])

    def date(self, key: str) -> datetime.date | None:
        """Return a day."""
        return as_date(self.value(key, lambda x: bool(as_date(x)), "a date such as 2025-06-30"))


def is_text(value: Any) -> bool:
    """Return whether `value` is text that is not empty."""
    return isinstance(value, str) and bool(value.strip())


def is_whole(value: Any) -> bool:
    """Return whether `value` is a whole number, which True and False are not."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def as_date(value: Any) -> datetime.date | None:
    """Return the day of a date, a moment or ISO text; None for anything else."""
    if not isinstance(value, str | datetime.date):
        return None
    try:
        return datetime.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        return None
