"""XML with an element for each issue, as Jira, Bugzilla, Redmine and ServiceNow write it.

expat does the parsing. It fetches nothing, and a file that declares an entity is refused.
"""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from itertools import count
from typing import Any
from xml.parsers import expat

from sksrgm.io import _limits
from sksrgm.io._grids._grid import Grid
from sksrgm.io._grids._paging import Page, extent_of
from sksrgm.io._grids._records import records_grid
from sksrgm.io._headings import role_of
from sksrgm.io._trackers import TRACKERS

_TOTAL_KEYS = {key for tracker in TRACKERS for key in tracker.total_keys}
# Text that was copied from a browser has bare ampersands, and bug reports have control codes.
_BARE_AMPERSAND = re.compile(
    rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(amp|lt|gt|quot|apos|#\w+);)", re.S
)
_CONTROL_CODE = re.compile(
    rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(\d|1[124-9]|2\d|3[01]|x1?[\da-fA-F]);"
)
# What stands between exports that were joined, and may only stand at the start of one.
_PROLOGUE = re.compile(rb"<\?xml[^<>]*\?>|<!DOCTYPE[^<>\[]*>")
# The attributes in which an element without text has its value.
_VALUE_ATTRIBUTES = ("name", "key")
_FLAG_KEYS = {tracker.flag_path[0] for tracker in TRACKERS if tracker.flag_path}
_SAMPLE_BYTES = 1_000_000
# Our root and the file's are open around every other element.
_ROOT_DEPTH, _MOST_DEPTH = 2, 8


def xml_grid(content: bytes) -> Grid:
    """Return the issues in UTF-8 XML, with a column for each of their elements."""
    _limits.check(content.count(b"<"), _limits.MOST_XML_TAGS, "XML tags")
    if re.search(rb"<!DOCTYPE[^<>\[]*\[", content[:10_000]):
        raise ValueError(
            "The XML has a DTD of its own, whose entities are not expanded. No tracker writes one; "
            "export the issues again."
        )
    content = _PROLOGUE.sub(b"", content)
    try:
        issues = _parsed(content)
    except expat.ExpatError:
        escaped = _BARE_AMPERSAND.sub(lambda match: match[1] or b"&amp;", content)
        try:
            issues = _parsed(_CONTROL_CODE.sub(b" ", escaped))
        except expat.ExpatError as error:
            raise ValueError(f"The file is not valid XML ({error}). Export it again.") from None
    if not issues.records:
        raise ValueError("The XML lists no issues. Export them again, or as CSV.")
    # Other elements stand beside the issues, such as Jira's <build-info>.
    tag = "item" if "item" in issues.tags else Counter(issues.tags).most_common(1)[0][0]
    records = [x for x, own in zip(issues.records, issues.tags, strict=True) if own == tag]
    grid = records_grid(records, "XML")
    grid.extent = extent_of(issues.pages)
    return grid


def _depth_of_issues(content: bytes) -> int | None:
    """Return how many elements are open around the issues, if one element lists them with dates."""
    serial_numbers, open_elements = count(), list[int]()
    # For each date of creation, the elements around the one that has it.
    ancestors: list[tuple[int, ...]] = []

    def start(tag: str, _: dict[str, str]) -> None:
        if len(open_elements) <= _MOST_DEPTH and role_of(tag.rpartition(":")[2]) == "created":
            ancestors.append(tuple(open_elements[:-1]))
        open_elements.append(next(serial_numbers))

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    # Any flaw is reported when the whole file is parsed.
    with suppress(expat.ExpatError):
        parser.Parse(b"<file>" + content[:_SAMPLE_BYTES])
    for depth in range(_ROOT_DEPTH, _MOST_DEPTH):
        # The export may have one date of its own. Comments have theirs, but in many lists.
        lists = [elements for elements in ancestors if len(elements) == depth]
        if len(lists) > 1:
            return depth if len(set(lists)) == 1 else None
    return None


def _parsed(content: bytes) -> _Issues:
    issues, parser = _Issues(_depth_of_issues(content)), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler = issues.start
    parser.EndElementHandler = issues.end
    parser.CharacterDataHandler = issues.text
    # Inside a root of ours, joined exports are one document, and no DTD can be declared.
    parser.Parse(b"<file>")
    parser.Parse(content)
    parser.Parse(b"</file>", True)
    return issues


class _Issues:
    """Collects the elements at `depth` that have elements of their own.

    Without a depth, they are the children of the root or of an RSS channel.
    """

    def __init__(self, depth: int | None) -> None:
        self.records: list[dict[str, Any]] = []
        self.tags: list[str] = []
        self.pages: list[Page] = []
        # For each element that is still open: its attributes, its text and its children's values.
        self._open: list[tuple[dict[str, str], list[str], dict[str, list[Any]]]] = []
        # How many elements are open around an issue.
        self._issue_depth = depth or _ROOT_DEPTH

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        depth = len(self._open)
        if tag == "channel" and depth == self._issue_depth == _ROOT_DEPTH:
            self._issue_depth += 1
        if depth <= self._issue_depth:
            for key in _TOTAL_KEYS & attributes.keys():
                if re.fullmatch(r"\d{1,12}", attributes[key], re.ASCII):
                    offset = attributes.get("start", attributes.get("offset", ""))
                    first = int(offset) if re.fullmatch(r"[0-9]{1,12}", offset) else None
                    self.pages.append(Page(int(attributes[key]), offset=first))
        self._open.append((attributes, [], {}))

    def text(self, text: str) -> None:
        self._open[-1][1].append(text)

    def end(self, tag: str) -> None:
        attributes, texts, children = self._open.pop()
        depth, name = len(self._open), tag.rpartition(":")[2]
        if depth == self._issue_depth and children:
            fields = {key: x[0] if len(x) == 1 else x for key, x in children.items()}
            self.records.append(fields)
            self.tags.append(name)
            if self.pages and any(role_of(key) == "created" for key in fields):
                self.pages[-1] = self.pages[-1]._replace(length=self.pages[-1].length + 1)
        elif depth > self._issue_depth:
            value = _custom_field(name, attributes, children)
            value = value or _value(attributes, "".join(texts).strip(), children)
            self._open[-1][2].setdefault(name, []).append(value)


def _custom_field(
    tag: str, attributes: dict[str, str], children: dict[str, list[Any]]
) -> dict[str, Any] | None:
    """Return a custom field of Jira or Redmine as their JSON would have it."""
    if tag not in ("customfield", "custom_field"):
        return None
    (name, *_) = children.get("customfieldname") or [attributes.get("name")]
    (value, *_) = children.get("customfieldvalues") or children.get("value") or [None]
    return {"name": name, "value": value}


def _value(attributes: dict[str, str], text: str, children: dict[str, list[Any]]) -> Any:
    """Return a field: its text, the items of a list such as <labels>, or a status with its flag."""
    if len(children) == 1 and not text:
        (items,) = children.values()
        return [item if isinstance(item, str | dict) else "" for item in items]
    text = text or next((attributes[key] for key in _VALUE_ATTRIBUTES if key in attributes), "")
    flags = {key: attributes[key] for key in _FLAG_KEYS & attributes.keys()}
    if text and flags:
        return {"name": text, **flags}
    return text
