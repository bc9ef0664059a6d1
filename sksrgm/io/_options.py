"""What the user says about a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sksrgm._common import check_choice
from sksrgm.io._column import Column

KINDS = ("counts", "cumulative", "lengths", "times", "gaps", "bugs")
PERIODS = {"day": 1, "week": 7}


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

    def __post_init__(self) -> None:
        for name, value, choices in (("kind", self.kind, KINDS), ("period", self.period, PERIODS)):
            if value is not None:
                check_choice(name, value, choices)
        if self.decimal not in (None, ".", ","):
            raise ValueError(
                f"Unknown decimal mark {self.decimal!r}. Give decimal='.' or decimal=','."
            )
        for name, rule in (("where", self.where), ("exclude", self.exclude)):
            if not isinstance(rule, Mapping | None):
                raise ValueError(
                    f"{name} must be a dict such as {{'Status': 'Open'}}; got {rule!r}."
                )

    def day(self, name: str) -> Any:
        """Return the start or the end as a day, or None if it was not given."""
        if (value := getattr(self, name)) is None:
            return None
        try:
            cell = Column(name, np.array([str(value)], dtype=object), np.zeros(1))
            return cell.dates(self.dayfirst)[0][0]
        except ValueError:
            raise ValueError(
                f"The {name} must be a clear date, as in {name}='2024-01-31'; got {value!r}."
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
