"""Telling which of a tracker's version names mean one release."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from typing import NamedTuple

_DOTTED_NUMBER = re.compile(r"\d{1,18}(?:\.\d{1,18})+")
# Hyphens join numbers too, as in 2026-12, but only in a name without a dotted one.
_NUMBER = re.compile(r"\d{1,18}(?:-\d{1,18})*")
_FILLER_WORDS = frozenset({"v", "r", "ver", "version", "rel", "release"})
_PRERELEASE_WORD = re.compile(r"(alpha|beta|rc|pre|preview|dev|snapshot|a|b|m)\d*")


class Version(NamedTuple):
    """A name such as "iOS v3.2-rc1", as its numbers (3, 2) and its other words, ios and rc1."""

    numbers: tuple[int, ...]
    words: frozenset[str]

    @classmethod
    def of(cls, name: str) -> Version:
        """Return the parts of a name."""
        text, numbers = name.casefold(), []
        if found := _DOTTED_NUMBER.search(text) or _NUMBER.search(text):
            numbers = [int(number) for number in re.split("[.-]", found[0])]
            text = f"{text[: found.start()]} {text[found.end() :]}"
        words = frozenset(re.findall(r"[^\W_]+", text))
        if numbers:
            return cls(tuple(numbers), words - _FILLER_WORDS)
        return cls((), words or frozenset([text.strip()]))

    def includes(self, other: Version) -> bool:
        """Return whether `other` is this release or a part of it, as 3.2.1 is of 3.2."""
        if self.numbers and other.leading(len(self.numbers)) != self.numbers:
            return False
        return self.words <= other.words

    def leading(self, count: int) -> tuple[int, ...]:
        """Return the first numbers, filled up with zeros: 3.2 is 3.2.0. None has no numbers."""
        return (self.numbers + (0,) * count)[:count] if self.numbers else ()

    @property
    def is_prerelease(self) -> bool:
        """Whether it is a beta, a release candidate or the like."""
        return bool(self.numbers) and any(map(_PRERELEASE_WORD.fullmatch, self.words))


def release_of(name: str, depth: int) -> str:
    """Return a version's name up to its first `depth` numbers: "iOS 3.2" for "iOS 3.2.1-rc1"."""
    found = _DOTTED_NUMBER.search(name) or _NUMBER.search(name)
    if not (found and depth):
        return name
    product = name[: found.start()]
    if not Version.of(f"{product} 0").words:
        product = ""
    separator = "." if "." in found[0] else "-"
    return product + separator.join(found[0].split(separator)[:depth])


def release_dates(
    carried: Mapping[str, datetime.date], given: Mapping[str, datetime.date], like: Version
) -> dict[str, datetime.date]:
    """Return the ship day of each release, oldest first.

    The dates that an export `carried` are of its versions. Beside a release `like` 3.2, the
    versions 3.1.0 and 3.1.1 are one release, 3.1, which shipped with the first of them. The dates
    that the user has `given` come before those.
    """
    dates: dict[Version, tuple[str, datetime.date]] = {}
    for name, date in sorted(carried.items(), key=lambda item: (item[1], item[0])):
        version = Version.of(name)
        is_same_product = like.is_prerelease or not like.numbers or like.words <= version.words
        if is_same_product and not version.is_prerelease:
            release = release_of(name, len(like.numbers))
            dates.setdefault(Version.of(release), (release, date))
    for name, date in given.items():
        version = Version.of(name)
        dates = {
            known: entry
            for known, entry in dates.items()
            if entry[0] in given or not known.includes(version)
        }
        dates[version] = name, date
    return dict(sorted(dates.values(), key=lambda entry: (entry[1], entry[0])))
