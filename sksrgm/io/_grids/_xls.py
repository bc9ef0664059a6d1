"""Workbooks of Excel 97 to 2003. xlrd does the parsing."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from sksrgm._common import import_extra
from sksrgm.io._grids._grid import Grid, Sheet, text_of
from sksrgm.io._grids._workbook import FIRST_DAY, Merged, early_text, sheet_grid, unpacking


def xls_sheets(content: bytes) -> list[Sheet]:
    """Return the sheets of an .xls workbook."""
    xlrd = import_extra("xlrd", "Reading .xls files")
    with unpacking():
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [Sheet(x.name, not x.visibility, partial(_grid, xlrd, x)) for x in book.sheets()]


def _grid(xlrd: Any, page: Any) -> Grid:
    def rows() -> Iterator[list[str]]:
        with unpacking():
            for row in page.get_rows():
                yield [_text(xlrd, page.book, cell) for cell in row]

    merged = [Merged(left, top + 1, bottom) for top, bottom, left, _ in page.merged_cells]
    hidden = [index + 1 for index, row in page.rowinfo_map.items() if row.hidden]
    return sheet_grid(page.name, rows(), merged, hidden, bool(page.book.datemode))


def _text(xlrd: Any, book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype != xlrd.XL_CELL_DATE:
        return text_of(cell.value)
    number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    if cell.value < FIRST_DAY or number_format.lower().startswith("[h"):
        return early_text(cell.value, number_format)
    return text_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
