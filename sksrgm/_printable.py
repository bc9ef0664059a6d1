"""Text from a user's file, made safe to print."""

from __future__ import annotations

import re
import unicodedata

# Controls, invisible formatting such as a change of direction, surrogates, and line separators.
_UNPRINTABLE = ("Cc", "Cf", "Cs", "Zl", "Zp")
# Persian, Indic scripts and emoji need the two joiners, which steer nothing.
_ALL_BUT_PLAIN = re.compile(r"[^\n -~\u200c\u200d]")


def printable(text: str) -> str:
    r"""Return `text` with an escape for each character that could steer a terminal or hide.

    >>> print(printable("safe\u202etxt.exe"))
    safe\u202etxt.exe
    """

    def shown(match: re.Match[str]) -> str:
        character = match[0]
        is_unprintable = unicodedata.category(character) in _UNPRINTABLE
        return ascii(character)[1:-1] if is_unprintable else character

    return _ALL_BUT_PLAIN.sub(shown, text)


def one_line(text: str) -> str:
    """Return printable text in which each run of spaces and line breaks is one space."""
    return printable(" ".join(text.split()))
