"""Wrapped text, strict JSON and CSV."""

from __future__ import annotations

import dataclasses
import json
import math
import re
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._printable import printable

SCHEMA_VERSION = 1

_QUOTED = re.compile(r'"[^"]{1,70}"')
# A noncharacter, which no text holds.
_UNBREAKABLE = "\ufdd0"


def jsonable(value: Any) -> Any:
    """Return plain Python values, with None for any that is not finite."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value


def as_json(document: Mapping[str, Any]) -> str:
    """Return strict JSON that starts with the schema's version."""
    versioned = {"schema_version": SCHEMA_VERSION, **document}
    return json.dumps(jsonable(versioned), indent=2, allow_nan=False)


def as_csv(table: pd.DataFrame) -> str:
    """Return CSV with a column per parameter, in which no text runs as a spreadsheet formula."""

    def inert(cell: Any) -> Any:
        runs = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if runs else cell

    for name, prefix in (("params", ""), ("coef", "coef_")):
        if name in table:
            spread = pd.DataFrame(list(table[name]), table.index).add_prefix(prefix)
            table = table.drop(columns=name).join(spread)
    if "covariates" in table:
        table = table.assign(covariates=table["covariates"].str.join(", "))
    safe = table.astype(object).map(inert).rename(columns=inert)
    return safe.to_csv(index=False, lineterminator="\r\n")


def wrapped(text: str, indent: str = "") -> str:
    """Return a paragraph that fits a terminal. Quoted text stays whole, to be pasted."""
    wrapper = textwrap.TextWrapper(88, indent, indent, break_on_hyphens=False)
    protected = _QUOTED.sub(lambda match: match[0].replace(" ", _UNBREAKABLE), text)
    return printable(wrapper.fill(protected).replace(_UNBREAKABLE, " "))


def paragraphs(*blocks: str | tuple[str, str]) -> str:
    """Return wrapped paragraphs. A pair is a statement, and the detail indented under it."""
    pairs = [(block, "") if isinstance(block, str) else block for block in blocks]
    return "\n\n".join(f"{wrapped(lead)}\n{wrapped(rest, '  ')}".rstrip() for lead, rest in pairs)
