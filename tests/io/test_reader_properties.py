"""Whatever a file holds, the reader returns a sound log or raises ValueError."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sksrgm.io import read_failures

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=250)

HEADINGS = st.sampled_from(
    ["T", "FC", "CFC", "FN", "IF", "FT", "IT", "time", "fault", "indicator", "Date", "Created",
     "Bugs", "Type", "Labels", "", "x", "1"]
)  # fmt: skip
ODD = st.sampled_from(
    ["", " ", "0", "-1", "1e999", "1,5", "1.500", "nan", "Total", '"', "#", "01/02/03",
     "0001-01-01", "9999-12-31", "2024-W53", "May 2024", "45000", "\u00b2", "\u0663"]
) | st.text(max_size=5)  # fmt: skip
COLUMNS = st.sampled_from(
    [lambda i: i, lambda i: i + 1, lambda i: 7 * i % 3, lambda i: 1, lambda i: f"{i}.5",
     lambda i: f"2024-01-{20 - i}", lambda i: f"2024-01-{1 + 7 * (i % 4)}",
     lambda i: f"2024-{i + 1:02}", lambda i: "Bug"]
)  # fmt: skip
OPTIONS = st.sampled_from(
    [{}, {}, {}, {"period": "week"}, {"start": 1}, {"end": 3}, {"end": "2024-01-17"},
     {"start": "2024-01-16"}, {"time_column": 1}, {"failures_column": 2}, {"where": {"1": "1"}},
     *({"kind": kind} for kind in ("counts", "cumulative", "lengths", "times", "gaps", "bugs"))]
)  # fmt: skip


@st.composite
def tables(draw):
    columns = draw(st.lists(st.tuples(HEADINGS, COLUMNS), min_size=1, max_size=4))
    rows = [[heading for heading, _ in columns]]
    rows += [[str(cell(i)) for _, cell in columns] for i in range(draw(st.integers(0, 7)))]
    for cell in draw(st.lists(ODD, max_size=2)):
        draw(st.sampled_from(rows))[draw(st.integers(0, len(columns) - 1))] = cell
    text = "\n".join(map(draw(st.sampled_from(",;\t ")).join, rows[draw(st.integers(0, 4)) // 4 :]))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16"])), "replace")


@seeded
@given(content=tables() | tables() | st.binary(max_size=40), options=OPTIONS)
def test_a_sound_log_or_a_value_error(content, options):
    try:
        data = read_failures(io.BytesIO(content), **options)
    except ValueError as error:
        # A ValueError from inside NumPy or pandas would not tell the user what to do.
        assert str(error).endswith("."), error
        assert "\n" not in str(error)
    else:
        assert len(data.t) > 0
        assert np.isfinite([data.t, data.y]).all()
        assert (np.diff([data.t, data.y], prepend=0) >= 0).all()


@settings(seeded, max_examples=80)
@given(days=st.lists(st.integers(0, 200), min_size=1, max_size=30), weekly=st.booleans())
def test_every_bug_is_counted_in_its_period(days, weekly):
    dates = np.datetime64("2023-12-01") + np.array(days, dtype="timedelta64[D]")
    text = "Key,Created\n" + "".join(f"A,{date}\n" for date in dates)
    data = read_failures(io.StringIO(text), period="week" if weekly else "day")
    periods = (np.array(days) - min(days)) // (7 if weekly else 1)
    assert data.y.tolist() == np.bincount(periods).cumsum().tolist()
