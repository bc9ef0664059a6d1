"""A check as JUnit XML, which GitLab, Jenkins and Azure show as test results."""

from __future__ import annotations

import re
from collections import Counter
from xml.etree import ElementTree

from sksrgm._printable import printable
from sksrgm.report._check._document import Document

# XML 1.0 has no way to write these.
_BARRED = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_junit(document: Document) -> str:
    """Return a suite with a test for each criterion."""
    outcomes = Counter(case["outcome"] for case in document["cases"])
    counts = {
        "tests": str(outcomes.total()),
        "failures": str(outcomes["failure"]),
        "errors": str(outcomes["error"]),
        "skipped": str(outcomes["skipped"]),
    }
    root = ElementTree.Element("testsuites", counts, name="sksrgm")
    suite = ElementTree.SubElement(root, "testsuite", counts, name=_legal(document["title"]))
    for case in document["cases"]:
        # The class's name stays the same from release to release, so that a test keeps its history.
        names = {"classname": "sksrgm.check", "name": _legal(case["name"]), "time": "0"}
        test = ElementTree.SubElement(suite, "testcase", names)
        if case["outcome"] == "passed":
            ElementTree.SubElement(test, "system-out").text = _legal(case["detail"])
        else:
            # Azure shows the attribute, and GitLab the text.
            result = ElementTree.SubElement(test, case["outcome"], message=_legal(case["message"]))
            result.text = _legal(case["detail"])
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _legal(text: str) -> str:
    return _BARRED.sub("\ufffd", printable(text))
