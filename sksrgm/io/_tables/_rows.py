"""Which rows count: those that the user wants, without pull requests, and each bug once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._column import Column
from sksrgm.io._doubt import shown
from sksrgm.io._headings import folded, is_word, plain
from sksrgm.io._tables._table import Table
from sksrgm.io._words import BLANK, LISTS

_ADDRESS = re.compile(r"/(issues|work_items|(?P<pull>pull|merge_requests))/\d+$")
_MOST_COMPARED = 20


def wanted_rows(
    table: Table, where: Mapping[str, Any], exclude: Mapping[str, Any]
) -> tuple[Table, Table]:
    """Return the rows that match all of `where` and none of `exclude`, and the others."""
    table = _without_pull_requests(table, [i for x in where for i in table.named(x)])
    kept = np.ones(len(table.rows), dtype=bool)
    for conditions, wanted in ((where, True), (exclude, False)):
        for name, values in conditions.items():
            kept, table = _narrowed(table, kept, str(name), values, wanted)
    return table.keeping(kept), table.keeping(~kept)


def _without_pull_requests(table: Table, chosen: list[int]) -> Table:
    """Drop what GitHub lists among its issues."""
    marks = table.with_role("pull request", "address")
    if set(marks) & set(chosen):
        return table
    # In other trackers, a column "Pull request" links the fix, and a URL may lead anywhere.
    github = any(plain(x).replace(" ", "") == "createdat" for x in table.headings)
    pulls = np.zeros(len(table.rows), dtype=bool)
    for index in marks:
        if table.roles[index] == "pull request":
            if github or table.headings[index].casefold().startswith("is"):
                pulls |= table.column(index).values(lambda cell: not is_word(BLANK, cell)) > 0
        elif all(map(_ADDRESS.search, table.sample(index).cells)):
            links = map(_ADDRESS.search, table.column(index).cells)
            pulls |= [bool(link and link["pull"]) for link in links]
    if pulls.all():
        raise ValueError("Every row is a pull request, and so no failure. Export the issues.")
    return table.keeping(~pulls, f"Left out {pulls.sum():,} pull request(s)." * bool(pulls.any()))


def _values(table: Table, indices: list[int]) -> Iterator[tuple[Array, list[list[str]]]]:
    """Yield for each column its rows' codes, and the values that each code stands for."""
    for index in indices:
        column = table.column(index)
        column.check_calculated()
        codes, cells = pd.factorize(column.cells)
        # Where a heading is repeated, each value has a cell of its own.
        listing = len(indices) == 1 and is_word(LISTS, column.name)
        parts = (re.split(r"\s*[,;]\s*", cell) if listing else [cell] for cell in cells)
        yield codes, [list(filter(None, values)) for values in parts]


def _narrowed(
    table: Table, kept: Array, name: str, values: Any, wanted: bool
) -> tuple[Array, Table]:
    """Return those `kept` rows that have, or lack, one of `values`, and the table with a note."""
    indices, sign = table.named(name), name.strip()[-1:]
    # Headings match without their punctuation, which must not swallow an operator.
    if sign in "!<>~^*$" and not table.headings[indices[0]].endswith(sign):
        raise ValueError(
            f"{shown(name)} ends in a comparison, but rows are chosen by exact values alone. "
            "List the values to keep, or those to exclude."
        )
    listed = values if isinstance(values, list | tuple | set | frozenset) else [values]
    texts = sorted(str(value).strip() for value in listed)
    sought, present, hits = set(map(folded, texts)), set[str](), np.zeros_like(kept)
    for codes, parts in _values(table, indices):
        held = [{folded(x) for x in (*part, ",".join(part), ", ".join(part))} for part in parts]
        hits |= np.array([bool(sought & x) for x in held])[codes]
        present.update(*held)

    def holdings(rows: Array | slice) -> str:
        return tally(cell for index in indices for cell in table.column(index).cells[rows])

    left = kept & (hits == wanted)
    choice = f"{shown(name)} is {'not ' * (not wanted)}{' or '.join(map(shown, texts))}"
    if not left.any():
        raise ValueError(f"There is no row where {choice}. That column holds: {holdings(kept)}.")
    note = f"Kept the {left.sum():,} of {kept.sum():,} rows where {choice}."
    cautions = tuple(
        f"There is no row where {shown(name)} is {shown(text)}; check its spelling. That column "
        f"holds: {holdings(slice(None))}."
        + " If letters look wrong there, give encoding=NAME."
        * (not text.isascii())
        for text in texts
        if folded(text) not in present
    )
    return left, replace(table, notes=(*table.notes, note), cautions=table.cautions + cautions)


