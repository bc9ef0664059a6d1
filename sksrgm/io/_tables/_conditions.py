"""The user's `where` and `exclude`, and the values in them that no row has."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option, OptionError
from sksrgm.io._advice import NAME, shown
from sksrgm.io._headings import field_of, folded, plain
from sksrgm.io._options import check_rules, listed
from sksrgm.io._scales import scales_of
from sksrgm.io._tables._lookalikes import has_among_words, may_stand_for, nearest_to
from sksrgm.io._tables._values import Values, tally

# Among more values than this, such as keys or titles, any word is close to some.
_MOST_COMPARED = 2000


class AbsentValue(NamedTuple):
    """A value of `where` or `exclude` that no row of the file has."""

    column: str
    value: str
    # The value that it looks like a misspelling of.
    nearest: str | None
    # Whether it is a step of the scale of severity that the column follows, and so no mistake.
    on_scale: bool
    excluded: bool
    message: Message


@dataclass(frozen=True, eq=False)
class Condition:
    """That a row has one of some values in a field or, if they are not `wanted`, none."""

    name: str
    values: tuple[str, ...]
    wanted: bool
    field: Values

    def __str__(self) -> str:
        values = " or ".join(map(shown, self.values))
        return f"{shown(self.name)} {'is' if self.wanted else 'is not'} {values}"

    def on(self, field: Values) -> Condition:
        """Return the same condition on other values of the same field."""
        return self if field is self.field else replace(self, field=field)

    @cached_property
    def passes(self) -> Array:
        """The rows that meet it."""
        return self.field.holding(self.values) == self.wanted

    @cached_property
    def lookalikes(self) -> list[str]:
        """The field's other values that may stand for a wanted one, as "Blokcer" may."""
        if not self.wanted or len(self.field.lists) > _MOST_COMPARED:
            return []
        sought = set(map(folded, self.values)) - {""}
        others = {x for values in self.field.lists for x in values if folded(x) not in sought}
        field = field_of(self.field.heading)
        spaced = {x for x in others if has_among_words(x, sought)}
        alike = {x for x in others if may_stand_for(x, sought, field)}
        return sorted(alike | spaced if self.field.may_be_spaced else alike)

    @cached_property
    def may_pass(self) -> Array:
        """The rows that meet it, and those that might if they were filled in properly."""
        if not self.wanted:
            return self.passes
        return self.passes | self.field.blank | self.field.holding(self.lookalikes)

    @cached_property
    def absent(self) -> list[AbsentValue]:
        """Its values that no row has. To ask for empty cells is a precaution, and no mistake."""
        present = {""}.union(*self.field.spellings)
        return [self._absent(value) for value in self.values if folded(value) not in present]

    def _absent(self, value: str) -> AbsentValue:
        counts = self.field.counts()
        ranks = self.field.without_unset(tuple(counts))
        steps = [step for scale in scales_of(ranks, self.field.heading) for step in scale]
        # A step that some row has under another spelling is not one that no bug has reached.
        on_scale = plain(value) in set(map(plain, steps)) - set(map(plain, counts))
        known = [common for common, _ in counts.most_common(_MOST_COMPARED)]
        nearest = None if on_scale else nearest_to(value, known) or nearest_to(value, steps)
        flaw = f"There is no row where {shown(self.name)} is {shown(value)}"
        hint = f" Did you mean {shown(nearest)}?" if nearest else ""
        letters = Message(" If letters look wrong there, give ", Option("encoding", NAME), ".")
        message = Message(
            flaw,
            ", a step of its scale that no bug has yet."
            if on_scale
            else f"; check its spelling.{hint}",
            "" if on_scale else f" That column holds: {tally(counts)}.",
            "" if on_scale or value.isascii() else letters,
        )
        return AbsentValue(self.name, value, nearest, on_scale, not self.wanted, message)


def conditions_of(
    field_named: Callable[[str], Values],
    where: Mapping[str, Any] | None,
    exclude: Mapping[str, Any] | None,
) -> tuple[Condition, ...]:
    """Return a condition for each entry of the two options."""
    check_rules(where, exclude)
    conditions = []
    for rules, wanted in ((where, True), (exclude, False)):
        for key, values in (rules or {}).items():
            name = str(key)
            field, sign = field_named(name), name.strip()[-1:]
            # Headings match without their punctuation, which must not swallow an operator.
            if sign in "!<>~^*$" and not field.heading.endswith(sign):
                raise ValueError(
                    f"{shown(name)} ends in a comparison, but rows are chosen by exact values "
                    "alone. List the values to keep, or those to exclude."
                )
            texts = listed(values)
            if wanted and not texts:
                raise ValueError(f"No value is given for {shown(name)}. List those to keep.")
            conditions.append(Condition(name, tuple(sorted(texts)), wanted, field))
    return tuple(conditions)


def passing(conditions: Iterable[Condition], size: int) -> Array:
    """Return which of so many rows meet all the conditions."""
    return np.logical_and.reduce([np.ones(size, dtype=bool), *(x.passes for x in conditions)])


def check_values(conditions: Iterable[Condition], one_match_is_enough: bool = False) -> None:
    """Raise if `where` names a value that no row has, and that is not on the column's scale."""
    for condition in conditions:
        mistakes = [x for x in condition.absent if not (x.on_scale or x.excluded)]
        is_excused = one_match_is_enough and condition.passes.any()
        if mistakes and not is_excused:
            raise OptionError(mistakes[0].message)


def check_some_are_left(conditions: Sequence[Condition], size: int) -> None:
    """Raise if the conditions leave none of so many rows."""
    for number, condition in enumerate(conditions):
        if not (condition.passes & (kept := passing(conditions[:number], size))).any():
            holdings = tally(condition.field.counts(kept))
            raise ValueError(f"There is no row where {condition}. That column holds: {holdings}.")


def notes_on_conditions(conditions: Sequence[Condition], size: int) -> list[str]:
    """Return how many of so many rows each condition kept."""
    notes, kept = [], np.ones(size, dtype=bool)
    for condition in conditions:
        before, kept = kept.sum(), kept & condition.passes
        notes.append(f"Kept the {kept.sum():,} of {before:,} rows where {condition}.")
        notes += [str(absent.message) for absent in condition.absent if absent.on_scale]
    return notes


def doubts_on_conditions(conditions: Iterable[Condition]) -> list[Doubt]:
    """Return a doubt for each value that no row has, unless it is on the column's scale."""
    doubts = []
    for absent in (x for condition in conditions for x in condition.absent if not x.on_scale):
        cause = f"no row has {shown(absent.value)} under {shown(absent.column)}"
        # A slip in `exclude` only keeps more bugs.
        if absent.nearest is None or absent.excluded:
            doubts.append(Doubt(DoubtKind.OTHER, cause, absent.message))
        else:
            cause += f", which looks like a slip for {shown(absent.nearest)}"
            cure = Message("Mend its spelling, or leave it out.")
            doubts.append(Doubt(DoubtKind.MISSPELT_VALUE, cause, absent.message, cure))
    return doubts
