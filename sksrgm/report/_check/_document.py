"""A check in words, ready for any format. It is plain data, so that it can be stored as it is."""

from __future__ import annotations

from typing import Literal, TypeAlias, TypedDict

from sksrgm.report._verdicts import Verdict

Outcome: TypeAlias = Literal["passed", "failure", "error", "skipped"]


class Cells(TypedDict):
    """The fields of a `Table`."""

    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


class Section(TypedDict):
    """Paragraphs and tables under a title."""

    title: str
    blocks: list[str | Cells]


class Case(TypedDict):
    """A criterion as a test, for a CI system."""

    name: str
    outcome: Outcome
    message: str
    detail: str


class Document(TypedDict):
    """All the words. The `sections` are by name, in order, and have none that is empty."""

    title: str
    verdict: Verdict
    headline: str
    reason: str
    outlook: str
    sections: dict[str, Section]
    cases: list[Case]
