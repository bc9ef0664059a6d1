"""How every gate judges a criterion: doubt counts against a pass."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from sksrgm._doubts import Doubt, DoubtKind

CriterionKind = Literal["open", "new", "rate", "reliability"]
Verdict = Literal["pass", "fail", "unsure"]

# Bugs may be missing from the end of the log, so even a steady rate may look like growth.
CUT_SHORT = frozenset(
    {
        DoubtKind.ABRUPT_SILENCE,
        DoubtKind.INCOMPLETE_EXPORT,
        DoubtKind.AT_EXPORT_LIMIT,
        DoubtKind.OPEN_BUGS_FILTERED,
    }
)
# The user can vouch that a log is complete, but not for what a misspelt value would have matched.
LIFTED_BY_TRUST = CUT_SHORT | {DoubtKind.CLOSED_BUGS_MISSING}


@dataclass(frozen=True)
class Measurement:
    """Where a criterion stands today.

    Attributes
    ----------
    kind
        What is limited: the open bugs, the new ones, the failure rate, or the reliability.
    value, limit
        The count or the estimate, and what is asked of it.
    unsure
        For a count, the bugs that `value` lacks but that may belong in it.
    chance
        For an estimate, the chance that the true value is within the limit.
    is_met_for_good
        For an estimate, whether the middle forecast is within the limit from today on.
    """

    kind: CriterionKind
    value: float
    limit: float
    unsure: int = 0
    chance: float = 1.0
    is_met_for_good: bool = True

    def holds(self, min_chance: float | None) -> bool:
        """Return whether it is within the limit, if the export is taken at its word."""
        if self.kind in ("open", "new"):
            return self.value <= self.limit
        return self.is_met_for_good and self.chance >= (min_chance or 0)

    @property
    def hangs_on_unsure_bugs(self) -> bool:
        """Whether a count is within the limit only without the unsure bugs."""
        return self.value <= self.limit < self.value + self.unsure


def withholding(kind: CriterionKind, doubts: Iterable[Doubt], trust_log: bool) -> tuple[Doubt, ...]:
    """Return the doubts about an export that bar a pass of this kind, whatever its value."""
    barring = {DoubtKind.MISSPELT_VALUE, *(() if trust_log else LIFTED_BY_TRUST)}
    if kind == "open":
        barring.discard(DoubtKind.CLOSED_BUGS_MISSING)
    return tuple(doubt for doubt in doubts if doubt.kind in barring)


def judge(
    measurement: Measurement, doubts: Iterable[Doubt], *, min_chance: float | None, trust_log: bool
) -> Verdict:
    """Return a criterion's verdict. It is unsure if it holds, but not beyond doubt."""
    if not measurement.holds(min_chance):
        return "fail"
    if measurement.hangs_on_unsure_bugs or withholding(measurement.kind, doubts, trust_log):
        return "unsure"
    return "pass"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the verdict of several criteria together."""
    return max(verdicts, key=("pass", "unsure", "fail").index, default="pass")
