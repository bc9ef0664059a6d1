"""The result of a check, and the forms in which it is written out."""

from __future__ import annotations

import copy
from typing import Any

from sklearn.utils import Bunch

from sksrgm._storage import Stored
from sksrgm.models import MultiRelease
from sksrgm.report._check._charts import OpenBugsChart
from sksrgm.report._check._document import Document
from sksrgm.report._check._junit import as_junit
from sksrgm.report._check._markdown import as_markdown
from sksrgm.report._check._page import as_page
from sksrgm.report._check._text import as_text


class ReleaseCheck(Stored):
    """What `check_release` found. In a notebook, it shows itself."""

    def __init__(
        self,
        record: dict[str, Any],
        document: Document,
        charts: list[OpenBugsChart],
        model: MultiRelease | None,
    ) -> None:
        self._record, self._document, self._charts, self._model = record, document, charts, model

    def __repr__(self) -> str:
        return f"<ReleaseCheck: {self._document['title']}. {self._document['headline']}>"

    def _repr_markdown_(self) -> str:
        return self.to_markdown()

    @property
    def passed(self) -> bool:
        """Whether the release passes. The command's exit status is 0 only then."""
        return self._record["passed"]

    @property
    def criteria(self) -> list[Bunch]:
        """A result for each criterion, with the JSON's keys as attributes, such as ``verdict``."""
        return [Bunch(**criterion) for criterion in self.to_dict()["criteria"]]

    def to_dict(self) -> dict[str, Any]:
        """Return the findings as plain values, as ``sksrgm check --json`` prints them."""
        return copy.deepcopy(self._record)

    def to_text(self) -> str:
        """Return the verdict, the criteria, the bugs in the way, and how the file was read."""
        return as_text(self._document)

    def to_markdown(self) -> str:
        """Return the same as GitHub-flavoured Markdown, for a job summary or a comment."""
        return as_markdown(self._document)

    def to_junit(self) -> str:
        """Return JUnit XML with a test for each criterion."""
        return as_junit(self._document)

    def to_html(self) -> str:
        """Return one self-contained page, with pictures. It needs the ``report`` extra."""
        verdicts = [criterion.verdict for criterion in self.criteria]
        return as_page(self._document, verdicts, self._charts, self._model, self._record["end"])
