"""The answer for the day that was given as the horizon."""

from __future__ import annotations

from sksrgm.report._findings import Findings, Target
from sksrgm.report._wording._caveats import artefact_warning, qualified
from sksrgm.report._wording._phrases import (
    CANNOT_TELL,
    Answer,
    between,
    counted,
    interval,
    listed,
    percent,
    sentences,
)
from sksrgm.report._wording._targets import (
    FALL_IS_ASSUMED,
    RECOMMENDED_CHANCE,
    aim,
    unsure_bugs_stay,
)

_UNLIKELY = 0.2


def date_answer(found: Findings) -> Answer:
    """Return each target's chance on that day, the failures before it, and the bugs open on it."""
    date = found.forecast.date
    if found.is_trendless:
        return Answer(
            f"Can we ship on {date}?", CANNOT_TELL, "Without a trend, nothing is forecast."
        )
    caveats = sentences(_assumption(found), _limits(found), artefact_warning(found))
    if not found.targets:
        answer = f"Expect {_counts(found)}."
        return Answer(f"Where will things stand on {date}?", answer, caveats)
    chances = listed([chance_at_horizon(target, found) for target in found.targets])
    answer = f"{_verdict(found)} The chance is {chances}{_together(found)}."
    detail = f"Expect {_counts(found)}. {caveats}"
    return Answer(f"Can we ship on {date}?", answer, detail)


def unlikely_targets(found: Findings) -> list[Target]:
    """Return the targets that will probably not hold at the horizon."""
    chances = ((target, target.probability_at_horizon) for target in found.targets)
    return [target for target, chance in chances if chance is not None and chance < _UNLIKELY]


def _verdict(found: Findings) -> str:
    chances = [target.probability_at_horizon for target in found.targets]
    known = [chance for chance in chances if chance is not None]
    if unlikely_targets(found):
        return "Probably not."
    if len(known) < len(chances):
        return CANNOT_TELL
    if _least_chance_of_all(known) < _chance_asked(found):
        return "Do not count on it."
    if any(_rests_on_the_prior(target, found) for target in found.targets):
        return CANNOT_TELL
    return qualified("Probably.", found.doubts_against(*found.targets))


def _chance_asked(found: Findings) -> float:
    return found.goals.min_chance or RECOMMENDED_CHANCE


def _least_chance_of_all(chances: list[float]) -> float:
    """Return Bonferroni's bound, which holds however the targets depend on one another."""
    return 1 - sum(1 - chance for chance in chances)


def _together(found: Findings) -> str:
    """Return a clause on the targets together, where each alone would be likely enough."""
    chances = [target.probability_at_horizon or 0 for target in found.targets]
    of_all = _least_chance_of_all(chances)
    if not of_all < _chance_asked(found) <= min(chances):
        return ""
    return f", but for all together it may be as low as {percent(of_all)}"


def _rests_on_the_prior(target: Target, found: Findings) -> bool:
    """Return whether it owes its chance to the decay that all futures have, not to this log."""
    if target.kind == "open" and found.caveats.backlog_is_extrapolated:
        return found.growth.verdict != "growth" or target.status == "not in sight"
    return target.status == "not in sight"


def chance_at_horizon(target: Target, found: Findings) -> str:
    """Return a target's chance at the horizon, as in "72% for no open bugs"."""
    chance = target.probability_at_horizon
    goal = aim(target, found.data)
    if target.kind == "intensity":
        goal = f"a rate of at most {goal}"
    return f"{'unknown' if chance is None else percent(chance)} for {goal}"


def _counts(found: Findings) -> str:
    forecast, backlog = found.forecast, found.backlog
    failures = "no more failures"
    if forecast.median:
        failures = f"about {counted(forecast.median, 'more failure')}"
    counts = f"{failures} by then ({between(forecast)})"
    if backlog is None:
        return counts
    return f"{counts}, and {counted(backlog.median, 'bug')} open that day ({between(backlog)})"


def _assumption(found: Findings) -> str:
    assumed = "testing goes on much as it has"
    if found.backlog is not None:
        assumed += ", and that the team goes on closing bugs as it has"
    return f"In brackets is the {interval(found)}. This assumes that {assumed}."


def _limits(found: Findings) -> str:
    limits = []
    if found.data.open is not None and found.backlog is None:
        limits.append("Open bugs cannot be forecast without the dates on which bugs were closed.")
    if found.goals.max_open is not None and found.backlog is not None:
        limits.append(unsure_bugs_stay(found))
    if found.growth.verdict != "growth" and found.data.failures:
        limits.append(FALL_IS_ASSUMED)
    if found.forecast.horizon > found.data.end:
        limits.append("That day is further ahead than the whole log is long.")
    return sentences(*limits)
