"""Files as users of SFRAT, C-SFRAT and CASRE have them, read where they lie."""

import pandas as pd
import pytest
from support import outside_file

from sksrgm.io import read_failures

WORKBOOK = "../sources/example_failure_data_sets.xlsx"


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("model_data.csv", {}, ("times", 136, 88682)),
        ("model_data_DATA2.csv", {}, ("counts", 136, 88682)),
        ("ds1.csv", {}, ("counts", 54, 17)),
        ("covariate_data.xlsx", {"sheet": "DS1"}, ("counts", 54, 17)),
        ("covariate_data.xlsx", {"sheet": "DS2"}, ("counts", 38, 14)),
        ("ds2_no_headers.csv", {"kind": "counts"}, ("counts", 38, 14)),
        ("S1.DAT", {}, ("times", 136, 88682)),
        ("J1.DAT", {}, ("counts", 133, 62)),
    ],
)
def test_files(name, options, expected):
    data = read_failures(outside_file(f"../files/{name}"), **options)
    assert (data.kind, data.y[-1], data.t[-1]) == expected


def test_every_sheet_of_the_sfrat_workbook():
    path = outside_file(WORKBOOK)
    flaws = {"SS3": "disagrees.*factor of 1000", "DATA13": "time runs backwards"}
    sheets = pd.read_excel(path, sheet_name=None)
    assert len(sheets) == 33
    for name, sheet in sheets.items():
        if name in flaws:
            with pytest.raises(ValueError, match=flaws[name]):
                read_failures(path, sheet=name)
            continue
        data = read_failures(path, sheet=name)
        kind, t, y = ("times", "FT", "FN") if "FT" in sheet else ("counts", "T", "CFC")
        assert (data.kind, list(data.t), list(data.y)) == (kind, list(sheet[t]), list(sheet[y]))
