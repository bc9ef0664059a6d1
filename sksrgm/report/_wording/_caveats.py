"""What qualifies a report's answers, in words."""

from __future__ import annotations

from sksrgm._doubts import DoubtKind
from sksrgm.report._findings import Findings
from sksrgm.report._wording._doubts import TRUST_LOG, causes
from sksrgm.report._wording._phrases import length_in, spelled


def artefact_warning(found: Findings) -> str:
    """Return a sentence on what may have made the rate seem to fall; "" if nothing."""
    doubts = found.caveats.cut_short
    return f"This may be an artefact: {causes(doubts)}." if doubts else ""


def qualified(answer: str, is_doubted: object) -> str:
    """Return a short answer that a reader who stops there will not take for certain."""
    return f"{answer.removesuffix('.')}, if the log can be trusted." if is_doubted else answer


def pause_clause(found: Findings) -> str:
    """Return a clause on a recent pause in the failures; "" if there is none."""
    pause = found.caveats.pause
    if pause is None:
        return ""
    since = f" after {pause.last_failure_date}" if pause.last_failure_date else ""
    return f"failures paused abruptly for {length_in(pause.length, pause.unit)}{since}"


def cautions(found: Findings) -> list[str]:
    """Return all of a report's cautions."""
    said = list(found.cautions)
    if found.caveats.pause:
        said.append(
            f"Not long ago, {pause_clause(found)}. If testing paused too, the rate looks lower "
            "than it is. Ask again after a few weeks of testing, or make test effort the clock."
        )
    for silence in found.caveats.of_kind(DoubtKind.ABRUPT_SILENCE):
        caution = spelled(silence.message, found)
        if not found.goals.trust_log:
            caution += f" If testing did go on, {spelled(TRUST_LOG, found)} lets a gate pass."
        said.append(caution)
    return said
