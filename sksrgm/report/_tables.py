"""Tables for a reader, which the text and the page both show."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sksrgm._printable import one_line
from sksrgm.model_selection import cv_ranks

_MODEL_COLUMNS = {
    "rank": "Rank",
    "model": "Model",
    "cv_rmse": "CV error",
    "cv_rank": "CV rank",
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
_CRITERIA_COLUMNS = {
    "model": "Model",
    "sse": "SSE",
    "mse": "MSE",
    "sae": "SAE",
    "r2": "R2",
    "adjusted_r2": "Adj. R2",
    "prr": "PRR",
    "pp": "PP",
    "bias": "Bias",
    "variation": "Variation",
    "theil": "Theil",
    "poisson_aic": "Poisson AIC",
    "holdout_sse": "PSSE",
}
CRITERIA_LEGEND = (
    "The papers' criteria measure fit and not forecast, so they do not set the rank. MSE is SSE / "
    "(rows - free parameters). PSSE alone is a forecast's: the SSE on the held-out rows. Most "
    "papers fit with --loss squared_error."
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
        rows = [[*map(one_line, row)] for row in [self.headings, *self.rows]]
        n_columns = len(self.headings)
        for column, is_numeric in enumerate(self.numeric):
            # A cell that spans columns is not padded, and widens none of them.
            padded = [row for row in rows if len(row) == n_columns or column < len(row) - 1]
            width = min(max(_width(row[column]) for row in padded), _WIDEST_COLUMN)
            for row in padded:
                padding = " " * (width - _width(row[column]))
                row[column] = padding + row[column] if is_numeric else row[column] + padding
        return "\n".join("  ".join(row).rstrip() for row in rows)


def _width(text: str) -> int:
    """Return the columns that a terminal gives `text`: none for an accent, two for a kanji."""
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)


def table_of(frame: pd.DataFrame, headings: Mapping[str, str] | None = None) -> Table:
    """Return all of a frame to five digits, or the columns in `headings` to one decimal."""
    if headings is not None:
        frame = frame[list(headings)].dropna(axis=1, how="all").rename(columns=headings)
    digits = _five_digits if headings is None else _one_decimal

    def cell(value: Any) -> str:
        if pd.isna(value):
            return "-"
        return digits(value) if isinstance(value, float) else str(value)

    rows = [[*map(cell, row)] for row in frame.astype(object).to_numpy()]
    return Table([*map(str, frame)], rows, [dtype.kind in "iuf" for dtype in frame.dtypes])


def model_table(comparison: pd.DataFrame) -> Table:
    """Return the main columns of `compare_models`, and the rank by CV error if that differs."""
    ranks = cv_ranks(comparison)
    columns = dict(_MODEL_COLUMNS)
    if ranks.dropna().is_monotonic_increasing:
        del columns["cv_rank"]
    return table_of(_with_contradictions(comparison).assign(cv_rank=ranks), columns)


def criteria_table(comparison: pd.DataFrame) -> Table:
    """Return the papers' criteria from ``compare_models(criteria=True)``."""
    return table_of(comparison[list(_CRITERIA_COLUMNS)].rename(columns=_CRITERIA_COLUMNS))


def covariate_table(comparison: pd.DataFrame) -> Table:
    """Return the main columns of `rank_covariates`."""
    effects = list(map(_effects, comparison["covariates"], comparison["coef"]))
    return table_of(_with_contradictions(comparison).assign(coef=effects), _COVARIATE_COLUMNS)


def _effects(covariates: list[str], coef: Mapping[str, float]) -> str:
    if not covariates:
        return "none"
    if not coef:  # The fit failed.
        return ", ".join(covariates)
    return ", ".join(f"{name} {coef[name]:.3g}" for name in covariates)


def _with_contradictions(fits: pd.DataFrame) -> pd.DataFrame:
    """Return the fits with "contradicted" in the status of those that have a caution."""
    statuses = fits["status"]
    marked = (statuses + "; contradicted").mask(statuses == "ok", "contradicted")
    return fits.assign(status=statuses.where(fits["caution"] == "", marked))


def model_notes(comparison: pd.DataFrame) -> list[str]:
    """Return a sentence if the best forecast is not listed first, and one per contradicted fit."""
    contradicted = comparison[comparison["caution"] != ""].itertuples()
    notes = [f"{_name(row)} is {row.caution}." for row in contradicted]
    if "cv_rmse" not in comparison:
        return notes
    best = comparison[cv_ranks(comparison).isin([1])].head(1)
    late_best = [
        f"{row.model} has the lowest CV error, but is listed after the converged fits because of "
        f"its status, {row.status}."
        for row in best.itertuples()
        if row.rank > 1
    ]
    return [*late_best, *notes]


def _name(row: Any) -> str:
    covariates = ", ".join(getattr(row, "covariates", ()))
    return f"{row.model} with {covariates}" if covariates else row.model


def _five_digits(value: float) -> str:
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"


def _one_decimal(value: float) -> str:
    if value == math.inf:
        return "no limit"
    return f"{value:.1f}" if abs(value) < 1e7 else f"{value:.1e}"
