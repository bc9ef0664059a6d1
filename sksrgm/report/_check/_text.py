"""A check as text for a terminal."""

from __future__ import annotations

from sksrgm._printable import one_line
from sksrgm.report._check._document import Cells, Document
from sksrgm.report._formats import wrapped
from sksrgm.report._tables import Table


def as_text(document: Document) -> str:
    """Return the verdict, and then each section under its title."""
    verdict = f"{document['title']}. {document['headline']}"
    parts = [_block(verdict) + "\n" + _block(document["reason"]), _block(document["outlook"])]
    for section in document["sections"].values():
        parts.append(f"{section['title']}\n{'-' * len(section['title'])}")
        parts += map(_block, section["blocks"])
    return "\n\n".join(filter(None, parts))


def _block(block: str | Cells) -> str:
    if isinstance(block, str):
        return wrapped(one_line(block))
    return Table(**block).to_text()
