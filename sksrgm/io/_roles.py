"""What a column's heading says that it holds."""

from __future__ import annotations

import re

_UNITS = {
    "millisecond": "milliseconds?|ms",
    "second": "seconds?|secs?",
    "minute": "minutes?|mins?",
    "hour": "hours?|hrs?",
    "day": "days?",
    "week": "weeks?",
    "month": "months?",
    "year": "years?",
}
_UNIT = "|".join(_UNITS.values())
_FAILURE = "(failure|fault|bug|defect|error|issue|crash|incident)(s|es)?"
_NUMBER_OF = "((number|no|num|n|count) (of )?)?"
_FOUND = "( (found|detected|observed|reported|opened|created|count|counts))?"
_CUMULATIVE = "(cumulative|cumulated|accumulated|cumul|cum|running total|total)"
_CLOCK = f"((test|testing|cpu|execution|elapsed|calendar|working) )?(time|{_UNIT})"
_CREATED = "(created?|creation|opened|open|submitted|reported|filed|detected|found)"

# The first pattern that matches the whole heading decides.
_ROLES = {
    "number": f"fn|{_FAILURE} (number|no|num|id)|bug|issue|defect"
    "|number|no|nr|id|index|row|unnamed 0",
    "gap": f"if|gaps?|tbf|({_CLOCK}s?) (between|since (last|previous)) {_FAILURE}"
    "|inter ?(failure|arrival)( times?)?|failure interval( length)?",
    "failure time": f"ft|{_FAILURE} times?|time of {_FAILURE}|{_CUMULATIVE} failure times?",
    "length": "it|((time )?interval|period) (length|duration)|length|duration",
    "time": f"t|({_CUMULATIVE} )?{_CLOCK}( (number|no|ending|starting|of|(in )?({_UNIT})))?"
    "|(time |test )?(interval|period)( (number|no|end))?|sprint|date ?(time)?|timestamp",
    "cumulative": f"cfc|{_CUMULATIVE}( counts?| {_NUMBER_OF}{_FAILURE}{_FOUND})?"
    f"|{_FAILURE} ({_CUMULATIVE}|to date|so far)",
    "count": f"fc|(new|daily|weekly|monthly) {_FAILURE}{_FOUND}"
    f"|{_NUMBER_OF}{_FAILURE}{_FOUND} (per|in|this) (interval|period|{_UNIT})",
    "count or cumulative": f"{_NUMBER_OF}{_FAILURE}{_FOUND}|counts?|y",
    "created": f"(date )?{_CREATED}( ?(at|on|date|time|ts))?|{_FAILURE} date",
    "indicator": "indicator",
    "type": "(issue ?|work item |work )?type|tracker",
    "label": "labels?|severity|bug severity",
    "detail": "priority|summary|title|description|status|state|(issue )?key|updated|resolved",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}


def plain(heading: str) -> str:
    """Return a heading in lower-case words, so that case, spaces and punctuation do not count."""
    return " ".join(re.findall(r"[^\W_]+", heading.casefold()))


def role_of(heading: str) -> str | None:
    """Return the role that `heading` names. A remark in brackets counts only if it names one."""
    if len(heading) > 100:
        return None
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    for text in (heading, spaced, re.sub(r"[(\[].*", "", heading)):
        for role, pattern in _PATTERNS.items():
            if pattern.fullmatch(plain(text)):
                return role
    return None


def unit_in(text: str) -> str | None:
    """Return the unit of time that `text` mentions, in the singular."""
    return next(
        (u for u, words in _UNITS.items() if re.search(rf"\b({words})\b", plain(text))), None
    )
