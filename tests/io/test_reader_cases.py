"""Small files in the shapes of public ones, each with the rule that its reading must meet."""

import json
import os
import re
from pathlib import Path

import pytest
from support import outside_file

from sksrgm.io import read_failures

INDEX = Path(os.environ.get("SKSRGM_DATA", ""), "../cases/cases.json")
CASES = json.loads(INDEX.read_text("utf-8")) if INDEX.exists() else [{"file": "cases.json"}]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    path = outside_file(f"../cases/{case['file']}")
    try:
        data, refusal = read_failures(path, **case["options"]), None
    except ValueError as error:
        refusal = str(error)
    if refusal is not None:
        assert "ask" in case["accept"], refusal
        assert re.search(case["mentions"], refusal)
        return
    assert (data.y[-1], data.t[-1]) == (case["failures"], pytest.approx(case["end"] or data.t[-1]))
    if case["accept"] == "caution":
        assert re.search(case["mentions"], " ".join(data.cautions))
    else:
        assert data.cautions == ()
