"""From a file to rows of text, whatever its format and encoding."""

from __future__ import annotations

import codecs
import csv
import io
import json
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import charset_normalizer

from sksrgm._common import import_extra
from sksrgm.io._cells import is_date, is_value
from sksrgm.io._roles import role_of

MOST_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
_TOO_LARGE = "Export fewer columns, or count the failures per day first."
_SAMPLE = 200_000

# The longer marks come first, since they start like the shorter ones.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}


@dataclass
class Grid:
    """The rows that are not empty, and their numbers as a spreadsheet would show them."""

    rows: list[list[str]]
    numbers: list[int]
    format: str
    # Whether the format itself says that a point is the decimal mark.
    decimal_point: bool = True


def load_grid(path: Path, sheet: str | int | None, encoding: str | None) -> Grid:
    """Read a workbook, a JSON list or delimited text. The content decides, not the name."""
    with path.open("rb") as file:
        content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise ValueError(f"The file is over the limit of {MOST_BYTES // 10**6} MB. {_TOO_LARGE}")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or encrypted Excel file. Save it as .xlsx or as CSV.")
    if sheet is not None:
        raise ValueError(f"Only a workbook has sheets, and this is text. Leave out {sheet=}.")
    text, encoding = _decode(content, encoding)
    del content
    if re.match(r'\s*(\[\s*[{\]]|\{\s*")', text):
        return _json(text)
    return _delimited(text, encoding)


def _collect(rows: Iterable[list[str]], format: str, first: int = 1) -> Grid:
    grid, cells = Grid([], [], format), 0
    for number, row in enumerate(rows, first):
        cells += len(row)
        if number > MOST_ROWS or cells > MOST_CELLS:
            raise ValueError(
                f"The file is over the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
                f"{_TOO_LARGE}"
            )
        if any(map(str.strip, row)):
            grid.rows.append(row)
            grid.numbers.append(number)
    return grid


