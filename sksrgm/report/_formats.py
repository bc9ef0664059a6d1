"""Paragraphs and tables as text, strict JSON and CSV."""

from __future__ import annotations

import json
import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

SCHEMA_VERSION = 1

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
    "out is that of the last 20%. Fits without a finite optimum rank last."
)


def jsonable(value: Any) -> Any:
    """Return plain Python values, with None for any that is not finite."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return (
        None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value
    )


def as_json(document: Mapping[str, Any]) -> str:
    """Return strict JSON that starts with the schema's version."""
    versioned = {"schema_version": SCHEMA_VERSION, **document}
    return json.dumps(jsonable(versioned), indent=2, allow_nan=False)


def as_csv(table: pd.DataFrame) -> str:
    """Return CSV with a column per parameter, in which no text runs as a spreadsheet formula."""

    def inert(cell: Any) -> Any:
        runs = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if runs else cell

    flat = table.drop(columns="params").join(pd.DataFrame(list(table["params"]), table.index))
    return flat.astype(object).map(inert).to_csv(index=False, lineterminator="\r\n")


def wrapped(text: str, indent: str = "") -> str:
    """Return a paragraph that fits a terminal."""
    wrapper = textwrap.TextWrapper(88, indent, indent, break_on_hyphens=False)
    return wrapper.fill(text)


def paragraphs(*blocks: str | tuple[str, str]) -> str:
    """Return wrapped paragraphs. A pair is a statement, and the detail indented under it."""
    pairs = [(block, "") if isinstance(block, str) else block for block in blocks]
    return "\n\n".join(f"{wrapped(lead)}\n{wrapped(rest, '  ')}".rstrip() for lead, rest in pairs)


def as_text(table: pd.DataFrame) -> str:
    """Return aligned columns: numbers to the right, words to the left."""
    columns = []
    for name in table:
        cells = [str(name), *map(_cell, table[name])]
        numeric = name in _MODEL_COLUMNS.values() and name not in ("Model", "Status")
        align = str.rjust if numeric or table[name].dtype.kind in "iuf" else str.ljust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"
    return str(value)


def model_table(comparison: pd.DataFrame) -> pd.DataFrame:
    """Return the main columns of `compare_models`, as text for a reader."""

    def rounded(value: float) -> str:
        if value == math.inf:
            return "no limit"
        return "-" if math.isnan(value) else f"{value:.1f}" if abs(value) < 1e7 else f"{value:.1e}"

    table = comparison[list(_MODEL_COLUMNS)].dropna(axis=1, how="all")
    formats = {name: rounded if table[name].dtype == float else _cell for name in table}
    shown = {_MODEL_COLUMNS[name]: [formats[name](x) for x in table[name]] for name in table}
    return pd.DataFrame(shown)
