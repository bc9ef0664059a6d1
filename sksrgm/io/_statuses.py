"""Which tracker wrote a table, and what its statuses mean."""

from __future__ import annotations

import re

from sksrgm.io._headings import has_word, is_word, plain
from sksrgm.io._status_words import FIX_TURNED_DOWN, STATUSES
from sksrgm.io._trackers import Export, Tracker, all_exports
from sksrgm.io._words import ROLES

_BETWEEN_PARTS = re.compile(r"[(/:,.&+\u2013]|\s-|-\s|\s(?:and|as)\s", re.IGNORECASE)
# As in "Fixed in 1.2" or "Duplicate of #3". "Fixed in dev" and "Closed by mistake" say more.
_DETAIL = re.compile(
    r"\s(of|in|by|on|to|with|via)\s(?!(dev|development|branch|mistake|error|accident)\b).*",
    re.IGNORECASE,
)


def recognised(headings: list[str], is_json: bool) -> tuple[Tracker, Export] | tuple[None, None]:
    """Return the tracker and the kind of export that the headings give away, if any."""
    names = {plain(heading) for heading in headings if len(heading) <= 100}
    names |= {heading for heading in headings if heading.startswith("$")}
    for tracker, export in all_exports():
        # A mark such as "{key}" stands for every heading with that role.
        marks = [re.compile(mark.format(**ROLES)) for mark in export.marks]
        if export.is_json == is_json and all(any(map(mark.fullmatch, names)) for mark in marks):
            return tracker, export
    return None, None


def meaning_of(status: str, tracker: Tracker | None = None) -> str | None:
    """Return "open", "closed", "no fault" or "undecided", or None for an unknown status."""
    # Whoever wrote "Fixed?" was not sure.
    if status.endswith("?") and status.strip("?"):
        return "open" if meaning_of(status.rstrip("?"), tracker) == "open" else None
    if meaning := _meaning_of_whole(status, tracker):
        return meaning
    if has_word(FIX_TURNED_DOWN, status[:200]) and not has_word("closed", status[:200]):
        return "open" if _meaning_of_parts(status) == "open" else None
    return _meaning_of_parts(status)


def _meaning_of_parts(status: str) -> str | None:
    # People number their statuses, or add a remark: "3 - Closed", "Closed (duplicate)".
    parts = [part.strip() for part in _BETWEEN_PARTS.split(status[:200])]
    meanings = [x for part in parts if part and not part.isdigit() for x in _meanings_in(part)]
    known = set(meanings) - {None}
    if not meanings or meanings[0] is None:
        return None
    if known == {"closed", "no fault"}:
        return "no fault"
    return meanings[0] if len(known) == 1 else None


def _meanings_in(part: str) -> list[str | None]:
    """Return what a part of a status means; it may be two statuses, as "RESOLVED FIXED" is."""
    if meaning := _meaning_of_whole(part, None) or _meaning_of_whole(_DETAIL.sub("", part), None):
        return [meaning]
    first, _, rest = part.partition(" ")
    both = [_meaning_of_whole(first, None), _meaning_of_whole(rest, None)]
    return both if all(both) else [None]


def _meaning_of_whole(status: str, tracker: Tracker | None) -> str | None:
    local = tracker.local_statuses if tracker else {}
    for meaning, pattern in (*local.items(), *STATUSES.items()):
        if is_word(pattern, status):
            return meaning
    return None
