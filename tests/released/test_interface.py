"""The first promise: a program written against a release keeps working."""

import json
from pathlib import Path

import pytest
from released.interface import interface

RECORDS = sorted(Path(__file__).parent.glob("*.json"))
LISTS = ("attributes", "flags", "json")


@pytest.fixture(scope="module")
def today():
    return interface()


def broken_calls(then, now):
    """Return the arguments by which a call that suited `then` would not suit `now`."""
    # An argument that was required may gain a default.
    now = [name if (name := argument.partition("=")[0]) in then else argument for argument in now]
    by_place = [argument for argument in then if argument[0] not in ":*"]
    known = [argument.lstrip(":") for argument in now]
    moved = [old for place, old in enumerate(by_place) if now[place : place + 1] != [old]]
    gone = [old for old in then[len(by_place) :] if old.lstrip(":") not in known]
    demanded = [new for new in now if "=" not in new and new[0] != "*" and new not in then]
    return moved + gone + demanded


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (["t", "cv=4", "new=0", "loss=None", ":other=1"], []),
        (["t=None", "cv=4", ":loss=None"], []),
        (["t", "cv", ":loss=None"], ["cv=4", "cv"]),
        (["t", "new=0", "cv=4", ":loss=None"], ["cv=4"]),
        (["t", "cv=5", ":loss=None"], ["cv=4"]),
        (["t", ":cv=4", ":loss=None"], ["cv=4"]),
        (["t", "cv=4"], [":loss=None"]),
        (["t", "cv=4", ":loss=None", ":new"], [":new"]),
    ],
)
def test_what_counts_as_a_break(now, broken):
    assert broken_calls(["t", "cv=4", ":loss=None"], now) == broken


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_gone_or_changed(path, today):
    record = json.loads(path.read_text())
    assert not record.keys() - today.keys()
    for kind in LISTS:
        assert not set(record.pop(kind)) - set(today[kind])
    broken = {
        name: broken_calls(then, today[name]) for name, then in record.items() if then is not None
    }
    assert not {name: arguments for name, arguments in broken.items() if arguments}
