"""Messages and doubts are typed values, which are worded last."""

import dataclasses
import pickle
import re

import pytest

from sksrgm._data import doubts_of, export_of, with_doubts, with_export
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option, OptionError, Placeholder
from sksrgm.io import FailureData


@pytest.mark.parametrize(
    ("option", "python", "shell"),
    [
        (Option("trust_log", True), "trust_log=True", "--trust-log"),
        (Option("min_chance", 0.8), "min_chance=0.8", "--min-chance 0.8"),
        (Option("max_open", 0), "max_open=0", "--max-open 0"),
        (Option("horizon"), "horizon", "--horizon"),
        (Option("end", Placeholder("DATE")), "end=DATE", "--end DATE"),
        (Option("start", -1), "start=-1", "--start=-1"),
        (Option("dayfirst", False), "dayfirst=False", "--monthfirst"),
        (Option("decimal", ","), "decimal=','", '--decimal ","'),
        (Option("closed_statuses", ["A", "B"]), "closed_statuses=['A', 'B']", '--closed "A,B"'),
        (Option("exclude", {"R": "Won't"}), """exclude={'R': "Won't"}""", '--where "R!=Won\'t"'),
    ],
)
def test_wordings(option, python, shell):
    error = OptionError("The cell 'kind=x' is odd. ", Message("Give ", option), ".")
    assert str(error) == f"The cell 'kind=x' is odd. Give {python}."
    for copy in (error, pickle.loads(pickle.dumps(error))):
        assert copy.message.for_shell() == f"The cell 'kind=x' is odd. Give {shell}."


def test_doubts_do_not_hang_on_the_text_of_the_cautions():
    cure = Message("Give ", Option("closed_statuses", ["Shipped"]), ".")
    doubt = Doubt(DoubtKind.UNSURE_BUGS, "1 bug is odd", Message("Odd. ", cure), cure, ("A-1",), 1)
    data = with_export(with_doubts(FailureData([1], [2]), [doubt]), FailureData([1, 2], [2, 9]))
    assert data.cautions == ("Odd. Give closed_statuses=['Shipped'].",)
    written = pickle.dumps(data, protocol=2)
    assert re.findall(rb"c(sksrgm[\w.]*)\n", written) == [b"sksrgm.io"]
    prefixed = dataclasses.replace(data, cautions=(f"v3: {data.cautions[0]}",))
    for copy in (pickle.loads(written), prefixed, dataclasses.replace(data, cautions=())):
        (kept,) = doubts_of(copy)
        assert (kept.kind, kept.keys, kept.may_be_open) == (DoubtKind.UNSURE_BUGS, ("A-1",), 1)
        assert kept.cure.for_shell() == "Give --closed Shipped."
        assert export_of(copy).y.tolist() == [2, 9]


def test_the_cautions_of_a_log_built_by_hand_are_its_doubts():
    (doubt,) = doubts_of(FailureData([1], [2], cautions=("Mine.",)))
    assert (doubt.kind, str(doubt.message), bool(doubt.cure)) == (DoubtKind.OTHER, "Mine.", False)


def test_the_doubts_of_a_log_stored_in_format_1_are_kept():
    state = vars(FailureData([1], [2], cautions=("Fetch them.", "Mine."))).copy()
    del state["_export"]
    state |= {"_format": 1, "_doubts": {"Fetch them.": ("incomplete export", "pages are missing")}}
    data = FailureData.__new__(FailureData)
    data.__setstate__(state)
    assert [(x.kind, x.cause, str(x.message)) for x in doubts_of(data)] == [
        (DoubtKind.INCOMPLETE_EXPORT, "pages are missing", "Fetch them."),
        (DoubtKind.OTHER, "Mine.", "Mine."),
    ]
    assert export_of(data) is None
