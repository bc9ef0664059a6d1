"""Where a target stands, in words."""

from __future__ import annotations

import math

from sksrgm.report._findings import FEW_FAILURES, Findings, LogFacts, Target
from sksrgm.report._wording._caveats import qualified
from sksrgm.report._wording._phrases import (
    CANNOT_TELL,
    Answer,
    at_horizon,
    counted,
    exact_percent,
    interval,
    percent,
    percent_beside,
    rate,
    reliability,
    rough_span,
    sentences,
    span,
    still_open,
    unit_of,
)

RECOMMENDED_CHANCE = 0.8
FALL_IS_ASSUMED = (
    "The rate is not clearly falling yet, so any fall by then is only what releases usually show."
)

_RATE_OBSTACLES = {
    "growth": "The rate is not forecast to fall far enough.",
    "decay": "The rate is rising.",
    "unclear": "The rate is not clearly falling.",
}


def aim(target: Target, data: LogFacts) -> str:
    """Return a target in a few words."""
    if target.kind == "open":
        return f"at most {counted(target.target, 'open bug')}" if target.target else "no open bugs"
    if target.mission is None:
        return f"{target.target:g} per {unit_of(data)}"
    return f"{exact_percent(target.target)} for no failure in {span(target.mission, data)}"


def today(target: Target, data: LogFacts) -> str:
    """Return a clause on the quantity that a target limits, as it is now."""
    if target.kind == "open":
        return still_open(target.today)
    if target.kind == "reliability":
        return f"the chance of no failure is {reliability(target.today, target.target)}"
    return f"the rate is about {rate(target.today, data)}"


def chance_today(target: Target, found: Findings) -> str:
    """Return a target's chance, so that rounding does not seem to reach the chance asked."""
    asked = found.goals.min_chance or RECOMMENDED_CHANCE
    if asked - 0.01 < target.probability < asked:
        return percent_beside(target.probability, asked)
    return percent(target.probability)


def threat(found: Findings) -> str:
    """Return a clause on why a target that holds today is not met for good."""
    if found.growth.verdict == "decay":
        return "the rate is rising"
    return "it is not forecast to last"


def obstacle(target: Target, found: Findings) -> str:
    """Return why a target is not in sight."""
    if found.is_trendless:
        return "The log shows no trend, so nothing is forecast."
    if target.kind == "open":
        if found.backlog is None:
            return "Without the dates on which bugs were closed, they cannot be forecast."
        return "At the team's pace of closing, they are not forecast to fall that far."
    has_few = found.data.failures < FEW_FAILURES
    if found.rate_bound is not None or (has_few and found.growth.verdict == "growth"):
        return "It takes more time without a failure to show that."
    return _RATE_OBSTACLES[found.growth.verdict]


def wait(target: Target, data: LogFacts) -> str:
    """Return how long it takes until a target is met."""
    date = f", around {target.date}" if target.date else ""
    return f"{rough_span(target.further_time, data)} more{date}"


def wait_interval(target: Target, found: Findings) -> str:
    """Return a sentence on the interval of that wait."""
    start = f"The {interval(found)} runs from {_moment(target.lower, target.lower_date, found)}"
    if target.upper == math.inf:
        return f"{start} with no end in sight, so this is far from sure."
    return f"{start} to {_moment(target.upper, target.upper_date, found)}."


def _moment(further_time: float, date: str | None, found: Findings) -> str:
    if further_time == 0:
        return "now"
    return date or f"{rough_span(further_time, found.data)} ahead"


def unjudged_open_bugs(found: Findings) -> str:
    """Return a clause on the open bugs, unless there are none or a target covers them."""
    if not found.data.open or any(target.kind == "open" for target in found.targets):
        return ""
    return still_open(found.data.open)


def unsure_bugs_stay(found: Findings) -> str:
    """Return how the chance of a limit on open bugs treats those that may be open, if any are."""
    if not found.caveats.unsure_bugs:
        return ""
    bugs = counted(found.caveats.unsure_bugs, "bug")
    return f"The chance counts the {bugs} that may be open as staying open."


def target_answer(target: Target, found: Findings) -> Answer:
    """Return when a target is met."""
    answer, timing = _timing(target, found)
    if target.status == "met":
        reservations = [unjudged_open_bugs(found)]
        if not target.holds(found.goals.min_chance):
            reservations.insert(0, "with less than the chance asked")
        if target.measurement(found.caveats.unsure_bugs).hangs_on_unsure_bugs:
            answer, unsure = CANNOT_TELL, counted(found.caveats.unsure_bugs, "bug")
            timing = f"It holds only without the {unsure} that may be open."
        elif any(reservations):
            answer = f"{answer.removesuffix('.')}, but {', and '.join(filter(None, reservations))}."
        else:
            answer = qualified(answer, found.doubts_against(target))
    detail = sentences(_chance_now(target, found), timing, _chance_at_horizon(target, found))
    return Answer(_question(target, found.data), answer, detail)


def _question(target: Target, data: LogFacts) -> str:
    if target.kind == "open":
        return f"When are the open bugs down to {target.target:,}?"
    if target.mission is None:
        return f"When is the rate down to {aim(target, data)}?"
    return (
        f"When is the chance of no failure in {span(target.mission, data)} up to "
        f"{exact_percent(target.target)}?"
    )


def _chance_now(target: Target, found: Findings) -> str:
    if target.kind == "open":
        return f"Today {today(target, found.data)}."
    if target.kind == "intensity":
        return f"The chance that it holds today is {chance_today(target, found)}."
    return (
        f"Today {today(target, found.data)}. The true rate is uncertain: the chance that it is "
        f"already low enough is {chance_today(target, found)}."
    )


def _chance_at_horizon(target: Target, found: Findings) -> str:
    chance = target.probability_at_horizon
    if chance is None or found.goals.horizon_is_date:
        return ""
    said = f"The chance that it holds {at_horizon(found)} is {percent(chance)}."
    if target.kind == "open":
        return sentences(said, unsure_bugs_stay(found))
    is_assumed = found.growth.verdict != "growth" and found.data.failures
    return sentences(said, FALL_IS_ASSUMED if is_assumed and chance > target.probability else "")


def _timing(target: Target, found: Findings) -> tuple[str, str]:
    if target.status == "met":
        return _timing_of_met(target, found)
    if target.holds_for_now:
        return (
            f"It probably holds today, but {threat(found)}.",
            "A target counts as met only once it should hold for good.",
        )
    if target.status == "ahead":
        detail = wait_interval(target, found)
        if target.further_time > found.data.end:
            detail += " The wait is longer than the whole log so far."
        return f"After about {wait(target, found.data)}.", detail
    if target.kind == "open":
        is_unknown = found.backlog is None
    else:
        is_unknown = found.growth.verdict == "unclear"
    return CANNOT_TELL if is_unknown else "Not in sight.", obstacle(target, found)


def _timing_of_met(target: Target, found: Findings) -> tuple[str, str]:
    if target.upper == 0:
        return "It holds now.", ""
    if target.upper == math.inf:
        at_worst = "is not in sight"
    else:
        at_worst = f"takes until {_moment(target.upper, target.upper_date, found)}"
    return "It probably holds now.", f"At the upper end of the {interval(found)}, it {at_worst}."
