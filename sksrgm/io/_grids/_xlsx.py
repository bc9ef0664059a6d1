"""Workbooks of Excel 2007 and later. openpyxl does the parsing.

Its streaming mode, which alone keeps memory small, shows values only. Merged cells, hidden rows
and formulas without a result are therefore looked up in the sheet's XML.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from datetime import datetime, time
from functools import partial
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from sksrgm._common import import_extra
from sksrgm.io import _limits
from sksrgm.io._column import UNCALCULATED
from sksrgm.io._grids._grid import Grid, Sheet, text_of
from sksrgm.io._grids._workbook import FIRST_DAY, Merged, early_text, sheet_grid, unpacking

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+):[A-Z]+(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="(?P<cell>\w+)"(?P<traits>[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>'
    rb"(?:[^<]*</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v\b[^<>]*>(?P<result>[^<]*))?"
)


def xlsx_sheets(content: bytes) -> list[Sheet]:
    """Return the sheets of an .xlsx workbook."""
    openpyxl = import_extra("openpyxl", "Reading Excel files")
    with unpacking():
        archive = ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > _limits.MOST_BYTES:
        raise ValueError(
            f"Unpacked, the workbook is over the limit of {_limits.MOST_BYTES // 10**6} MB. Save "
            "the sheet as CSV."
        )
    with unpacking():
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return [
        Sheet(page.title, page.sheet_state == "visible", partial(_grid, page, archive))
        for page in book.worksheets
    ]


def _grid(page: Any, archive: ZipFile) -> Grid:
    from openpyxl.utils.cell import coordinate_to_tuple

    with unpacking():
        xml, stale = _xml_of(page.title, archive)
        corners = ((coordinate_to_tuple(x.decode()), int(y)) for x, y in _MERGED.findall(xml))
        merged = [Merged(column - 1, top, bottom) for (top, column), bottom in corners]
        hidden = [int(number) for number in _HIDDEN.findall(xml)]
        formulas: dict[int, list[int]] = {}
        for number, column in map(coordinate_to_tuple, _uncalculated(xml, stale)):
            formulas.setdefault(number, []).append(column)
    del xml

    def rows() -> Iterator[list[str]]:
        page.reset_dimensions()
        with unpacking():
            for number, cells in enumerate(page.iter_rows(), 1):
                row = [_text(cell, page.parent.epoch) for cell in cells]
                for column in formulas.get(number, ()):
                    row[column - 1] = UNCALCULATED
                yield row

    return sheet_grid(page.title, rows(), merged, hidden, page.parent.epoch.year == 1904)


def _xml_of(title: str, archive: ZipFile) -> tuple[bytes, bool]:
    """Return a sheet's XML, and whether the workbook asks to be calculated when it is opened."""
    index = next(x for x in archive.namelist() if re.fullmatch(r"xl/workbook\w*\.xml", x))
    book = ElementTree.fromstring(archive.read(index))
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{index[3:]}.rels"))
    sheet = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == title)
    link = next(value for name, value in sheet.items() if name.endswith("}id"))
    target = next(x.attrib["Target"] for x in links if x.get("Id") == link)
    stale = any(x.get("fullCalcOnLoad") in ("1", "true") for x in book.iterfind("{*}calcPr"))
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}"), stale


def _uncalculated(xml: bytes, stale: bool) -> list[str]:
    formulas = list(_FORMULA.finditer(xml))
    # Some libraries write 0 for every result, and leave the calculation to Excel.
    if not (stale and all(x["result"] in (None, b"", b"0") for x in formulas)):
        # A formula whose result is text may well have an empty one.
        formulas = [x for x in formulas if not x["result"] and b't="str"' not in x["traits"]]
    return [formula["cell"].decode() for formula in formulas]


def _text(cell: Any, epoch: datetime) -> str:
    value = cell.value
    if isinstance(value, time) or (
        isinstance(value, datetime) and (value - epoch).days < FIRST_DAY
    ):
        from openpyxl.utils.datetime import to_excel

        return early_text(to_excel(value, epoch), cell.number_format)
    return text_of(value)
