"""A known log, written in random layouts under headings that may mislead.

The result is the right log or a refusal. A refusal offers the right reading, and each option that
it offers gives the total that it promised.
"""

import ast
import io
import re
from datetime import date, timedelta

import numpy as np
import pytest

from sksrgm.io import read_failures

SEEDS = 80
MONDAY = date(2021, 1, 4)
OPTION = r"(\w+)=('[^']*'|True|False|-?[\d.]+)"
OFFER = re.compile(rf"(?P<options>({OPTION}( with | and )?)+) \((?P<total>[\d,]+) failure")
SPELLINGS = ["%Y-%m-%d", "%d/%b/%y 9:30 AM", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%B %d %Y"]


def periods(rng, pick):
    """Return columns of counts per week, and the log. Any heading may stand over either form."""
    size = rng.integers(10, 40)
    counts = rng.poisson(pick([4, 15, 90]) * np.exp(-np.arange(size) / size))
    counts[0] += 1
    weeks, spelling = np.arange(1, size + 1), pick(SPELLINGS)
    dates = [f"{MONDAY + timedelta(weeks=k):{spelling}}" for k in range(size)]
    clock = pick([("T", weeks), ("Week", weeks), ("Woche", weeks), ("Date", dates)])
    heading = pick(["FC", "CFC", "Failures", "New bugs", "Total defects", "Faults found"])
    columns = [clock, (heading, pick([counts, counts.cumsum()]))]
    others = [("Test hours", rng.integers(5, 80, size)), ("Testers", rng.integers(2, 6, size))]
    return columns + others[: rng.integers(3)], (weeks, counts.cumsum())


def failures(rng, pick):
    """Return columns with a row per failure. Their numbers may be headed as if they were counts."""
    size = rng.integers(10, 60)
    gaps = rng.exponential(np.linspace(20, 90, size)).astype(int) + 1
    numbers = np.arange(1, size + 1)
    heading = pick(["FT", "IF", "Time", "TBF", "Failure time", "Time to failure"])
    columns = [(heading, pick([gaps, gaps.cumsum()]))]
    numbering = (pick(["FN", "No.", "Failure", "Failures", "FC"]), numbers)
    return columns + [numbering] * rng.integers(2), (gaps.cumsum(), numbers)


def bugs(rng, pick):
    """Return the columns of a tracker export, perhaps with pages that overlap."""
    size = rng.integers(20, 80)
    days = np.sort(rng.integers(0, 120, size))
    rows, spelling = np.arange(size)[:: pick([1, -1])], pick(SPELLINGS)
    rows = np.append(rows[:15], rows[15 - pick([0, 0, 4]) :])
    found, changed = (
        [f"{MONDAY + timedelta(int(day)):{spelling}}" for day in x]
        for x in (days[rows], days[rows] + rng.integers(0, 30, size)[rows])
    )
    columns = [
        pick([("Issue key", [f"A-{k}" for k in rows]), ("#", 7 * rows + 100)]),
        (pick(["Created", "Opened", "Erstellt", "Création", "Start date"]), found),
        ("Summary", [f"Item {k}" for k in rows]),
        (pick(["Updated", "Finish date"]), changed),
    ]
    counts = np.bincount(days - days[0])
    return columns, (np.arange(1, len(counts) + 1), counts.cumsum())


def written(columns, rng, pick):
    """Return the columns in any order, with the trimmings that files have."""
    rows = [list(map(str, row)) for row in zip(*([name, *x] for name, x in columns), strict=True)]
    order = rng.permutation(len(columns))
    rows = [[row[k] for k in order] for row in rows]
    trimming = pick(["none", "none", "rule", "note", "across", "header again"])
    if trimming == "rule":
        rows.insert(1, ["----"] * len(columns))
    elif trimming == "note":
        rows = [[*row, "", *(["Mean", "23"] if k == 2 else ["", ""])] for k, row in enumerate(rows)]
    elif trimming == "header again":
        rows.insert(6, rows[0])
    elif trimming == "across" and columns[0][0] in ("T", "Week", "Date"):
        rows = [[name, *map(str, cells)] for name, cells in columns]
    separator = pick([",", ";", "\t", " | "])
    lines = pick([[], [], ["Release 2 test log", ""]]) + [separator.join(row) for row in rows]
    lines = pick([lines, lines, ["The log:", "```", *lines, "```"]])
    return pick(["\n", "\r\n"]).join(lines).encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("log", [periods, failures, bugs])
def test_the_right_log_or_a_refusal_that_leads_to_it(log):
    refused = 0
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)

        def pick(choices, rng=rng):
            return choices[rng.integers(len(choices))]

        columns, truth = log(rng, pick)
        content = written(columns, rng, pick)
        try:
            readings, refusal = [read_failures(io.BytesIO(content))], ""
        except ValueError as error:
            readings, refusal = list(offered(content, str(error))), str(error)
        refused += bool(refusal)
        right = (np.array_equal([x.t, x.y], truth) for x in readings)
        assert any(right), (seed, content[:200], refusal or readings[0].description)
    # Half of the headings mislead, but refusing everything would be no answer.
    assert 0 < refused < 0.7 * SEEDS


def offered(content, refusal):
    for offer in OFFER.finditer(refusal):
        options = {key: ast.literal_eval(x) for key, x in re.findall(OPTION, offer["options"])}
        data = read_failures(io.BytesIO(content), **options)
        assert f"{data.y[-1]:,.0f}" == offer["total"], refusal
        yield data
