"""Tables for a reader, which the text and the page both show."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

_MODEL_COLUMNS = {
    "rank": "Rank",
    "model": "Model",
    "cv_rmse": "CV error",
    "holdout_rmse": "Held out",
    "rmse": "RMSE",
    "aic": "AIC",
    "remaining_failures": "Remaining",
    "status": "Status",
}
MODEL_LEGEND = (
    "CV error is the RMSE of forecasts within the first 80% of the log, and sets the rank; Held "
    "out is that of the last 20%. Fits without a finite optimum rank last. Do not plan with a fit "
    "that the log contradicts."
)
_COVARIATE_COLUMNS = {
    "rank": "Rank",
    "model": "Model",
    "log_likelihood": "Log-likelihood",
    "aic": "AIC",
    "status": "Status",
    "coef": "Covariates and coefficients",
}
COVARIATE_LEGEND = (
    "AIC sets the rank; a gap of under 2 is no real difference. One more unit of a covariate "
    "multiplies the speed of testing by exp(coefficient). Such a model explains a log, but needs "
    "many rows to forecast: for that, run sksrgm report."
)
# One long name must not push every other row's numbers off the screen.
_WIDEST_COLUMN = 40


@dataclass(frozen=True)
class Table:
    """Cells as text. The last cell of a short row spans the columns that are left."""

    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]

    def to_text(self) -> str:
        """Return aligned columns: numbers to the right, words to the left."""
        rows = [[" ".join(cell.split()) for cell in row] for row in [self.headings, *self.rows]]
        aligned = [row if len(row) == len(self.headings) else row[:-1] for row in rows]
        for index, numeric in enumerate(self.numeric):
            having = [i for i, row in enumerate(aligned) if index < len(row)]
            width = min(max(_width(rows[i][index]) for i in having), _WIDEST_COLUMN)
            for i in having:
                cell = rows[i][index]
                padding = " " * (width - _width(cell))
                rows[i][index] = padding + cell if numeric else cell + padding
        return "\n".join("  ".join(row).rstrip() for row in rows)


def _width(text: str) -> int:
    """Return the columns that a terminal gives `text`: none for an accent, two for a kanji."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in letters)


def table_of(frame: pd.DataFrame, headings: Mapping[str, str] | None = None) -> Table:
    """Return all of a frame to five digits, or the columns in `headings` to one decimal."""
    if headings is not None:
        frame = frame[list(headings)].dropna(axis=1, how="all").rename(columns=headings)
    digits = _five_digits if headings is None else _one_decimal

    def cell(value: Any) -> str:
        return "-" if pd.isna(value) else digits(value) if isinstance(value, float) else str(value)

    rows = [[*map(cell, row)] for row in frame.astype(object).to_numpy()]
    return Table([*map(str, frame)], rows, [dtype.kind in "iuf" for dtype in frame.dtypes])


def model_table(comparison: pd.DataFrame) -> Table:
    """Return the main columns of `compare_models`."""
    return table_of(_flagged(comparison), _MODEL_COLUMNS)


def covariate_table(comparison: pd.DataFrame) -> Table:
    """Return the main columns of `rank_covariates`."""
    effects = [
        ", ".join(f"{name} {coef[name]:.3g}" if coef else name for name in names) or "none"
        for names, coef in zip(comparison["covariates"], comparison["coef"], strict=True)
    ]
    return table_of(_flagged(comparison).assign(coef=effects), _COVARIATE_COLUMNS)


def _flagged(fits: pd.DataFrame) -> pd.DataFrame:
    flagged = (fits["status"] + "; contradicted").str.removeprefix("ok; ")
    return fits.assign(status=fits["status"].where(fits["caution"] == "", flagged))


def model_notes(comparison: pd.DataFrame) -> list[str]:
    """Return a sentence for each fit that its data contradicts."""
    rows = comparison[comparison["caution"] != ""].itertuples()
    return [f"Against {_name(row)}: {row.caution.partition(': ')[2]}." for row in rows]


def _name(row: Any) -> str:
    covariates = ", ".join(getattr(row, "covariates", ()))
    return f"{row.model} with {covariates}" if covariates else row.model


def _five_digits(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"


def _one_decimal(value: float) -> str:
    if value == math.inf:
        return "no limit"
    return f"{value:.1f}" if abs(value) < 1e7 else f"{value:.1e}"
