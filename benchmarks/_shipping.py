"""The cases of the shipping protocol, in plain pandas. Which count depends on the past alone.

A release's bugs are those that name it as affected. A case stands 8, 4 or 0 weeks before its ship
day, at the end of that day, and shows only what was known then.
"""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

DAY = pd.Timedelta(days=1)
WEEKS_BEFORE = (8, 4, 0)
DAYS_AFTER = 91
FEWEST_BUGS = 20
SEVERE = ("Blocker", "Critical")
PRODUCTS = {
    **dict.fromkeys(["hadoop", "hdfs", "mapreduce", "yarn"], "Hadoop"),
    "hive": "Hive",
    "timob": "Titanium",
}


def tracker_path(name):
    """Return a file of the folder `trackers` beside SKSRGM_DATA."""
    return Path(os.environ["SKSRGM_DATA"]).resolve().parent / "trackers" / f"{name}.csv"


@cache
def tracker_bugs(tracker):
    """Return a row per bug: key, found, closed, priority, affects and fixes."""
    table = pd.read_csv(tracker_path(tracker), dtype=str)
    table.columns = ["key", "found", "closed", "priority", "affects", "fixes"]
    return table.assign(
        found=pd.to_datetime(table["found"]), closed=pd.to_datetime(table["closed"])
    )


@cache
def ship_days(tracker):
    """Return each release's ship day, oldest first."""
    table = pd.read_csv(tracker_path("shipped"), dtype=str).query("project == @tracker")
    return pd.to_datetime(table.set_index("release")["shipped"]).sort_values(kind="stable")


@cache
def release_bugs(tracker, release):
    """Return all the bugs that ever named the release as affected."""
    bugs = tracker_bugs(tracker)
    return bugs[(";" + bugs["affects"] + ";").str.contains(f";{release};", regex=False, na=False)]


def known_on(bugs, day):
    """Return the bugs as they stood at the end of a day: none filed or closed later."""
    filed = bugs[bugs["found"] <= day]
    return filed.assign(closed=filed["closed"].where(filed["closed"] <= day))


def found_between(bugs, after, until):
    """Return how many bugs were filed after one day, up to and including another."""
    return int(((bugs["found"] > after) & (bugs["found"] <= until)).sum())


def criteria_on(bugs, day):
    """Return the values of the protocol's three criteria at the end of a day."""
    known = known_on(bugs, day)
    is_open, is_severe = known["closed"].isna(), known["priority"].isin(SEVERE)
    return {
        "open": int(is_open.sum()),
        "open severe": int((is_open & is_severe).sum()),
        "new severe": found_between(known[is_severe], day - 14 * DAY, day),
    }


def daily_log(bugs, today):
    """Return the start of a log's first day, and the running total on each day up to today.

    It starts with the first 28 days that hold 5 reports, or else with the first report.
    """
    found = np.sort(bugs["found"][bugs["found"] <= today].to_numpy("datetime64[D]"))
    if not len(found):
        return today, np.zeros(1)
    opens_busy_month = found[4:] - found[:-4] < np.timedelta64(28, "D")
    start = found[opens_busy_month.argmax() if opens_busy_month.any() else 0]
    days = np.arange(start, today.to_datetime64().astype("datetime64[D]") + 1)
    return pd.Timestamp(start), found[found >= start].searchsorted(days, side="right").astype(float)


@dataclass(frozen=True)
class Case:
    """One release, seen so many weeks before its ship day."""

    tracker: str
    release: str
    weeks_before: int

    @property
    def product(self):
        """What to leave out when tuning: Hadoop's four trackers are one product."""
        return PRODUCTS[self.tracker]

    @property
    def ship(self):
        """The ship day."""
        return ship_days(self.tracker)[self.release]

    @property
    def today(self):
        """The last day that is known."""
        return self.ship - 7 * self.weeks_before * DAY

    @property
    def bugs(self):
        """All of the release's bugs, later ones too. `known_on` hides those."""
        return release_bugs(self.tracker, self.release)

    @property
    def earlier(self):
        """The ship days of the releases that had shipped by today, oldest first."""
        days = ship_days(self.tracker)
        return days[(days <= self.today) & (days < self.ship)]

    @property
    def last_release(self):
        """The last earlier release that had enough bugs on its ship day, or None."""
        for release, day in self.earlier[::-1].items():
            if (release_bugs(self.tracker, release)["found"] <= day).sum() >= FEWEST_BUGS:
                return release
        return None

    @property
    def limits(self):
        """The criteria's limits: what that release had on its ship day."""
        release = self.last_release
        return criteria_on(release_bugs(self.tracker, release), self.earlier[release])


def cases(weeks_before=WEEKS_BEFORE, too_few_bugs=False):
    """Return the cases of all trackers, or those that the protocol skips for `too_few_bugs`."""
    candidates = (
        Case(tracker, release, weeks)
        for tracker in PRODUCTS
        for release in ship_days(tracker).index
        for weeks in weeks_before
    )
    return [
        case
        for case in candidates
        if ((case.bugs["found"] <= case.today).sum() < FEWEST_BUGS) == too_few_bugs
        and case.last_release is not None
        and case.ship + DAYS_AFTER * DAY <= tracker_bugs(case.tracker)["found"].max()
    ]
