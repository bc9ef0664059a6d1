"""Small files in the shapes of public ones, each with the rule that its reading must meet."""

import json
import re
from pathlib import Path

import pytest

from sksrgm.io import read_failures, read_groups

FILES = Path(__file__).with_name("files")


def cases_in(*folders):
    return [
        case | {"file": f"{folder}/{case['file']}"}
        for folder in folders
        for case in json.loads((FILES / folder / "cases.json").read_text("utf-8"))
    ]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("case", cases_in("cases", "exports", "bugs"), ids=lambda x: x["file"])
def test_case(case):
    path = FILES / case["file"]
    try:
        data, refusal = read_failures(path, **case["options"]), None
    except ValueError as error:
        refusal = str(error)
    if refusal is not None:
        assert "ask" in case["accept"], refusal
        assert re.search(case["mentions"], refusal)
        return
    assert case["accept"] != "ask"
    assert (data.y[-1], data.t[-1]) == (case["failures"], pytest.approx(case["end"] or data.t[-1]))
    if "open" in case:
        assert data.still_open == case["open"]
    if "groups" in case:
        groups = read_groups(path, case["groups"]["by"], **case["options"])[1]
        assert {name: x.y[-1] for name, x in groups.items()} == case["groups"]["failures"]
    if case["accept"] == "caution":
        assert re.search(case["mentions"], " ".join(data.cautions))
    else:
        assert data.cautions == ()
