"""A first file of criteria, written from an export's own words."""

from __future__ import annotations

import datetime
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sksrgm._printable import one_line
from sksrgm.io import (
    BugTable,
    columns_for,
    planned_dates,
    severity_order,
    severity_scale,
    ship_dates,
    tells_states,
    values_of,
)
from sksrgm.report._check._config import DEFAULT_MIN_CHANCE, as_conditions
from sksrgm.report._check._history import History
from sksrgm.report._check._releases import VersionIndex
from sksrgm.report._check._versions import Version, release_dates, release_of
from sksrgm.report._formats import wrapped

_MOST_VALUES_LISTED = 20
_EXAMPLES_OF_RELEASES = 5
_RECENT_DAYS = 91
_MEANS_BUG = re.compile(r"((type|kind)\W+)?(bug|defect)", re.IGNORECASE)
_MEANS_DUPLICATE = re.compile(r"duplicate", re.IGNORECASE)
_MEANS_SEVERE = re.compile(
    r"(?<!non)(?<!not)(^|\W)(block(er|ing)|critical|urgent|show-?stopper|[ps]0"
    r"|(sev(erity)?|priority)\W*[01])\b",
    re.IGNORECASE,
)
# The first two levels of a scale are taken as severe, if it has at least this many.
_LEVELS_FOR_TWO = 4


class Starter(NamedTuple):
    """The file's text, and what the user should do next."""

    text: str
    advice: str


def starter_config(
    bugs: BugTable,
    read: Mapping[str, Any],
    release: str | None,
    ship: datetime.date | None,
) -> Starter:
    """Return a commented file. `read`, `release` and `ship` are what the user gave.

    A release that is only our guess stays in a comment: judging all bugs cannot pass wrongly.
    """
    history = History(bugs)
    index = VersionIndex(history.bugs)
    if release is not None:
        index.named_release(release)
    like = Version.of(release or "0.0")
    carried = {name: day.date() for name, day in ship_dates(bugs).items()}
    shipped = release_dates({n: day for n, day in carried.items() if day <= history.end}, {}, like)
    candidates = _releases_by_activity(history, index)
    # The busiest release that has not shipped, or else the busiest of all.
    current = release or min(candidates, key=shipped.__contains__, default=None)
    parts = [
        _comment("Exit criteria for sksrgm check. A line that starts with # does nothing."),
        [
            *_release_lines(index, candidates, current, is_given=release is not None),
            *_ship_lines(bugs, current, ship, history.end),
        ],
        _filter_lines(history.bugs),
        _read_lines(read),
        _shipped_lines(shipped, candidates, current) if current else [],
        *_criteria_lines(history.bugs),
    ]
    advice = "Put in your own limits."
    if release is None and index.names:
        advice = "It judges all bugs until you set release in it. Put in your own limits too."
    if index.names and not shipped:
        advice += (
            " The export carries no ship dates: add those of earlier releases under [shipped], "
            "and the forecast will learn from them."
        )
    return Starter("\n\n".join("\n".join(lines) for lines in parts if lines) + "\n", advice)


def _comment(text: str) -> list[str]:
    return wrapped(one_line(text), "# ").splitlines()


