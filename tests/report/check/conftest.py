import pandas as pd
import pytest

from sksrgm.io import read_bugs
from sksrgm.report import check_release

END = "2024-06-30"
COLUMNS = ["Key", "Created", "Resolved", "Status", "Priority", "Affects Version/s", "Summary"]


def day(days_ago):
    return "" if days_ago is None else str((pd.Timestamp(END) - pd.Timedelta(days=days_ago)).date())


@pytest.fixture
def bug():
    """A row of an export, with its dates as days before the end."""

    def bug(key, found, closed=None, priority="Major", version="3.2", status=None, title="Fault"):
        status = status or ("Open" if closed is None else "Closed")
        return [key, day(found), day(closed), status, priority, version, title]

    return bug


@pytest.fixture
def export(bug):
    """An export with some rows, beside a minor bug of 3.2 on each of 40 days, fixed that day."""

    def export(*rows):
        steady = [bug(f"M-{ago}", ago, ago, "Minor") for ago in range(40)]
        return pd.DataFrame([*steady, *rows], columns=COLUMNS)

    return export


@pytest.fixture
def check(export):
    def check(rows, *criteria, on="today", trust_log=False, read=None, **config):
        bugs = read_bugs(export(*rows), **{"end": END} | (read or {}))
        return check_release(bugs, {**config, "criteria": criteria}, on=on, trust_log=trust_log)

    return check
