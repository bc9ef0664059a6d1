"""The library's advice works when it is pasted into a shell."""

import shlex

import pytest

from sksrgm.cli._arguments import make_parser
from sksrgm.cli._flags import as_flags

AWKWARD = ["Bug", "Issue Type", "Won't Fix", 'a "b" isn\'t', "$HOME", "C:\\x", "-1 {a}", "end=3"]


def pasted(advice):
    return make_parser().parse_args(["report", "f", *shlex.split(as_flags(advice))])


@pytest.mark.parametrize("text", AWKWARD)
def test_values_survive_the_shell(text):
    assert pasted(f"time_column={text!r}").time_column == text
    where, exclude = {"Type": [text, "b"], "Team": "c"}, {"Status": text}
    assert pasted(f"{where=} {exclude=}").where == [
        ("where", "Type", text),
        ("where", "Type", "b"),
        ("where", "Team", "c"),
        ("exclude", "Status", text),
    ]


def test_the_rest_of_a_message_stays():
    advice = "The file's 'kind=x' is odd. Give dayfirst=False, end=DATE or sheet=2."
    assert as_flags(advice) == (
        "The file's 'kind=x' is odd. Give --monthfirst, --end DATE or --sheet 2."
    )
