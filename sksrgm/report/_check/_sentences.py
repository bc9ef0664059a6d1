"""The sentences of a check: on its verdict, its ship day, and each criterion."""

from __future__ import annotations

import math

from sksrgm._messages import Message, Part
from sksrgm.report._check._config import Criterion
from sksrgm.report._check._findings import (
    DAYS_AFTER_SHIPPING,
    DAYS_SEARCHED,
    WEEK,
    Findings,
    Interval,
    Pace,
    Standing,
)
from sksrgm.report._wording import (
    causes,
    counted,
    cures,
    exact_percent,
    listed,
    named_keys,
    number,
    percent,
    percent_beside,
)


def title(found: Findings) -> str:
    """Return what is checked."""
    release = found.config.release
    if release is None:
        return "Release check"
    return release if release.lower().startswith("release") else f"Release {release}"


def headline(found: Findings) -> str:
    """Return the verdict in a few words."""
    said = {"pass": "passes", "fail": "fails", "unsure": "is unsure, and does not pass,"}
    return f"The check {said[found.verdict]} on {found.end}."


def reason(found: Findings) -> Message:
    """Return why the check passes or not, with the cure for any doubt that is in the way."""
    if not found.deciding:
        return Message("Every criterion only warns, so none can fail the check.")
    lead = joint_chance(found) if found.goes_by_chance else _about_today(found)
    about_bugs, about_export = found.held_by_unsure_bugs, found.export_doubts
    parts: list[Part] = [lead]
    parts += [f"{_name(s)} is unsure, since {causes(s.unsure_doubts)}." for s in about_bugs]
    if about_export:
        parts.append(f"A pass is withheld, since {causes(about_export)}.")
    parts.append(cures([*(d for s in about_bugs for d in s.unsure_doubts), *about_export]))
    return Message.joined(" ", parts)


def _about_today(found: Findings) -> str:
    total = len(found.deciding)
    failed = [standing for standing in found.deciding if standing.verdict == "fail"]
    if failed:
        named = listed([f"{_name(standing)} ({measure(standing, found)})" for standing in failed])
        if total == 1:
            return f"The criterion fails: {named}."
        which = "criteria" if total == len(found.standings) else "deciding criteria"
        return f"{len(failed)} of {total} {which} {'fail' if failed[1:] else 'fails'}: {named}."
    if found.verdict != "pass":
        return ""
    if warned := [_name(standing) for standing in found.standings if standing.verdict != "pass"]:
        return f"Every deciding criterion holds. There is a warning for {listed(warned)}."
    return "The criterion holds." if total == 1 else "All criteria hold."


def _name(standing: Standing) -> str:
    return f'"{standing.criterion.name}"'


def amount(criterion: Criterion, value: float | None) -> str:
    """Return a criterion's count or rate."""
    if value is None or math.isnan(value):
        return "-"
    return number(value) if criterion.kind == "rate" else f"{value:,.0f}"


def limit_of(criterion: Criterion) -> str:
    """Return a limit with its unit."""
    if criterion.kind == "rate":
        return f"{criterion.limit:g} a day"
    what = f"new in {counted(criterion.days, 'day')}" if criterion.days else "open"
    return f"{criterion.limit:,.0f} {what}"


def measure(standing: Standing, found: Findings) -> str:
    """Return today's value against the limit, as a clause."""
    criterion, value = standing.criterion, amount(standing.criterion, standing.value)
    if standing.chance is None:
        unsure = f" and {standing.unsure:,} unsure" if standing.unsure else ""
        return f"{value}{unsure}, for a limit of {limit_of(criterion)}"
    asked = found.config.min_chance
    rate = "too few bugs to tell the rate" if math.isnan(standing.value) else f"about {value} a day"
    if standing.verdict == "fail" and standing.chance >= asked:
        return f"{rate}, but it is expected to rise above {criterion.limit:g}"
    return (
        f"{rate}; the chance of at most {criterion.limit:g} is "
        f"{percent_beside(standing.chance, asked)}, and {exact_percent(asked)} is asked"
    )


def spread(interval: Interval, criterion: Criterion | None = None) -> str:
    """Return a forecast as "12 (7 to 20)"."""
    lower, median, upper = (amount(criterion, x) if criterion else f"{x:,.0f}" for x in interval)
    return f"{median} ({lower} to {upper})"


