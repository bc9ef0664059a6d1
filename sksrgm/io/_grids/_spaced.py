"""Text whose columns are lined up with spaces."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from sksrgm.io._column import is_value
from sksrgm.io._dates import is_date
from sksrgm.io._headings import role_of
from sksrgm.io._numbers import is_number, is_time

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+( \S+)*")


def is_one_named_column(rows: list[list[str]]) -> bool:
    """Return whether any commas or spaces in the rows are parts of one column's values."""
    start = next((i for i, row in enumerate(rows) if any(map(is_value, row))), 0)
    return (
        start > 0
        and len(rows[start - 1]) == 1
        and role_of(rows[start - 1][0]) is not None
        and all(is_value(",".join(row)) for row in rows[start:-1])
    )


def tabs_only_align(rows: list[list[str]]) -> bool:
    """Return whether rows of numbers, split at tabs, are really separated by any white space."""
    words = [" ".join(row).split() for row in rows]
    numeric = [i for i, row in enumerate(words) if len(row) > 1 and all(map(is_number, row))]
    if len(numeric) <= len(rows) / 3:
        return False
    spaced = [cell for i in numeric for cell in rows[i] if " " in cell.strip()]
    if spaced:
        return not all(map(is_number, spaced))
    places = {_places(rows[i]) for i in numeric}
    width = max(map(len, places))
    above = [i for i in range(numeric[0]) if re.search(r"\w", "".join(words[i]))]
    header = _places(rows[above[-1]]) if above else min(places)
    if above and len(header) < width == len(words[above[-1]]):
        return True
    even = {len(place) for place in places} == {width} and len(header) <= width
    if len(header) == 1:
        # The header is lined up with spaces. Only an empty cell would need the tabs.
        return even or all(place == tuple(range(len(place))) for place in places)
    # Where short numbers get two tabs and long ones get one, the cells wander between columns.
    return even and (len(places) > 1 or (len(header) == width and header not in places))


def _places(row: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if cell.strip())


def spaced_rows(lines: Callable[[], Iterator[str]]) -> Iterator[list[str]] | None:
    """Return the cells of the lines, or None if spaces do not part them into columns of values."""
    top = [line for line in islice(lines(), 500) if line]
    valued = [line for line in top if not _is_one_cell(line) and any(map(is_value, _words(line)))]
    lone = sum(_is_one_cell(line) for line in top)
    widths = Counter(len(_words(line)) for line in valued if len(_words(line)) > 1)
    if not widths or is_one_named_column([[line.strip()] for line in top]):
        return None
    numeric = [line for line in valued if all(map(is_value, _words(line)))]
    width, count = widths.most_common(1)[0]
    if widths.total() <= len(top) / 3 and max(count, len(numeric)) <= max(lone, 2):
        return None
    # The columns stand where a header has them, or else the first row.
    headers = (x for x in top[:100] if len(_words(x)) >= width and all(map(role_of, _words(x))))
    first = next(line for line in valued if len(_words(line)) == width)
    middles = [sum(x.span()) / 2 for x in _WORD.finditer(next(headers, first).expandtabs())]
    only_numbers = first in numeric
    return ([x] if only_numbers and _is_prose(x) else _cells(x, middles) for x in lines())


def _is_prose(line: str) -> bool:
    """Return whether a line is a sentence that happens to start with a number."""
    first, *others = line.split(maxsplit=3) or [""]
    return len(others) == 3 and is_number(first) and not any(map(is_value, others[:2]))


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _is_one_cell(line: str) -> bool:
    text = line.strip().strip('"')
    return is_date(text) or (is_time(text) and not (" " in text and is_number(text)))


def _cells(line: str, middles: list[float]) -> list[str]:
    words = _words(line)
    if len(words) == len(middles) + 1 and words[0] == "#" and role_of(words[1]):
        return words[1:]  # A header in a comment.
    if not words or is_number(words[0]) or len(words) == len(middles):
        return words
    phrases = list(_PHRASE.finditer(line.replace("\t", " \t").expandtabs()))
    if len(phrases) == 1 and (is_value(words[0]) or is_value(words[-1])) and ":" not in line:
        return words
    if len(phrases) >= len(middles) or not (line[0].isspace() or len(phrases) > 1):
        return [phrase[0] for phrase in phrases]
    # A line of a header that leaves out some columns: each phrase goes to the one under it.
    cells = [""] * len(middles)
    for phrase in phrases:
        nearest = min(range(len(middles)), key=lambda k: abs(middles[k] - sum(phrase.span()) / 2))
        cells[nearest] += f" {phrase[0]}"
    return cells
