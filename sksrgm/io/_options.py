"""What the user says about a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sksrgm._common import check_choice
from sksrgm._messages import Option, OptionError
from sksrgm.io._advice import Offer
from sksrgm.io._column import Column
from sksrgm.io._date_column import days_in
from sksrgm.io._dates import today

KINDS = ("counts", "cumulative", "lengths", "times", "gaps", "bugs")
PERIODS = {"day": 1, "week": 7}


def listed(values: Any) -> list[str]:
    """Return an option's one value, or its several, as stripped text."""
    is_single = isinstance(values, str | bytes) or not isinstance(values, Iterable)
    return [str(value).strip() for value in ([values] if is_single else values)]


def check_rules(where: Any, exclude: Any) -> None:
    """Raise unless each of the two options is a mapping or None."""
    for name, rule in (("where", where), ("exclude", exclude)):
        if not isinstance(rule, Mapping | None):
            raise ValueError(f"{name} must be a dict such as {{'Status': 'Open'}}; got {rule!r}.")


@dataclass(frozen=True)
class Options:
    """The keywords of `read_failures`, which documents them."""

    sheet: str | int | None = None
    where: Mapping[str, Any] | None = None
    exclude: Mapping[str, Any] | None = None
    time_column: str | int | None = None
    failures_column: str | int | None = None
    kind: str | None = None
    start: Any = None
    end: Any = None
    period: str | None = None
    unit: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    effort_column: str | int | None = None
    closed_statuses: str | Iterable[str] | None = None

    def __post_init__(self) -> None:
        for name, value, choices in (("kind", self.kind, KINDS), ("period", self.period, PERIODS)):
            if value is not None:
                check_choice(name, value, choices)
        if self.decimal not in (None, ".", ","):
            raise OptionError(
                f"Unknown decimal mark {self.decimal!r}. Give ",
                Option("decimal", "."),
                " or ",
                Option("decimal", ","),
                ".",
            )
        check_rules(self.where, self.exclude)
        if not isinstance(self.closed_statuses, Iterable | None):
            raise ValueError(
                "closed_statuses must be a list such as ['Verified', 'Shipped']; got "
                f"{self.closed_statuses!r}."
            )
        # As a tuple, even a generator can be read more than once.
        object.__setattr__(self, "closed_statuses", tuple(listed(self.closed_statuses or ())))

    def with_offer(self, offer: Offer) -> Options:
        """Return these options with those of an offer, whose rows to exclude add to the user's."""
        exclude = dict(self.exclude or {})
        for heading, values in offer.get("exclude", {}).items():
            exclude[heading] = [*listed(exclude.get(heading, [])), *listed(values)]
        return replace(replace(self, **offer), exclude=exclude)

    def day(self, name: str) -> Any:
        """Return the start or the end as a day, or None if it was not given."""
        if (value := getattr(self, name)) is None:
            return None
        if str(value).strip().casefold() == "today":
            return today()
        try:
            cell = Column(name, np.array([str(value)], dtype=object), np.zeros(1))
            days, _, _ = days_in(cell, self.dayfirst)
            return days[0]
        except ValueError:
            raise OptionError(
                f"The {name} must be a clear date, as in ",
                Option(name, "2024-01-31"),
                f"; got {value!r}.",
            ) from None

    def time(self, name: str) -> float | None:
        """Return the start or the end as a number, or None if it was not given."""
        if (value := getattr(self, name)) is None:
            return None
        try:
            if np.isfinite(number := float(value)):
                return number
        except (TypeError, ValueError):
            pass
        raise ValueError(
            f"The file's times are numbers, so the {name} must be one too; got {value!r}."
        )
