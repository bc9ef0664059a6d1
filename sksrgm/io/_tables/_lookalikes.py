"""Values that are not the same, but may have been meant to be."""

from __future__ import annotations

import re
from difflib import get_close_matches

from sksrgm.io._headings import folded, has_word, plain
from sksrgm.io._scales import severity_order
from sksrgm.io._words import NEGATION

_LIKE_DIGITS = str.maketrans("ol", "01")


def may_stand_for(value: str, sought: set[str], field: str | None) -> bool:
    """Return whether a bug's value in a field may mean one of the `sought`, which are folded."""
    if not sought.isdisjoint(_wider_values(value)):
        return True
    if field in ("severity", "priority"):
        return any(_may_be_rank(value, rank) for rank in sought)
    if field in ("found in", "fixed in", "milestone"):
        # A spreadsheet makes 2 of version 2.0.
        return _without_zeros(folded(value)) in map(_without_zeros, sought)
    if field in ("labels", "type"):
        # Here "blocked" is no slip for "blocker", and C++ is not C#.
        words = plain(value)
        return len(words) > 2 and any(words == plain(x) or _is_swap(words, x) for x in sought)
    return False


def has_among_words(value: str, sought: set[str]) -> bool:
    """Return whether one of the `sought` is a word of a value, and is not denied by another."""
    return not sought.isdisjoint(folded(value).split()) and not has_word(NEGATION, value)


def _may_be_rank(value: str, rank: str) -> bool:
    """Return whether a value is a rank with more to it, as "P0 - Blocker" is, or a slip for it."""
    if plain(value) and plain(value) == plain(rank):
        return True
    if severity_order([value]) or has_word(NEGATION, value):
        return False
    if plain(rank) and f" {plain(rank)} " in f" {plain(value)} ":
        return True
    is_close = get_close_matches(folded(value), [rank], 1, 0.8) or _is_swap(folded(value), rank)
    return bool(is_close) and not any(map(str.isdigit, value))


def _wider_values(value: str) -> set[str]:
    """Return the parts of "ui / blocker" or "#ui #blocker", and the paths above Azure's paths."""
    value = folded(value)
    above = {value[:place] for place, letter in enumerate(value) if letter == "\\"}
    return above | set(re.split(r" ?/ ?| [+&] |(?:^| )#", value))


def _without_zeros(version: str) -> str:
    return re.sub(r"(\.0)+$", "", version)


def _is_swap(one: str, other: str) -> bool:
    """Return whether two texts differ only in the order of two neighbouring letters."""
    return len(one) == len(other) and any(
        one[:i] + one[i + 1] + one[i] + one[i + 2 :] == other and not one[i : i + 2].isdigit()
        for i in range(len(one) - 1)
    )


def nearest_to(value: str, known: list[str]) -> str | None:
    """Return the known value that `value` is a slip for, a part of, or a list with."""
    words = plain(value)
    # Version 3.2 is no misspelling of 3.1, nor is Sprint 12 of Sprint 11.
    without_digits = re.sub(r"\d+", "0", words)
    others = {
        plain(x): x
        for x in known
        if plain(x) == words or re.sub(r"\d+", "0", plain(x)) != without_digits
    }
    close = [
        *(x for x in others if x == words),
        *(x for x in others if len(words) > 2 and x.startswith(f"{words} ")),
        *get_close_matches(words, others, 1, 0.75),
        *(x for x in others if len(words) > 2 and f" {words}" in f" {x}"),
        *(x for x in others if _is_swap(words, x) or words.translate(_LIKE_DIGITS) == x),
        *(x for x in map(plain, re.split("[,;|]", value)) if x and x in others),
    ]
    return others[close[0]] if close else None
