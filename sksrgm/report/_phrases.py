"""Numbers, times and logs as parts of sentences."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sksrgm.report._findings import Section


def number(value: float) -> str:
    """Return three significant digits, but all digits of a whole part."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def percent(chance: float) -> str:
    """Return a chance, never as a certainty."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def reliability(chance: float, goal: float) -> str:
    """Return a chance with the digits that it takes to tell it from a goal, and from certainty."""
    digits = 2
    while digits < 8 and round(chance, digits) in (round(goal, digits), 1):
        digits += 1
    if round(chance, digits) in (0, 1):
        return percent(chance)
    return f"about {chance:.{digits - 2}%}"


def counted(count: float, noun: str) -> str:
    """Return a whole number of things."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def between(bounds: Section) -> str:
    """Return an interval of counts."""
    if bounds["upper"] == math.inf:
        return f"{bounds['lower']:,.0f} or more, with no useful upper end"
    return f"{bounds['lower']:,.0f} to {bounds['upper']:,.0f}"


def unit_of(data: Section) -> str:
    """Return the log's unit of time, in the singular."""
    return data["unit"] or "time unit"


def span(time: float, data: Section) -> str:
    """Return a length of time in the log's unit."""
    return f"{number(time)} {unit_of(data)}{'' if time == 1 else 's'}"


def rough_span(time: float, data: Section) -> str:
    """Return a length of time to two digits."""
    return span(float(f"{time:.2g}"), data)


def extent(data: Section) -> str:
    """Return the size of the log."""
    dates = f", {data['first_date']} to {data['last_date']}" if data["first_date"] else ""
    return f"{counted(data['failures'], 'failure')} in {span(data['end'], data)}{dates}."


def backlog(data: Section) -> str:
    """Return a clause on the open bugs."""
    return f"{counted(data['open'], 'bug')} {'is' if data['open'] == 1 else 'are'} still open"


def name_of(data: Section) -> str:
    """Return what to call the log."""
    return data["name"] or "Failure log"


def provenance(data: Section, cautions: Sequence[str]) -> str:
    """Return the log's description without the cautions, which are shown apart."""
    description = data["description"]
    for caution in cautions:
        description = description.replace(caution, "")
    return description.strip()


def overview(data: Section, cautions: Sequence[str]) -> list[str | tuple[str, str]]:
    """Return the paragraphs that introduce a log."""
    heading = f"{name_of(data)}: {extent(data)}", provenance(data, cautions)
    return [heading, *(f"Caution: {caution}" for caution in cautions)]
