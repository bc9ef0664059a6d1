"""The one line that says why a gate passed or failed."""

from __future__ import annotations

from sksrgm._doubts import DoubtKind
from sksrgm._messages import Option
from sksrgm.report._findings import Findings, Group, Target
from sksrgm.report._wording._caveats import cautions, pause_clause
from sksrgm.report._wording._date import chance_at_horizon, unlikely_targets
from sksrgm.report._wording._doubts import causes, cures
from sksrgm.report._wording._phrases import (
    at_horizon,
    counted,
    exact_percent,
    listed,
    sentences,
    spelled,
)
from sksrgm.report._wording._targets import (
    RECOMMENDED_CHANCE,
    aim,
    chance_today,
    obstacle,
    threat,
    today,
    unjudged_open_bugs,
    wait,
    wait_interval,
)

_MOST_NAMED = 3


def gate_reason(found: Findings) -> str:
    """Return the line, for findings that have a target."""
    missed = found.missed_targets
    standings = [_standing(target, found) for target in missed or found.targets]
    open_bugs = unjudged_open_bugs(found)
    if open_bugs:
        open_bugs = f"And {open_bugs}." if missed else f"But {open_bugs}."
    n_cautions = len(cautions(found))
    withheld = _withheld(found)
    return sentences(
        "" if missed else withheld,
        *standings,
        open_bugs,
        _unlikely_at_horizon(found),
        _thin_pass(found),
        _as_of(found),
        withheld if missed else "",
        _taken_on_trust(found),
        _notes(found),
        *(_groups_over(target, found) for target in found.targets),
        _groups_rising(found),
        f"Mind the report's {counted(n_cautions, 'caution')}." if n_cautions else "",
    )


def _withheld(found: Findings) -> str:
    trust_log = found.goals.trust_log
    doubts = found.doubts_against(*found.targets, trust_log=trust_log)
    if not doubts:
        return ""
    lead = (
        "A pass would be withheld in any case" if found.missed_targets else "The pass is withheld"
    )
    return sentences(f"{lead}: {causes(doubts)}.", spelled(cures(doubts, trust_log), found))


def _standing(target: Target, found: Findings) -> str:
    subject = f"The target of {aim(target, found.data)}"
    unsure = found.caveats.unsure_bugs
    if target.measurement(unsure).hangs_on_unsure_bugs:
        most = counted(target.today + unsure, "bug")
        return f"{subject} is in doubt: up to {most} may be open."
    if target.status == "met":
        is_met = "would be met" if found.verdict_on(target) == "unsure" else "is met"
        if target.kind == "open":
            return f"{subject} {is_met}: {today(target, found.data)}."
        chance, asked = chance_today(target, found), found.goals.min_chance
        if asked is None or target.holds(asked):
            return f"{subject} {is_met}, with a chance of {chance}."
        return (
            f"{subject} holds with a chance of {chance}, short of the {exact_percent(asked)} that "
            f"{spelled(Option('min_chance'), found)} asks."
        )
    if target.holds_for_now:
        return f"{subject} is not met for good: it probably holds today, but {threat(found)}."
    if target.status == "ahead":
        outlook = f"It should be after about {wait(target, found.data)}."
        outlook += f" {wait_interval(target, found)}"
    else:
        outlook = obstacle(target, found)
    return f"{subject} is not met: {today(target, found.data)}. {outlook}"


def _unlikely_at_horizon(found: Findings) -> str:
    unlikely = unlikely_targets(found)
    if not (found.passed and found.goals.horizon_is_given and unlikely):
        return ""
    chances = listed([chance_at_horizon(target, found) for target in unlikely])
    return f"It will probably not pass {at_horizon(found)}: the chance is {chances}."


def _thin_pass(found: Findings) -> str:
    chance = min(target.probability for target in found.targets)
    if not found.passed or chance >= RECOMMENDED_CHANCE:
        return ""
    return (
        f"This pass is thin: it is wrong with a chance of {1 - chance:.0%}. To ask for more, give "
        f"{spelled(Option('min_chance', RECOMMENDED_CHANCE), found)}."
    )


def _as_of(found: Findings) -> str:
    """Return the day that a pass is for, by which a stale export shows."""
    date = found.data.last_date
    return f"This is as of {date}, when the log ends." if found.passed and date else ""


def _taken_on_trust(found: Findings) -> str:
    if not found.goals.trust_log:
        return ""
    left = found.doubts_against(*found.targets, trust_log=True)
    lifted = [doubt for doubt in found.doubts_against(*found.targets) if doubt not in left]
    return f"The log is taken on trust, though {causes(lifted)}." if lifted else ""


def _notes(found: Findings) -> str:
    """Return the doubts that bear on the verdict, but withhold no pass."""
    caveats, against = found.caveats, found.doubts_against(*found.targets)
    doubts = list(caveats.of_kind(DoubtKind.FUTURE_ZEROS, DoubtKind.ROWS_ADDED))
    about_count = [
        doubt
        for doubt in caveats.doubts
        if (doubt.may_be_open or doubt.kind is DoubtKind.OPEN_COUNT) and doubt not in against
    ]
    if found.goals.max_open is not None:
        doubts += about_count
    notes = [causes([doubt]) for doubt in doubts]
    if caveats.pause and found.passed:
        notes.append(f"{pause_clause(found)}, which lowers the rate if testing paused too")
    if not notes:
        return ""
    cure = "" if found.passed else spelled(cures(doubts, trust_log=True), found)
    return sentences(f"Note that {listed(notes)}.", cure)


def _named(groups: list[Group]) -> str:
    if len(groups) > _MOST_NAMED:
        return f"{len(groups)} groups"
    return listed([repr(group.name) for group in groups])


def _groups_over(target: Target, found: Findings) -> str:
    groups = found.groups_over(target)
    if not groups:
        return ""
    exceed = "alone exceeds" if len(groups) == 1 else "each alone exceed"
    return f"{_named(groups)} {exceed} the target of {aim(target, found.data)}."


def _groups_rising(found: Findings) -> str:
    groups = [group for group in found.groups if group.growth and group.growth.verdict == "decay"]
    return f"The rate is rising in {_named(groups)}." if groups else ""
