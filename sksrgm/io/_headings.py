"""Matching words, and what a heading says that its column holds."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from sksrgm.io._trackers import TRACKERS
from sksrgm.io._words import (
    CUSTOM_FIELD,
    EFFORT,
    FIELDS,
    NO,
    NO_SIGNS,
    PLANNED,
    ROLES,
    TIME_ROLES,
    UNIT_LETTERS,
    UNITS,
    UNSET,
    YES,
    YES_SIGNS,
)

# What does not change a role, as in fields.issuetype.name from flattened JSON, or "Failures (#)".
_PREFIXES = "|".join(tracker.prefix for tracker in TRACKERS if tracker.prefix)
_AFFIXES = re.compile(rf"^({_PREFIXES})+|\.name$|\((#|number)\)")
_CUSTOM_FIELD = re.compile(
    rf"(?:{CUSTOM_FIELD}) ?\((?P<name>.+)\)|(?:Custom\.|cf_)(?P<rest>.+)", re.I
)
# The second is a formula that went wrong, such as #REF!.
_DASHES_OR_ERROR = re.compile(r"[-\u2013\u2014? ]*|#[A-Z/0]+[!?]")


def plain(text: str) -> str:
    """Return a text in lower-case words, so that case, spaces and punctuation do not count."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def folded(text: str) -> str:
    """Return a value without what people do not see, or do not mean, as a difference."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("\u200b", "")
    return " ".join(text.split()).removesuffix(".")


def words_of(heading: str) -> str:
    """Return a heading with the words of userCount apart, and a percent sign spelled out."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).replace("%", " percent ")


def is_word(pattern: str, text: str) -> bool:
    """Return whether all of `text` is one of the words in `pattern`."""
    return len(text) <= 200 and bool(re.fullmatch(pattern, plain(text)))


def has_word(pattern: str, text: str) -> bool:
    """Return whether one of the words in `pattern` stands in `text`."""
    return bool(re.search(rf"\b({pattern})\b", plain(text)))


def yes_or_no(text: str) -> bool | None:
    """Return the answer that a cell gives, in a word or with a sign such as a tick."""
    # A variation selector only asks for the sign in colour.
    sign = text.removesuffix("\ufe0f")
    if is_word(YES, text) or sign in set(YES_SIGNS):
        return True
    return False if is_word(NO, text) or sign in set(NO_SIGNS) else None


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """Return the role that `heading` names. A remark in brackets counts only if it names one."""
    # YouTrack's $type names a class of its API.
    if len(heading) > 100 or heading == "$type":
        return None
    heading = _AFFIXES.sub("", heading)
    with_number_sign_spelled = re.sub("^[#№]$", "number", heading.strip()).replace("#", " number ")
    with_camel_case_split = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    without_last_remark = re.sub(r"[(\[][^(\[]*$", "", heading)
    without_remarks = re.sub(r"[(\[].*", "", heading)
    spellings = (
        with_number_sign_spelled,
        heading,
        with_camel_case_split,
        without_last_remark,
        without_remarks,
    )
    for text in dict.fromkeys(map(plain, spellings)):
        for role, pattern in ROLES.items():
            if re.fullmatch(pattern, text):
                if role == "resolved" and has_word(PLANNED, heading):
                    return "end date"
                # "Failures (%)" and "% found" count nothing.
                return None if "%" in heading and role not in TIME_ROLES else role
    return None


def field_name(heading: str) -> str:
    """Return the name under which a tracker shows a field: Tags for System.Tags."""
    heading = _AFFIXES.sub("", heading)
    custom = _CUSTOM_FIELD.fullmatch(heading)
    return (custom["name"] or custom["rest"]) if custom else heading


@lru_cache(maxsize=4096)
def field_of(heading: str) -> str | None:
    """Return which of the `FIELDS` of a bug a heading names."""
    words = words_of(field_name(heading))
    if field := next((x for x, pattern in FIELDS.items() if is_word(pattern, words)), None):
        return field
    role = role_of(heading)
    return role if role in ("title", "type", "resolution") else None


def is_unset(value: str) -> bool:
    """Return whether a cell says that nobody has chosen a value, as "---" does."""
    return bool(_DASHES_OR_ERROR.fullmatch(value)) or is_word(UNSET, value)


def unit_named(word: str) -> str | None:
    """Return the unit of time that `word` is, in the singular."""
    named = (unit for unit, words in UNITS.items() if is_word(words, word))
    return next(named, UNIT_LETTERS.get(plain(word)))


def unit_in(text: str) -> str | None:
    """Return the unit of time that `text` mentions, in the singular."""
    letter = re.search(r"[(\[](\w)[)\]]\s*$", text)
    mentioned = (unit for unit, words in UNITS.items() if has_word(words, text))
    return next(mentioned, unit_named(letter[1]) if letter else None)


def effort_unit(heading: str) -> str | None:
    """Return the unit of the test effort that `heading` names, or None if it names none."""
    for unit, words in EFFORT.items():
        if has_word(words, heading):
            # "Test hours per week" are hours.
            return unit_in(re.sub(r"(?i)\bper\b.*", "", heading)) or unit
    return None
