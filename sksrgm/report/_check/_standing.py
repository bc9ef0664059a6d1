"""Judging each criterion as of today."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message
from sksrgm.io import columns_for, doubts_in, rows_of, severity_order
from sksrgm.report._analysis import measure_rate
from sksrgm.report._check._findings import WEEK, Bug, Standing
from sksrgm.report._check._history import History
from sksrgm.report._check._selections import Selection
from sksrgm.report._verdicts import Measurement, Verdict, judge, withholding

_BLANK_CURE = Message('Fill that in, or leave such bugs out with blank = "ignore".')
_SLIP_CURE = Message("Mend the value in the tracker, or waive the bug.")


class Judge:
    """Judges criteria on an export with these `doubts`. The release's log begins on `start`."""

    def __init__(
        self,
        history: History,
        start: int,
        doubts: Sequence[Doubt],
        min_chance: float,
        trust_log: bool,
    ) -> None:
        self._history, self._start, self._doubts = history, start, doubts
        self._min_chance, self._trust_log = min_chance, trust_log
        bugs = history.bugs
        self._titles = self._first_of(columns_for(bugs, "title"))
        # GitLab has a severity for incidents, which is UNKNOWN on every issue.
        ranking = [*columns_for(bugs, "severity"), *columns_for(bugs, "priority")]
        self._severities = self._first_of([x for x in ranking if bugs.frame[x].nunique() > 1])
        order = severity_order(sorted(set(self._severities)), "severity") or []
        self._ranks = {value: rank for rank, value in enumerate(order)}

    def _first_of(self, columns: Sequence[str]) -> Array:
        """Return the cells of the first of some columns, or empty ones if there is none."""
        bugs = self._history.bugs
        return bugs.frame[columns[0]].to_numpy(dtype=object) if columns else np.full(len(bugs), "")

    def standing(self, selection: Selection) -> Standing:
        """Return where a criterion stands."""
        history, criterion = self._history, selection.criterion
        at_stake = self._at_stake(selection)
        sure = selection.counted & (history.is_open if criterion.kind == "open" else at_stake)
        unsure = selection.possible & at_stake & ~sure
        doubts = self._doubts_about(selection, at_stake)
        n_unsure = sum(doubt.may_be_open for doubt in doubts)
        if criterion.kind == "rate":
            measured = self._rate(selection.counted, criterion.limit)
            week_ago = self._rate_a_week_ago(selection)
        else:
            measured = Measurement(criterion.kind, int(sure.sum()), criterion.limit, n_unsure)
            week_ago = history.value_on(criterion, selection.counted, -WEEK)
        verdict = self._verdict(measured)
        if criterion.kind == "rate" and verdict == "pass" and unsure.any():
            at_worst = self._rate(selection.possible, criterion.limit)
            verdict = "pass" if self._verdict(at_worst) == "pass" else "unsure"
        waived = selection.waived & at_stake
        return Standing(
            criterion=criterion,
            verdict=verdict,
            value=measured.value,
            unsure=n_unsure,
            undated=max(n_unsure - int(unsure.sum()), 0),
            chance=measured.chance if criterion.kind == "rate" else None,
            week_ago=week_ago,
            bugs=self._listed(unsure if criterion.kind == "rate" else sure | unsure, unsure),
            unsure_doubts=doubts,
            export_doubts=withholding(criterion.kind, self._doubts, self._trust_log),
            waived=tuple(sorted(history.keys[waived])),
            ignored=int((selection.blank & at_stake & ~selection.possible).sum()),
        )

    def _verdict(self, measured: Measurement) -> Verdict:
        return judge(measured, self._doubts, min_chance=self._min_chance, trust_log=self._trust_log)

    def _at_stake(self, selection: Selection) -> Array:
        """Return which bugs of the whole export are of the kind that a criterion counts."""
        history, criterion = self._history, selection.criterion
        if criterion.kind == "open":
            return history.may_be_open
        return history.found_in(criterion.days or 1 - self._start)

    def _doubts_about(self, selection: Selection, at_stake: Array) -> tuple[Doubt, ...]:
        """Return a doubt for each reason why further bugs may count. No bug is in two."""
        doubts = []
        if selection.criterion.kind == "open":
            own = doubts_in(rows_of(self._history.bugs, selection.counted))
            doubts += [doubt for doubt in own if doubt.may_be_open]
        for bugs, flaw, cure in (
            (selection.unversioned, "no version", _BLANK_CURE),
            (selection.unlabelled, "no value in a column that where names", _BLANK_CURE),
            (selection.unclear, "a value that may be misspelt or out of date", _SLIP_CURE),
        ):
            if (rows := bugs & selection.possible & at_stake).any():
                doubts.append(_doubt_about_open(sorted(self._history.keys[rows]), flaw, cure))
        return tuple(doubts)

    def _rate(self, mask: Array, limit: float, day: int = 0) -> Measurement:
        return measure_rate(self._history.log(mask, self._start, day), limit, self._min_chance)

    def _rate_a_week_ago(self, selection: Selection) -> float | None:
        if self._start > -WEEK:
            return None
        return self._rate(selection.counted, selection.criterion.limit, -WEEK).value

    def _listed(self, mask: Array, unsure: Array) -> tuple[Bug, ...]:
        """Return bugs with the sure ones first, then the most severe, then the oldest."""
        history = self._history
        bugs = [
            Bug(
                key=history.keys[row],
                title=str(self._titles[row]),
                severity=str(self._severities[row]),
                age=-int(history.found[row]),
                is_unsure=bool(unsure[row]),
            )
            for row in np.flatnonzero(mask)
        ]

        def order(bug: Bug) -> tuple[bool, int, int, str]:
            return bug.is_unsure, self._ranks.get(bug.severity, len(self._ranks)), -bug.age, bug.key

        return tuple(sorted(bugs, key=order))


def _doubt_about_open(keys: list[str], flaw: str, cure: Message) -> Doubt:
    subject = "1 open bug has" if len(keys) == 1 else f"{len(keys):,} open bugs have"
    cause = f"{subject} {flaw}"
    message = Message(f"{cause}. ", cure)
    return Doubt(DoubtKind.OPEN_WITHOUT_VALUE, cause, message, cure, tuple(keys), len(keys))