def _decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise ValueError(
            f"The file cannot be decoded as {encoding} ({error}). Name its encoding, as in "
            "encoding='cp1252', or save it as UTF-8."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00 \r\n")
    if text.count("\x00") > max(len(text) // 1000, 1):
        raise ValueError("This is not a text file. Give CSV, TSV, text, JSON or an .xlsx workbook.")
    return text, encoding


def _encoding_of(content: bytes) -> str:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeError:
        foreign = b"\n".join(islice((x for x in io.BytesIO(content) if not x.isascii()), 500))
        matches = charset_normalizer.from_bytes(foreign[:_SAMPLE])
        # A few accents fit many code pages. Of those, the western one is much the commonest.
        western = any("cp1252" in match.could_be_from_charset for match in matches)
        best = matches.best()
        if western or best is None or best.encoding.startswith("utf"):
            return "cp1252"
        return best.encoding
    return "utf-8"


def _records(text: str, delimiter: str, **dialect: Any) -> Any:
    lines = (line.group() for line in re.finditer(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, **dialect)


def _delimited(text: str, encoding: str) -> Grid:
    previous_limit = csv.field_size_limit(MOST_BYTES)
    try:
        declared = re.match(r'"?sep=([^\s"]|\t)"?[\r\n]', text, re.IGNORECASE)
        delimiter = declared[1] if declared else _delimiter_of(text[:_SAMPLE])
        if delimiter is None:
            grid = _spaced(text)
        else:
            separators = _DELIMITERS.get(delimiter, repr(delimiter))
            grid = _collect(_strictly(text, delimiter), f"separated by {separators}")
            grid.decimal_point = delimiter == ","
    finally:
        csv.field_size_limit(previous_limit)
    grid.format = f"{encoding} text, {grid.format}"
    return grid


def _strictly(text: str, delimiter: str) -> Iterator[list[str]]:
    """Yield records. Leniency about quotes would let one stray quote swallow many rows."""
    text, number = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text), 0
    try:
        for number, record in enumerate(_records(text, delimiter, strict=True), 1):  # noqa: B007
            yield record
    except csv.Error:
        raise ValueError(
            f"Row {number + 1} has a quotation mark that is not closed where its cell ends. Mend "
            "that row, or export the file again."
        ) from None


def _delimiter_of(sample: str) -> str | None:
    """Return the delimiter that splits the most rows alike, or None if none splits half."""
    shares = {}
    for delimiter in _DELIMITERS:
        rows = [row for row in islice(_records(sample, delimiter), 500) if row]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if delimiter == "," and _is_one_named_column(rows):
            continue
        if widths.total() > len(rows) / 3:
            shares[delimiter] = (widths.total() + max(widths.values())) / len(rows)
    return max(shares, key=shares.__getitem__, default=None)


def _is_one_named_column(rows: list[list[str]]) -> bool:
    """Return whether any commas or spaces in the rows are parts of one column's values."""
    start = next((i for i, row in enumerate(rows) if any(map(is_value, row))), 0)
    return (
        start > 0
        and len(rows[start - 1]) == 1
        and role_of(rows[start - 1][0]) is not None
        and all(is_value(",".join(row)) for row in rows[start:-1])
    )


def _spaced(text: str) -> Grid:
    """Split at spaces if that gives columns of values; else each line is one cell."""
    grid = _collect(([",".join(r)] for r in _strictly(text, ",")), "one column")
    grid.decimal_point = False
    split = [[line] if is_date(line) else line.split() for (line,) in grid.rows[:500]]
    widths = Counter(len(cells) for cells in split if len(cells) > 1 and any(map(is_value, cells)))
    if widths.total() <= len(split) / 3 or _is_one_named_column(grid.rows[:500]):
        return grid
    width = widths.most_common(1)[0][0]
    for row in grid.rows:
        words, phrases = row[0].split(), re.split(r"\s{2,}|\t", row[0].strip())
        if len(words) == width or is_value(words[0]) or (len(phrases) == 1 and is_value(words[-1])):
            row[:] = words
        else:
            row[:] = phrases
    grid.format = "separated by spaces"
    return grid


def _json(text: str) -> Grid:
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"The file is not valid JSON ({error}). Export it again.") from None
    if not (isinstance(items, list) and items and all(isinstance(item, dict) for item in items)):
        raise ValueError(
            "JSON must be a list with an object per issue, as from: gh issue list --state all "
            "--limit 10000 --json createdAt,labels"
        )
    # A list, such as the labels, becomes several columns of one name, as in Jira's CSV.
    widths: dict[str, int] = {}
    for item in items:
        for key, value in item.items():
            widths[key] = max(widths.get(key, 1), min(len(_listed(value)), 30))

    def rows() -> Iterator[list[str]]:
        yield [key for key, width in widths.items() for _ in range(width)]
        for item in items:
            yield [
                _label(value)
                for key, width in widths.items()
                for value in (_listed(item.get(key)) + [None] * width)[:width]
            ]

    return _collect(rows(), "JSON", first=0)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _label(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get("login") or value.get("name") or value.get("title")
    return "" if value is None else str(value)


def _workbook(content: bytes, sheet: str | int | None) -> Grid:
    openpyxl = import_extra("openpyxl", "Reading Excel files")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
        try:
            size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            if size <= MOST_BYTES:
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                sheets = {page.title: page for page in book.worksheets}
                filled = [name for name, page in sheets.items() if any(map(any, _cells_of(page)))]
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
            raise _damaged(error) from None
        if size > MOST_BYTES:
            raise ValueError(
                f"Unpacked, the workbook is over the limit of {MOST_BYTES // 10**6} MB. Save the "
                "sheet as CSV."
            )
        name = _sheet_name(sheet, list(sheets), filled)
        return _collect(_cells_of(sheets[name]), f"sheet {name!r} of a workbook")


def _damaged(error: Exception) -> ValueError:
    return ValueError(
        f"The file is damaged or no .xlsx workbook ({error}). Save it again, or as CSV."
    )


def _cells_of(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()
    try:
        for row in page.iter_rows(values_only=True):
            yield [_label(value) for value in row]
    except Exception as error:
        raise _damaged(error) from None


def _sheet_name(sheet: str | int | None, names: list[str], filled: list[str]) -> str:
    if sheet is None and len(filled) <= 1 and names:
        return (filled or names)[0]
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    flaw = f"has {len(filled)} sheets" if sheet is None else f"has no sheet {sheet!r}"
    raise ValueError(
        f"The workbook {flaw}. Choose one, as in sheet={''.join(filled[:1])!r}, from: "
        f"{', '.join(filled)}."
    )
