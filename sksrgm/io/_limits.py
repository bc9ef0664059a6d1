"""How much the reader takes. docs/reference/files.md states these limits."""

from __future__ import annotations

# Of a file, and of what it unpacks to.
MOST_BYTES = 200_000_000
# Of one line or cell of delimited text.
MOST_LINE_BYTES = 5_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 20_000
MOST_CELLS = 30_000_000
# A parsed object takes about 250 bytes, and any other value about 60.
MOST_JSON_CONTAINERS = 2_500_000
MOST_JSON_VALUES = 12_000_000
MOST_XML_TAGS = 6_000_000
MOST_HTML_TAGS = 2_000_000
MOST_DAYS = 15_000
MOST_GROUPS = 200

_SMALLER = "Export fewer columns, or count the failures per day first."


def check(amount: int, limit: int, what: str, cure: str = _SMALLER) -> None:
    """Raise if the file has more than `limit` of `what`, such as "rows"."""
    if amount > limit:
        raise ValueError(f"The file is over the limit of {limit:,} {what}. {cure}")


def check_bytes(size: int, unpacked: bool = False) -> None:
    """Raise if a file is too large, as it is or once it is unpacked."""
    if size > MOST_BYTES:
        subject = "Unpacked, the file" if unpacked else "The file"
        raise ValueError(f"{subject} is over the limit of {MOST_BYTES // 10**6} MB. {_SMALLER}")


def check_shape(rows: int, columns: int) -> None:
    """Raise if a table of this shape is too large."""
    check(rows, MOST_ROWS, "rows")
    check(columns, MOST_COLUMNS, "columns")
    check(rows * columns, MOST_CELLS, "cells")
