"""Tables with more around them, and workbooks that hold more than values."""

import io
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from sksrgm.io import read_failures

COUNTS, LOG = [9, 4, 6, 2, 1], [9, 13, 19, 21, 22]
ROWS = list(enumerate(COUNTS, 1))


def lines(pattern):
    return "".join(pattern.format(*row) + "\n" for row in ROWS)


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def read(book, **options):
    file = io.BytesIO()
    book.save(file)
    file.seek(0)
    return read_failures(file, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Week,Failures,,Notes\n1,9,,a new build\n2,4,,\n3,6,,7\n4,2,,\n5,1,,\n",
        "Week,1,2,3,4,5\nFailures,9,4,6,2,1\n",
        "Week  Failures\n----  --------\n" + lines("{}     {}"),
        "Time,Failures\n(weeks),(count)\n" + lines("{},{}"),
        "Test,New\nweek,failures\n" + lines("{},{}"),
        "# Results\n\n```csv\nWeek,Failures\n" + lines("{},{}") + "```\n\nThat is all.\n",
        "| Week | Failures |\n|---|---|\n" + lines("| {} | {} |"),
        "Week,Failures,Week,Failures\n1,9,4,2\n2,4,5,1\n3,6,,\n",
        "Time,Failures\n" + lines("{} h,{}"),
        "Week,Failures\n" + lines("{},{}").translate({48 + d: 0xFF10 + d for d in range(10)}),
        "Failures per week\n" + lines("{1}"),
    ],
    ids=[
        "notes beside",
        "across",
        "a rule",
        "units",
        "two lines",
        "fenced",
        "Markdown",
        "folded",
        "units in cells",
        "full width",
        "no time",
    ],
)
def test_the_table_is_found(text):
    data = read_failures(io.StringIO(text))
    assert (data.t.tolist(), data.y.tolist(), data.cautions) == ([1, 2, 3, 4, 5], LOG, ())


def test_a_running_total_under_the_heading_of_counts():
    text = "T,FC\n" + "".join(f"{t},{100 - 100 // 2**t + t}\n" for t in range(1, 13))
    with pytest.raises(ValueError, match=r"kind='cumulative' \(112 failures"):
        read_failures(io.StringIO(text))


def test_sheets_that_hold_no_log_are_passed_over():
    book = workbook([("Week", "Failures"), *ROWS])
    book.create_sheet("Read me", 0).append(["Fill in the next sheet every Friday."])
    lookup = book.create_sheet("Lookup")
    for row in [("Week", "Failures"), (1, 50), (2, 20), (3, 30)]:
        lookup.append(row)
    lookup.sheet_state = "veryHidden"
    assert read(book).y.tolist() == LOG


def test_formulas_that_were_never_calculated():
    book = workbook([("Week", "Failures"), *((week, f"={count}+0") for week, count in ROWS)])
    with pytest.raises(ValueError, match="formula"):
        read(book)


def test_a_merged_cell_stands_for_all_its_rows():
    days = [datetime(2021, 3, 1), None, datetime(2021, 3, 3)]
    book = workbook([("Created", "Key"), *((day, f"A-{n}") for n, day in enumerate(days))])
    book.active.merge_cells("A2:A3")
    assert read(book).y.tolist() == [2, 2, 3]


def test_hidden_rows_are_counted_and_pointed_out():
    book = workbook([("Week", "Failures"), *ROWS])
    book.active.auto_filter.ref = "A1:B6"
    book.active.row_dimensions[3].hidden = True
    with pytest.warns(UserWarning, match="hid"):
        assert read(book).y.tolist() == LOG


def test_dates_counted_from_1904():
    book = workbook([("Created",), *((datetime(2021, 3, day),) for day in (1, 1, 3))])
    book.epoch = MAC_EPOCH
    assert read(book).origin == datetime(2021, 3, 1)


def test_durations_past_a_day():
    book = workbook([("Failure time",), *((timedelta(hours=h),) for h in (2, 9, 30, 75))])
    data = read(book)
    assert (data.t.tolist(), data.unit) == ([2, 9, 30, 75], "hour")
