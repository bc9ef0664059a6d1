"""Rows of data under their headings."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt
from sksrgm.io._advice import shown
from sksrgm.io._column import SAMPLE, Column, may_be_number
from sksrgm.io._date_text import is_date
from sksrgm.io._dates import CODED_DATE
from sksrgm.io._grids import Grid
from sksrgm.io._headings import field_name, field_of, has_word, plain, unit_in
from sksrgm.io._statuses import recognised
from sksrgm.io._trackers import Export, Tracker
from sksrgm.io._words import DATE_ROLES, PERIOD_EDGE

# Columns further right are used only if an option names them.
_MOST_SEARCHED = 500


@dataclass(frozen=True, eq=False)
class Table:
    """Some rows of a grid. `notes` and `cautions` say how they were chosen.

    Without a header, the headings are the columns' numbers. A column that stands beside the table
    has the role "aside".
    """

    grid: Grid
    rows: Array
    headings: list[str]
    roles: list[str | None]
    unit: str | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[Doubt, ...] = ()
    _samples: dict[int, Column] = field(default_factory=dict, init=False)
    _categoricals: dict[int, Column] = field(default_factory=dict, init=False)

    @property
    def headless(self) -> bool:
        """Whether the table has no header."""
        return all(heading.isdigit() for heading in self.headings)

    @property
    def searched(self) -> list[int]:
        """The columns among which one without a known heading is looked for."""
        return [i for i, role in enumerate(self.roles[:_MOST_SEARCHED]) if role != "aside"]

    def keeping(self, wanted: Array, note: str = "") -> Table:
        """Return the table with the rows where `wanted` is true."""
        notes = (*self.notes, note) if note else self.notes
        return replace(self, rows=self.rows[wanted], notes=notes)

    def with_caution(self, doubt: Doubt) -> Table:
        """Return the table with one more caution."""
        return replace(self, cautions=(*self.cautions, doubt))

    @cached_property
    def origin(self) -> tuple[Tracker, Export] | tuple[None, None]:
        """The tracker and the kind of export that the headings give away, if any."""
        headings = enumerate(self.headings[:_MOST_SEARCHED])
        built_in = [heading for index, heading in headings if index not in self.grid.custom_fields]
        return recognised(built_in, self.grid.is_json)

    def column(self, index: int, most: int | None = None) -> Column:
        """Return a column by its index, or its first `most` cells."""
        rows, grid = self.rows[:most], self.grid
        cells = np.array(grid.column(index, rows[-1] + 1 if len(rows) else 0), dtype=object)
        return Column(
            self.headings[index] or str(index + 1),
            cells[rows],
            grid.numbers[rows],
            self.option_for(index),
            grid.epoch,
            grid.merged.get(index, []),
            grid.across,
        )

    def categorical(self, index: int) -> Column:
        """Return a column whose cells repeat, such as the statuses. It is unpacked only once."""
        if index not in self._categoricals:
            column = self._categoricals[index] = self.column(index)
            # Equal cells then share one string.
            codes, distinct = column.factorized
            column.cells = distinct[codes]
        return self._categoricals[index]

    def sample(self, index: int) -> Column:
        """Return the first cells of a column."""
        if index not in self._samples:
            self._samples[index] = self.column(index, SAMPLE)
        return self._samples[index]

    def option_for(self, index: int) -> str | int:
        """Return a column's heading, or its number if the heading is shared or hard to type."""
        heading = self.headings[index]
        typable = re.fullmatch(r"[^\"'\\$`!-][^\"'\\$`!]{0,59}", heading) and heading.isprintable()
        alone = typable and not heading.isdigit() and self.named(heading) == [index]
        return heading if alone else index + 1

    def named(self, name: str | int) -> list[int]:
        """Return the columns with a heading, in any letter case, or with a number from 1."""
        wanted = str(name).strip()
        for fold in (str.casefold, plain, _squeezed, lambda text: _squeezed(field_name(text))):
            folded = fold(wanted)
            found = [i for i, heading in enumerate(self.headings) if fold(heading) == folded]
            if found and folded:
                return found
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.headings):
            return [int(wanted) - 1]
        hint = f" Did you mean {shown(near)}?" if (near := self._nearest(wanted)) else ""
        if any(heading.startswith("customfield_") for heading in self.headings):
            hint += " Jira names its custom fields only if it is asked with expand=names."
        raise ValueError(
            f"There is no column {shown(wanted)}.{hint} Choose from: {self.listing()}."
        )

    def _nearest(self, name: str) -> str | None:
        """Return a heading that is spelled much like `name`, or stands for the same field."""
        headings = {plain(field_name(x)): x for x in self.headings[:_MOST_SEARCHED] if x}
        words, field = plain(field_name(name)), field_of(name)
        near = [
            *(x for x in headings if field and field_of(headings[x]) == field),
            *get_close_matches(words, headings, 1, 0.75),
            *(x for x in headings if len(words) > 2 and f" {words}" in f" {x}"),
        ]
        return headings[near[0]] if near else None

    def with_role(self, *roles: str | None) -> list[int]:
        """Return the columns whose heading has one of `roles`."""
        return [
            index
            for index, role in enumerate(self.roles)
            if role in roles and (role or index < _MOST_SEARCHED)
        ]

    def holds_dates(self, index: int) -> bool:
        """Return whether a column holds dates. Numbers do only if its heading promises dates."""
        top, role = self.sample(index), self.roles[index]
        promised = role in DATE_ROLES or any(x in plain(top.name) for x in ("date", "timestamp"))
        # No test lasts for 20,000 weeks or months, or for so many days "ending".
        is_long_period = unit_in(top.name) in ("week", "month")
        if role == "time" and (is_long_period or has_word(PERIOD_EDGE, top.name)):
            promised = True
        return top.mostly(lambda cell: is_date(cell) or (promised and CODED_DATE.fullmatch(cell)))

    def numeric(self, indices: list[int]) -> list[int]:
        """Return those columns that hold numbers, with or without a unit, or formulas."""
        numeric = (i for i in indices if self.sample(i).mostly(may_be_number))
        return [i for i in numeric if not self.holds_dates(i)]

    def listing(self) -> str:
        """Return the first headings, for a message."""
        headings = list(dict.fromkeys(filter(None, self.headings)))
        return ", ".join(map(shown, headings[:20])) + (", ..." if len(headings) > 20 else "")


def _squeezed(heading: str) -> str:
    return plain(heading).replace(" ", "")
