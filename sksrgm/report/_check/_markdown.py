"""A check as GitHub-flavoured Markdown, for a job summary or a comment.

A backslash does not stop GitHub from linking ``@name`` or ``#12``, but a code span does. So any
word that is not plainly harmless goes into one, whoever wrote it.
"""

from __future__ import annotations

import itertools
import re

from sksrgm._printable import one_line
from sksrgm.report._check._document import Cells, Document

_MARKS = {"pass": "\u2705", "fail": "\u274c", "unsure": "\u26a0\ufe0f"}
# Letters and digits, with an apostrophe, stop, comma, hyphen or slash only between them.
_HARMLESS = re.compile(r"""["(]*[^\W_]+(?:['.,/-][^\W_]+)*[%")?!.,:;]*|-""")
# Harmless to Markdown, but GitHub or GitLab links them: an address, a ticket's key, a commit.
_LINKED = re.compile(r"[^\W\d]\.[^\W\d]|www\.|[^\W\d]-\d|(?<![^\W_])[0-9a-f]{7,}\b", re.IGNORECASE)
_STARTS_A_LIST = re.compile(r"(\d+)([.)])(?= |$)|(-)(?= |$)")


def as_markdown(document: Document) -> str:
    """Return the verdict, and then each section under its heading."""
    verdict = f"{_MARKS[document['verdict']]} **{document['headline']}**"
    parts = [f"## {_inert(document['title'])}", f"{verdict} {_inert(document['reason'])}"]
    parts.append(_block(document["outlook"]))
    for section in document["sections"].values():
        parts += [f"### {section['title']}", *map(_block, section["blocks"])]
    return "\n\n".join(filter(None, parts)) + "\n"


def _block(block: str | Cells) -> str:
    if not isinstance(block, str):
        rule = ["---:" if is_numeric else "---" for is_numeric in block["numeric"]]
        lines = [[_cell(text) for text in row] for row in (block["headings"], *block["rows"])]
        return "\n".join(f"| {' | '.join(line)} |" for line in (lines[0], rule, *lines[1:]))
    text = _inert(block)
    if marker := _STARTS_A_LIST.match(text):
        return f"{text[: marker.end() - 1]}\\{text[marker.end() - 1 :]}"
    return text


def _cell(text: str) -> str:
    return _inert(text).replace("|", "\\|")


def _inert(text: str) -> str:
    """Return one line that shows `text`, and does nothing else."""
    runs = itertools.groupby(one_line(text).split(), _is_harmless)
    return " ".join(" ".join(run) if is_plain else _code(" ".join(run)) for is_plain, run in runs)


def _is_harmless(word: str) -> bool:
    return bool(_HARMLESS.fullmatch(word)) and not _LINKED.search(word)


def _code(text: str) -> str:
    longest = max(map(len, re.findall("`+", text)), default=0)
    fence, padding = "`" * (longest + 1), " " if longest else ""
    # A closing comma or stop belongs to the sentence.
    code = text[:-1] if len(text) > 1 and text[-1] in ".," and not longest else text
    return f"{fence}{padding}{code}{padding}{fence}{text[len(code) :]}"
