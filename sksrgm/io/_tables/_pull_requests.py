"""Pull requests, which some exports list among the issues."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from sksrgm.io._advice import counted
from sksrgm.io._headings import is_word, plain
from sksrgm.io._tables._table import Table
from sksrgm.io._words import BLANK

ISSUE_ADDRESS = re.compile(r"/(issues|work_items|(?P<pull>pull|merge_requests))/\d+$")


def without_pull_requests(table: Table, where: Iterable[str]) -> Table:
    """Drop what GitHub lists among its issues, unless `where` chooses by that."""
    chosen = [index for name in where for index in table.named(name)]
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
        elif all(map(ISSUE_ADDRESS.search, table.sample(index).cells)):
            links = map(ISSUE_ADDRESS.search, table.column(index).cells)
            pulls |= [bool(link and link["pull"]) for link in links]
    if pulls.all():
        raise ValueError("Every row is a pull request, and so no failure. Export the issues.")
    if not pulls.any():
        return table
    return table.keeping(~pulls, f"Left out {counted(pulls.sum(), 'pull request')}.")
