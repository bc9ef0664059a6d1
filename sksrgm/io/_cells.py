"""Turning a column of text into numbers or dates. pandas does the parsing."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sksrgm._common import Array

_GROUPING = " \u00a0\u202f\u2009'\u2019"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other}{_GROUPING}]\d{{3}})+)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TIME_OF_DAY = re.compile(
    r"(?:T|\bat |:|\b)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]\.?M\.?)?\s*(Z|[A-Z]{3,4}\b)?"
    r"\s*([+-]\d\d(:?\d\d)?\b)?",
    re.IGNORECASE,
)
_ORNAMENT = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b",
    re.IGNORECASE,
)
_DATE_SHAPE = re.compile(
    r"\d{1,4} \d\d? \d{1,4}|(\d+ )?[a-z]{3,9} (\d+ )?\d+|\d{4} w?\d\d", re.IGNORECASE
)
_MONTH = re.compile(r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
_SPELLINGS = [
    "%Y %m %d", "%d %b %Y", "%d %b %y", "%d %B %Y", "%d %B %y", "%b %d %Y", "%B %d %Y", "%b %d %y",
    "%Y %b %d", "%Y %m", "%b %Y", "%B %Y", "%G W%V %u",
]  # fmt: skip

# Under a heading that promises dates: 20240131, or a spreadsheet's day number such as 45322.5.
CODED_DATE = re.compile(r"\d{8}|(?P<serial>[2-6]\d{4})([.,]\d+)?")


class NotANumber(ValueError):
    """A cell is no number under the decimal mark that was tried."""

    row = 0


def _bare_date(text: str) -> str:
    """Return the parts of a date with single spaces between them, and no time of day."""
    bare = " ".join(re.findall(r"[^\s/.,\-\u5e74\u6708\u65e5]+", _ORNAMENT.sub("", text)))
    bare = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", bare)
    return re.sub(r"^(\d{4}) [wW](\d\d)$", r"\1 W\2 1", bare)


def is_number(text: str) -> bool:
    """Return whether `text` is a number under either decimal mark."""
    return any(pattern.fullmatch(text.strip()) for pattern in _NUMBER.values())


def is_date(text: str) -> bool:
    """Return whether `text` has the shape of a date."""
    if len(text) > 60 or all(map(is_number, text.split())):
        return False
    bare = _bare_date(_TIME_OF_DAY.sub(" ", text))
    if re.fullmatch(r"\d{4} W\d\d 1", bare):
        return True
    return bool(
        _DATE_SHAPE.fullmatch(bare) and (_MONTH.search(bare) or bare.replace(" ", "").isdigit())
    )


def is_value(text: str) -> bool:
    """Return whether `text` is a number or a date, and so not a heading."""
    return is_number(text) or is_date(text)


def shown(text: str) -> str:
    """Return a cell as a message quotes it."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


@dataclass(eq=False)
class Column:
    """A column's heading, its stripped cells and their row numbers."""

    name: str
    cells: list[str]
    rows: Array

    def __str__(self) -> str:
        return f"column {shown(self.name)}" if not self.name.isdigit() else f"column {self.name}"

    def at(self, index: int | np.integer) -> str:
        """Return the start of a message about one cell."""
        cell = self.cells[index]
        return f"Row {self.rows[index]}, {self}: {shown(cell) if cell else 'the empty cell'}"

    def mostly(self, test: Callable[[str], bool]) -> bool:
        """Return whether most of the first filled cells pass `test`."""
        filled = [cell for cell in self.cells[:50] if cell]
        return sum(map(test, filled)) > len(filled) / 2

    def numbers(self, decimal: str) -> Array:
        """Return the cells as finite numbers that are not negative."""
        codes, distinct = pd.factorize(np.array(self.cells, dtype=object))
        plain = str.maketrans(decimal, ".", _GROUPING + ".,".replace(decimal, ""))
        values = np.array(
            [
                float(x.translate(plain)) if _NUMBER[decimal].fullmatch(x) else np.nan
                for x in distinct
            ]
        )[codes]
        if not np.isfinite(values).all():
            index = int(np.isfinite(values).argmin())
            error = NotANumber(
                f"{self.at(index)} is not a number. Mend the cell or delete the row; a period "
                "without failures needs a 0."
            )
            error.row = index
            raise error
        if (wrong := (values < 0) | (values > 1e18)).any():
            raise ValueError(f"{self.at(wrong.argmax())} is negative or too large. Mend the cell.")
        return values

    def counts(self, decimal: str) -> Array:
        """Return the cells as whole numbers."""
        values = self.numbers(decimal)
        if (fractions := abs(values - values.round()) > 1e-9).any():
            raise ValueError(
                f"{self.at(fractions.argmax())} is not a whole number of failures. Mend the cell, "
                "or name the right column with failures_column=NAME."
            )
        return values.round()

    def dates(self, dayfirst: bool | None) -> tuple[Array, str]:
        """Return the calendar days as written, and a remark on their order if it was in doubt."""
        if all((coded := CODED_DATE.fullmatch(cell)) and coded["serial"] for cell in self.cells):
            serials = np.array([int(cell[:5]) for cell in self.cells])
            return np.datetime64("1899-12-30") + serials, "They are a spreadsheet's day numbers."
        codes, distinct = pd.factorize(
            np.array([_TIME_OF_DAY.sub(" ", cell[:100]) for cell in self.cells], dtype=object)
        )
        bare = pd.Series([_bare_date(text) for text in distinct], dtype=object)
        plain = _parsed(bare, _SPELLINGS)
        in_doubt = np.isnat(plain)
        readings = {
            first: np.where(in_doubt, _parsed(bare, [f"{order} %Y", f"{order} %y"]), plain)[codes]
            for first, order in ((True, "%d %m"), (False, "%m %d"))
        }
        misses = {first: np.isnat(days).sum() for first, days in readings.items()}
        if dayfirst is None:
            dayfirst = misses[True] <= misses[False]
            differ = readings[True] != readings[False]
            # Dates with dots have the day first wherever they are used.
            dotted = all(re.match(r"\s*\d+\. ?\d+\.", text) for text in distinct[in_doubt])
            if not any(misses.values()) and differ.any() and not dotted:
                raise ValueError(
                    f"{self.at(differ.argmax())} may have the day or the month first, and no "
                    "other date settles it. Give dayfirst=True or dayfirst=False."
                )
        days = readings[dayfirst]
        if misses[dayfirst]:
            index = np.isnat(days).argmax()
            valid_otherwise = not np.isnat(readings[not dayfirst][index])
            order = f" with the {'day' if dayfirst else 'month'} first" if valid_otherwise else ""
            raise ValueError(
                f"{self.at(index)} is not a date{order}. Mend the cell or delete the row; "
                "2024-01-31 is always understood."
            )
        if not in_doubt.any():
            return days, ""
        year_first = _parsed(bare, ["%y %m %d"])
        if not np.isnat(year_first).any() and np.ptp(days) > 10 * np.ptp(year_first):
            raise ValueError(
                f"{self.at(0)} may start with the year. Write the years with four digits."
            )
        return days, f"Dates have the {'day' if dayfirst else 'month'} first."


def _parsed(texts: pd.Series, formats: list[str]) -> Array:
    days = np.full(len(texts), np.datetime64("NaT", "D"))
    for format in formats:
        if (left := np.isnat(days)).any():
            parsed = pd.to_datetime(texts[left], format=format, errors="coerce")
            days[left] = parsed.to_numpy().astype("datetime64[D]")
    return days
