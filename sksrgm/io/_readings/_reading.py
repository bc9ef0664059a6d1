"""The rows' times and failures under a layout, and the checks that all kinds of table share."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt
from sksrgm._messages import Message, Option, Part
from sksrgm.io._advice import Offer, Refusal, caution, shown, spelled
from sksrgm.io._column import Column
from sksrgm.io._dates import Dates
from sksrgm.io._options import Options
from sksrgm.io._readings._agreement import check_steps
from sksrgm.io._readings._layout import Layout
from sksrgm.io._readings._shapes import (
    DECISIVE,
    DOUBTFUL,
    is_numbering,
    log_odds_of_total,
    mostly_rises,
)
from sksrgm.io._tables import Condition, Table, passing

# For each kind whose numbers are added up: what they are, and the kind that has their sum.
_AMOUNTS = {
    "counts": ("failures per period", "cumulative"),
    "gaps": ("the times between failures", "times"),
    "lengths": ("the lengths of the periods", "counts"),
}


@dataclass
class Reading:
    """The table's rows that count, in the order of time, with their times and failures.

    Of a list of bugs it has every row's day, in the order of the file.
    """

    layout: Layout
    options: Options
    decimal: str
    # The table before any rows were left out, and the user's conditions on its rows.
    whole: Table
    conditions: tuple[Condition, ...]
    rows: Array
    times: Array = field(init=False)
    counts: Array = field(init=False)
    # Whether the times are those of single failures, and not dates or the ends of periods.
    exact: bool = False
    dayfirst: bool | None = None
    notes: list[str] = field(default_factory=list)
    cautions: list[Doubt] = field(default_factory=list)
    # Cautions that the numbers speak against an option. Such a reading is never offered.
    conflicts: list[Doubt] = field(default_factory=list)
    # What speaks against an option, though too weakly for a caution. An offer comes with it.
    reservation: Part = ""

    def days_in(self, column: Column) -> Array:
        """Return the days in another column, with NaT for a cell that is none."""
        dates = Dates(column.cells, column.epoch)
        dayfirst = dates.dayfirst() if self.options.dayfirst is None else None
        return dates.days(bool(self.dayfirst if dayfirst is None else dayfirst))

    def dropped_days(self) -> Array:
        """Return the days of the rows that the conditions dropped, which need not be readable."""
        dropped = self.whole.keeping(~passing(self.conditions, len(self.whole.rows)))
        column = dropped.column(self.layout.used["time"])
        return Dates(column.cells, column.epoch).days(bool(self.dayfirst))

    def refuse_or_caution(
        self, flaw: str, offers: list[Offer], stated: bool, otherwise: Part = "", tail: Part = ""
    ) -> None:
        """Refuse what the numbers speak against, or only caution if the user has `stated` it."""
        if not stated:
            raise Refusal(flaw, offers, otherwise=otherwise, tail=tail)
        cause = "the numbers do not fit the options"
        self.conflicts.append(
            caution(cause, flaw, " It was read as asked; compare ", spelled(offers[0]), ".")
        )

    def check_amounts(self, column: Column, values: Array, kind: str) -> None:
        """Doubt a `kind` that adds up `values` if they are a running total already."""
        stated, (what, summed) = self.options.kind is not None, _AMOUNTS[kind]
        if is_numbering(values):
            flaw = f"{column.title} holds 1, 2, 3 and so on, as a numbering or running total does."
            self.refuse_or_caution(
                flaw, [{"kind": summed}, {"kind": "times"}, {"kind": "gaps"}], stated
            )
        elif log_odds_of_total(values) >= (DECISIVE if stated else DOUBTFUL):
            flaw = f"{column.title} should hold {what}, but it keeps rising like a running total."
            # The failures beside such lengths may be a running total too.
            kinds = [summed, "cumulative", kind] if kind == "lengths" else [summed, kind]
            offers: list[Offer] = [{"kind": x} for x in kinds]
            self.refuse_or_caution(flaw, offers, stated, tail=self.advice_on_falls(column, values))
        elif log_odds_of_total(values) >= DOUBTFUL and (
            advice := self.advice_on_falls(column, values)
        ):
            rising = f"But {column} keeps rising like a running total, which must not be added up."
            self.reservation = Message(f"{rising} {advice} Then give ", Option("kind", summed), ".")

    def advice_on_falls(self, column: Column, values: Array) -> str:
        """Return advice on the first rows that keep `values` from being a running total."""
        falls = np.flatnonzero(np.diff(values) < 0)
        if not len(falls):
            return ""
        places = " and ".join(column.place(self.rows[fall + 1]) for fall in falls[:3])
        return f"If it is a running total, mend {places}, where it falls."

    def put_in_order(self, column: Column, t: Array, other_kind: str) -> None:
        """Take `t` as the times, unless they run backwards; `other_kind` would add them up."""
        steps, order = np.diff(t), np.arange(len(t))
        falls = steps < 0
        if len(t) > 3 and falls.any() and not (steps > 0).any():
            self.notes.append("The latest row comes first.")
            order = order[::-1]
        elif falls.any() and self.layout.failures and is_numbering(np.sort(t)):
            self.notes.append("The rows were sorted by the numbers of their periods.")
            order = t.argsort()
        elif falls.any():
            row = self.rows[falls.argmax()]
            before = shown(column.cells[row])
            raise Refusal(
                f"{column.at(row + 1)} comes after {before}, so time runs backwards.",
                [] if mostly_rises(t) else self._instead_of(column, other_kind),
                "Mend or sort the rows, or if the column holds something else, give",
                otherwise="Mend or sort the rows.",
            )
        self.rows, self.times = self.rows[order], t[order]
        check_steps(self.layout, self.times, self.rows, self.decimal)

    def _instead_of(self, column: Column, other_kind: str) -> list[Offer]:
        """Return readings for a `column` that is no clock: as amounts, or swapped with another."""
        failures, steps = self.layout.failures, self.layout.steps
        offers: list[Offer] = [{"kind": other_kind, "time_column": column.option}]
        if steps is None:
            offers = [{"kind": other_kind}]
        if failures is not None and failures.is_numbering():
            offers.append({"kind": "gaps"})
        if failures is not None and failures.is_monotonic():
            offers.append({"time_column": failures.option, "failures_column": column.option})
        return offers
