"""Doubts that stand in the way of a pass, in words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option
from sksrgm._printable import one_line
from sksrgm.report._verdicts import LIFTED_BY_TRUST
from sksrgm.report._wording._phrases import length_in, listed

TRUST_LOG = Option("trust_log", True)

_MOST_KEYS = 8


def named_keys(keys: Sequence[str]) -> str:
    """Return the keys of some bugs; of many, the first few and a count."""
    named = [one_line(key) for key in keys[:_MOST_KEYS]]
    more = len(keys) - len(named)
    return listed([*named, f"{more:,} more"] if more else named)


def causes(doubts: Iterable[Doubt]) -> str:
    """Return one clause on all the doubts, with the keys of their bugs."""
    return listed([f"{d.cause} ({named_keys(d.keys)})" if d.keys else d.cause for d in doubts])


def cures(doubts: Sequence[Doubt], trust_log: bool = False) -> Message:
    """Return sentences on how to settle the doubts."""
    distinct = {str(doubt.cure): doubt.cure for doubt in doubts}
    said = list(distinct.values())
    if not trust_log and any(doubt.kind in LIFTED_BY_TRUST for doubt in doubts):
        said.append(Message("If the log is complete and testing went on, give ", TRUST_LOG, "."))
    return Message.joined(" ", said)


def silence_doubt(length: float, unit: str | None, last_failure_date: str | None) -> Doubt:
    """Return the doubt about an export that ends in an abrupt silence."""
    since = f" after {last_failure_date}" if last_failure_date else ""
    cause = f"the log ends in an abrupt silence, {length_in(length, unit)} without a failure{since}"
    message = Message(
        f"Failures stop all at once: {cause}. The log before it gave that a chance of under 1%. A "
        "holiday, a stale export or periods filled in ahead look like this. If so, end the log "
        "when testing or the export did."
    )
    cure = Message("Export it again, or end the log when testing did.")
    return Doubt(DoubtKind.ABRUPT_SILENCE, cause, message, cure)