def tally(cells: Iterable[str]) -> str:
    """Return the commonest values with their counts, for a message."""
    counts = Counter(filter(None, cells)).most_common(9)
    listing = ", ".join(f"{shown(value)} ({count:,})" for value, count in counts[:8])
    return listing + (", ..." if len(counts) > 8 else "") or "nothing"


def members(table: Table, name: str | int, most: int) -> dict[str, Array]:
    """Return for each value under a heading which rows have it; for "", which have none."""
    spellings: dict[str, str] = {}
    groups: dict[str, Array] = {}
    for codes, parts in _values(table, table.named(name)):
        holders: dict[str, list[int]] = {}
        for code, values in enumerate(parts):
            for value in values:
                holders.setdefault(spellings.setdefault(folded(value), value), []).append(code)
            if len(spellings) > most:
                raise ValueError(
                    f"Column {shown(str(name))} has more than the limit of {most} different "
                    "values. Group by one with fewer, such as the component, or keep fewer rows."
                )
        for value, held in holders.items():
            groups[value] = groups.get(value, False) | np.isin(codes, held)
    return groups | {"": ~np.any([np.zeros(len(table.rows), bool), *groups.values()], axis=0)}


def _ids_in(table: Table) -> int | None:
    """Return the column that best tells one bug from another."""
    named = table.with_role("key") + table.with_role("number")
    # A key is better evidence than a number, which may only count the rows of the file.
    ids = chain(
        (i for i in named if table.sample(i).mostly(re.compile(r"\d").search)),
        (i for i in table.with_role("address") if table.sample(i).mostly(_ADDRESS.search)),
    )
    return next(ids, None)


def without_overlaps(table: Table) -> Table:
    """Drop runs of rows that repeat an earlier run cell for cell, as pages that overlap do."""
    columns = table.searched[:_MOST_COMPARED]
    if len(columns) < 2 or _ids_in(table) is not None:
        return table
    codes = np.zeros(len(table.rows), dtype=int)
    for index in columns:
        cells = pd.factorize(table.column(index).cells)[0]
        codes = pd.factorize(codes * len(codes) + cells)[0]
    firsts = np.unique(codes, return_index=True)[1][codes]
    repeats = firsts < np.arange(len(codes))
    following = repeats[1:] & repeats[:-1] & (np.diff(firsts) == 1)
    # Rows that are alike by chance do not follow each other in the same order.
    if following.sum() < max(2, repeats.sum() * 2 / 3):
        return table
    caution = (
        f"Left out {repeats.sum():,} rows, from row {table.grid.numbers[table.rows[repeats][0]]} "
        "on, that repeat earlier ones in the same order, as when pages of an export overlap. If "
        "they are further failures, add a column that numbers the rows."
    )
    return replace(table.keeping(~repeats), cautions=(*table.cautions, caution))


def first_mentions(table: Table, dates: Column) -> Array:
    """Return for each row the first row of the same bug: with the same ID, date and title."""
    rows = np.arange(len(table.rows))
    if (best := _ids_in(table)) is None:
        return rows
    keys = table.column(best).cells
    codes, distinct = pd.factorize(keys)
    if len(distinct) == len(rows):
        return rows
    bugs = pd.DataFrame({"key": np.where(keys == "", -1 - rows, codes), "date": dates.cells})
    repeated = bugs[bugs["key"].duplicated(keep=False)]
    # A number that comes again on other days names a kind of failure, or a test, and no bug.
    if (repeated.groupby("key")["date"].nunique() > 1).mean() > 0.1:
        return rows
    if table.roles[best] != "key":
        bugs = bugs.assign(**{str(i): table.column(i).cells for i in table.with_role("title")})
    groups = bugs.groupby(list(bugs.columns), sort=False).ngroup().to_numpy()
    return np.unique(groups, return_index=True)[1][groups]
