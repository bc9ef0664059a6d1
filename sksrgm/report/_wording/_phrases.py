"""Numbers, times and logs as parts of sentences."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from sksrgm._messages import Message, Option
from sksrgm.report._findings import Backlog, Findings, Forecast, LogFacts, Remaining

TRENDS = {"growth": "growing", "decay": "getting worse", "unclear": "not clearly growing"}
CANNOT_TELL = "The data cannot tell."

_UNKNOWN_UNIT = "time unit"


class Answer(NamedTuple):
    """A question, its short answer, and the detail behind that."""

    question: str
    answer: str
    detail: str


def sentences(*parts: str) -> str:
    """Return the parts that are not empty, one after another."""
    return " ".join(filter(None, parts))


def spelled(text: Message | Option, found: Findings) -> str:
    """Return text whose options are flags or arguments, as the report's reader knows them."""
    return text.for_shell() if found.for_shell else text.for_python()


def listed(parts: Sequence[str]) -> str:
    """Return "a", "a and b", or "a, b and c"."""
    *first, last = parts
    return f"{', '.join(first)} and {last}" if first else last


def number(value: float) -> str:
    """Return three significant digits, but all digits of a whole part."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def percent(chance: float) -> str:
    """Return a chance, never as a certainty."""
    if chance > 0.99:
        return "over 99%"
    return "under 1%" if chance < 0.01 else f"{chance:.0%}"


def exact_percent(chance: float) -> str:
    """Return a chance that the user gave, with all of its digits."""
    return f"{100 * chance:.8g}%"


def percent_beside(chance: float, goal: float) -> str:
    """Return a chance with the digits that it takes to tell it from a goal, and from certainty."""
    digits = 2
    while digits < 8 and round(chance, digits) in (round(goal, digits), 1):
        digits += 1
    if round(chance, digits) in (0, 1):
        return percent(chance)
    return f"{chance:.{digits - 2}%}"


def reliability(chance: float, goal: float) -> str:
    """Return the same for a chance that is an estimate."""
    digits = percent_beside(chance, goal)
    return f"about {digits}" if digits[0].isdigit() else digits


def counted(count: float, noun: str) -> str:
    """Return a whole number of things."""
    return f"{count:,.0f} {noun}" if count == 1 else f"{count:,.0f} {noun}s"


def between(bounds: Forecast | Remaining | Backlog) -> str:
    """Return an interval of counts."""
    if bounds.upper == math.inf:
        return f"{bounds.lower:,.0f} or more, with no useful upper end"
    return f"{bounds.lower:,.0f} to {bounds.upper:,.0f}"


def interval(found: Findings) -> str:
    """Return what the report's intervals are called."""
    return f"{100 * found.goals.coverage:.4g}% interval"


def unit_of(data: LogFacts) -> str:
    """Return the log's unit of time, in the singular."""
    return data.unit or _UNKNOWN_UNIT


def rate(value: float, data: LogFacts) -> str:
    """Return a failure rate."""
    return f"{number(value)} per {unit_of(data)}"


def length_in(time: float, unit: str | None) -> str:
    """Return a length of time."""
    unit = unit or _UNKNOWN_UNIT
    return f"1 {unit}" if time == 1 else f"{number(time)} {unit}s"


def span(time: float, data: LogFacts) -> str:
    """Return a length of time in the log's unit."""
    return length_in(time, data.unit)


def bare_span(time: float, data: LogFacts) -> str:
    """Return a length of time to follow "next" or "per": "week", or "6 weeks"."""
    return unit_of(data) if time == 1 else span(time, data)


def rough_span(time: float, data: LogFacts) -> str:
    """Return a length of time to two digits; on a calendar, a few days are not part of a week."""
    if data.first_date and data.unit == "week" and time < 2:
        return counted(math.ceil(7 * time), "day")
    return span(float(f"{time:.2g}"), data)


def at_horizon(found: Findings) -> str:
    """Return when the horizon is: "on 2025-06-30", or "in 6 weeks"."""
    forecast = found.forecast
    return f"on {forecast.date}" if forecast.date else f"in {span(forecast.horizon, found.data)}"


def extent(data: LogFacts) -> str:
    """Return the size of the log."""
    dates = f", {data.first_date} to {data.last_date}" if data.first_date else ""
    return f"{counted(data.failures, 'failure')} in {span(data.end, data)}{dates}."


def still_open(count: float) -> str:
    """Return a clause on the open bugs."""
    return "1 bug is still open" if count == 1 else f"{count:,.0f} bugs are still open"


def name_of(data: LogFacts) -> str:
    """Return what to call the log."""
    return data.name or "Failure log"


def provenance(data: LogFacts, cautions: Sequence[str]) -> str:
    """Return the log's description without the cautions, which are shown apart."""
    description = data.description
    for caution in cautions:
        description = description.replace(caution, "")
    return description.strip()


def overview(data: LogFacts, cautions: Sequence[str]) -> list[str | tuple[str, str]]:
    """Return the paragraphs that introduce a log."""
    heading = f"{name_of(data)}: {extent(data)}", provenance(data, cautions)
    return [heading, *(f"Caution: {caution}" for caution in cautions)]