def joint_chance(found: Findings) -> str:
    """Return the chance that the deciding criteria hold together on the ship day."""
    ship_day, asked = found.ship_day, found.config.min_chance
    if found.config.ship is None or not found.deciding:
        return ""
    if ship_day is None:
        return (
            "The chance on the ship day cannot be told yet, since the release has too few bugs to "
            "show a trend. Add earlier releases under [shipped], or ask again after more testing."
        )
    if ship_day.probability is None:
        return (
            "The chance on the ship day cannot be told, since too few bugs have a date of "
            "closing. If bugs have been closed, export the date of resolution too."
        )
    holding = "the criterion holds" if len(found.deciding) == 1 else "the criteria all hold"
    when = f"on the ship day, {found.config.ship}," if found.days_left > 0 else "today"
    if not found.goes_by_chance:
        return f"The chance that {holding} {when} is {percent(ship_day.probability)}."
    chance = percent_beside(ship_day.probability, asked)
    return f"The chance that {holding} {when} is {chance}, and {exact_percent(asked)} is asked."


def outlook(found: Findings) -> str:
    """Return what lies ahead, less what the reason has said."""
    chance = "" if found.goes_by_chance else joint_chance(found)
    if (ship_day := found.ship_day) is None:
        return chance
    parts = [chance, _first_likely_day(found)]
    lower, median, upper = ship_day.after_shipping
    parts.append(
        f"Expect about {counted(median, 'bug')} in the {DAYS_AFTER_SHIPPING} days after shipping "
        f"(90% interval: {lower:,.0f} to {upper:,.0f})."
    )
    if ship_day.is_rough:
        parts.append("These forecasts are rough: they rest on few bugs, and no earlier release.")
    if any(standing.export_doubts for standing in found.standings):
        parts.append("These forecasts take the export as complete, so they may be too hopeful.")
    return " ".join(filter(None, parts))


def _first_likely_day(found: Findings) -> str:
    ship_day, asked = found.ship_day, exact_percent(found.config.min_chance)
    assert ship_day is not None
    if ship_day.probability is None or ship_day.first_likely_day == found.end:
        return ""
    if ship_day.first_likely_day:
        return f"The first day with a chance of {asked} is {ship_day.first_likely_day}."
    weeks = DAYS_SEARCHED // WEEK
    return f"No day with a chance of {asked} is in sight within {weeks} weeks."


def what_it_takes(criterion: Criterion, pace: Pace, found: Findings) -> str:
    """Return what must happen for a limit to hold on the ship day."""
    ship, left = found.config.ship, found.days_left
    recent = _per_week(pace.recent)
    if pace.needed is None:
        return f"It cannot hold on {ship}: too many of the bugs found so far will still count then."
    if criterion.kind != "open":
        goal = f"To hold on {ship}, new bugs must"
        needed = _per_week(pace.needed)
        if pace.recent > pace.needed:
            return f"{goal} fall to {needed} a week; you have had {recent}."
        return f"{goal} not exceed {needed} a week. You have had {recent}, but that may rise."
    goal = f"To reach {criterion.limit:,.0f} by {ship}, close"
    if pace.needed * WEEK < 1 or left < WEEK:
        total = counted(round(pace.needed * left), "bug")
        return f"{goal} {total}, counting those still to come; you have closed {recent} a week."
    needed = f"{math.ceil(round(pace.needed * WEEK, 6)):,}"
    return f"{goal} {needed} a week; you have closed {recent}."


def _per_week(per_day: float) -> str:
    weekly = per_day * WEEK
    return f"{weekly:,.0f}" if weekly >= 10 else f"{weekly:.2g}"


def left_out(standing: Standing) -> list[str]:
    """Return a sentence for each kind of bug that a criterion does not count."""
    said = []
    if standing.waived:
        said.append(f"Waived: {named_keys(standing.waived)}.")
    if standing.ignored:
        said.append(f"Not counted, for lack of a version or value: {standing.ignored:,} open.")
    return said


def why_unsure(standing: Standing) -> Message:
    """Return why further bugs may count against a criterion, and the cure."""
    if not standing.unsure_doubts:
        return Message()
    doubts = standing.unsure_doubts
    return Message(f"More bugs may count, since {causes(doubts)}. ", cures(doubts))


def why_withheld(standing: Standing) -> Message:
    """Return what about the export bars a criterion's pass, and the cure."""
    if not standing.export_doubts:
        return Message()
    doubts = standing.export_doubts
    return Message(f"A pass is withheld, since {causes(doubts)}. ", cures(doubts))