def _toml(value: Any) -> str:
    """Return a value as TOML, whose strings, numbers and lists are written like JSON's."""
    if isinstance(value, datetime.date):
        return value.isoformat()
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def _some(values: Iterable[str]) -> str:
    values = list(values)
    more = len(values) - _MOST_VALUES_LISTED
    return ", ".join(values[:_MOST_VALUES_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def _counts(bugs: BugTable, column: str) -> Counter[str]:
    return Counter(value for values in values_of(bugs, column) for value in values)


def _releases_by_activity(history: History, index: VersionIndex) -> list[str]:
    """Return the releases as major.minor, first the one with the most recent bugs."""
    is_recent = history.found > history.found.max(initial=-1e9) - _RECENT_DAYS
    recent: Counter[str] = Counter()
    for name in reversed(index.names):
        recent[release_of(name, 2)] += int(is_recent[index.rows[name]].sum())
    return [name for name, _ in recent.most_common()]


def _release_lines(
    index: VersionIndex, releases: Sequence[str], current: str | None, is_given: bool
) -> list[str]:
    if current is None:
        return []
    lines = _comment(
        "The release to judge; without it, all bugs count. These are under "
        f"{' or '.join(index.columns)}, the busiest first: {_some(releases)}."
    )
    return [*lines, f"{'' if is_given else '# '}release = {_toml(current)}"]


def _ship_lines(
    bugs: BugTable, current: str | None, ship: datetime.date | None, end: datetime.date
) -> list[str]:
    planned = [
        day.date()
        for name, day in planned_dates(bugs).items()
        if current and Version.of(current).includes(Version.of(name)) and day.date() >= end
    ]
    day = ship or min(planned, default=end + datetime.timedelta(weeks=4))
    lines = _comment("The planned ship day. With it, the check gives the chances for that day.")
    return [*lines, f"{'' if ship else '# '}ship = {day}", f"min_chance = {DEFAULT_MIN_CHANCE}"]


def _filter_lines(bugs: BugTable) -> list[str]:
    conditions: list[str] = []
    suggested: list[str] = []
    for field, pattern, sign, chosen in (
        ("type", _MEANS_BUG, "=", conditions),
        ("resolution", _MEANS_DUPLICATE, "!=", conditions),
        # Not every bug is labelled as one, so this filter is the team's to choose.
        ("labels", _MEANS_BUG, "=", suggested),
    ):
        for column in columns_for(bugs, field)[:1]:
            values = sorted(filter(pattern.fullmatch, _counts(bugs, column)))
            chosen += [f"{column}{sign}{value}" for value in values]
    lines = _comment(
        "The rows that are bugs: COLUMN=VALUE keeps rows, and COLUMN!=VALUE drops them."
    )
    if conditions:
        lines.append(f"where = {_toml(conditions)}")
    else:
        lines.append(f"# where = {_toml(suggested or ['Issue Type=Bug'])}")
    lines += _comment(
        "An open bug with no version, or no value in a column that is selected by, counts against "
        "a pass. To leave such bugs out:"
    )
    return [*lines, '# blank = "ignore"']


def _read_lines(read: Mapping[str, Any]) -> list[str]:
    lines = [*_comment("How to read the export."), "[read]"]
    options = dict(read)
    conditions = as_conditions(options.pop("where", {}), options.pop("exclude", {}))
    if conditions:
        options["where"] = conditions
    lines += [f"{key} = {_toml(value)}" for key, value in options.items()]
    if "closed_statuses" not in read:
        lines.append('# closed_statuses = ["Shipped"]')
    return lines


def _shipped_lines(
    shipped: Mapping[str, datetime.date], releases: Sequence[str], current: str
) -> list[str]:
    if shipped:
        lines = _comment("When earlier releases shipped. These dates are the export's own.")
        return [*lines, "[shipped]", *(f"{_toml(name)} = {day}" for name, day in shipped.items())]
    lines = _comment(
        "When earlier releases shipped. The export does not say, so add a line for each, with its "
        "date from your tracker's page of releases or from your tags."
    )
    numbers = {name: Version.of(name).numbers for name in releases}
    lower = [name for name in releases if numbers[name] < Version.of(current).numbers]
    last_few = sorted(lower, key=numbers.__getitem__)[-_EXAMPLES_OF_RELEASES:]
    examples = [f"# {_toml(name)} = YYYY-MM-DD" for name in last_few or ["NAME"]]
    return [*lines, "[shipped]", *examples]


def _severe_values(bugs: BugTable) -> tuple[list[str], list[str]]:
    """Return a comment on the export's values of severity, and conditions for the severe bugs."""
    comment = []
    for column in (*columns_for(bugs, "severity"), *columns_for(bugs, "priority")):
        values = sorted(_counts(bugs, column))
        if order := severity_order(values, column):
            # The scale has the levels that no bug has reached yet, too.
            levels = severity_scale(values, column) or order
            severe = levels[: 2 if len(levels) >= _LEVELS_FOR_TWO else 1]
            comment = _comment(f"{column} has these values, worst first: {_some(order)}.")
            return comment, [f"{column}={value}" for value in severe]
        if values:
            comment += _comment(f"{column} has these values: {_some(values)}.")
    for column in columns_for(bugs, "labels"):
        if values := [value for value, _ in _counts(bugs, column).most_common()]:
            comment += _comment(f"{column} has these values: {_some(values)}.")
        if severe := sorted(filter(_MEANS_SEVERE.search, values)):
            return comment, [f"{column}={value}" for value in severe]
    return comment, []


def _criteria_lines(bugs: BugTable) -> list[list[str]]:
    comment, severe = _severe_values(bugs)
    which = "severe bugs" if severe else "bugs"
    where = f"where = {_toml(severe)}" if severe else '# where = ["COLUMN=VALUE"]'
    none_open = ["[[criteria]]", f'name = "No open {which}"', where, "max_open = 0"]
    none_open.append('# waived = ["KEY"]  # Bugs that you agreed to ship with.')
    few_new = ["[[criteria]]", f'name = "Few new {which}"', where, "max_new = 2", "days = 14"]
    rate = ["[[criteria]]", 'name = "The rate is down"', "max_rate = 1.0  # New bugs per day."]
    rate.append("warn = true  # Shown, but decides nothing.")
    if tells_states(bugs):
        return [[*comment, *none_open], few_new, rate]
    cannot = _comment("The export does not tell which bugs are open, so max_open cannot be used.")
    return [[*comment, *cannot, *few_new], rate]
