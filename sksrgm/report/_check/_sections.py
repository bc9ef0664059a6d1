"""Putting a check's findings into a document: its tables, sections and test cases."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from sksrgm._messages import Message
from sksrgm.report._check import _sentences as say
from sksrgm.report._check._document import Case, Cells, Document, Outcome, Section
from sksrgm.report._check._findings import (
    DAYS_AFTER_SHIPPING,
    RECENT_DAYS,
    Findings,
    Prospect,
    Standing,
)
from sksrgm.report._wording import counted, listed, percent

# Turns a message into text, for Python or for a shell.
Word: TypeAlias = Callable[[Message], str]
Blocks: TypeAlias = list[str | Cells]

_MOST_BUGS = 10
_MOST_RELEASES = 4
_MOST_NAMES = 8
_LONGEST_TITLE = 72
_OUTCOMES: dict[str, Outcome] = {"pass": "passed", "fail": "failure", "unsure": "error"}


def document_of(found: Findings, word: Word) -> Document:
    """Return the whole check in words."""
    sections = {
        "criteria": Section(title="Criteria", blocks=_criteria(found, word)),
        "bugs": Section(title="Bugs in the way", blocks=_bugs_in_the_way(found)),
        "earlier": Section(title="Earlier releases", blocks=_earlier(found)),
        "reading": Section(title="How the file was read", blocks=_reading(found, word)),
    }
    return Document(
        title=say.title(found),
        verdict=found.verdict,
        headline=say.headline(found),
        reason=word(say.reason(found)),
        outlook=" ".join(filter(None, [say.outlook(found), _about_cautions(found)])),
        sections={name: section for name, section in sections.items() if section["blocks"]},
        cases=_cases(found, word),
    )


def _about_cautions(found: Findings) -> str:
    return f"Please read {counted(len(found.cautions), 'caution')} below." if found.cautions else ""


def _table(columns: dict[str, list[str]], numeric: set[str]) -> Cells:
    """Return the columns in which some cell says something."""
    kept = {name: cells for name, cells in columns.items() if set(cells) - {"", "-"}}
    rows = [list(row) for row in zip(*kept.values(), strict=True)]
    return Cells(headings=list(kept), rows=rows, numeric=[name in numeric for name in kept])


def _criteria(found: Findings, word: Word) -> Blocks:
    standings, pairs = found.standings, list(zip(found.standings, found.prospects, strict=True))
    columns = {
        "Criterion": [s.criterion.name for s in standings],
        "Verdict": [s.verdict + (" (advisory)" if s.criterion.warn else "") for s in standings],
        "Limit": [say.limit_of(s.criterion) for s in standings],
        "Today": [say.amount(s.criterion, s.value) for s in standings],
        "Unsure": [f"{s.unsure:,}" if s.unsure else "-" for s in standings],
        "Week ago": [say.amount(s.criterion, s.week_ago) for s in standings],
        "Ship day": [say.spread(p.at_ship, s.criterion) if p else "-" for s, p in pairs],
        "Chance": [percent(p.probability) if p else "-" for _, p in pairs],
    }
    blocks: Blocks = [_table(columns, {"Today", "Unsure", "Week ago", "Ship day", "Chance"})]
    if any(found.prospects):
        legend = "Ship day is the median, with a 90% interval. Chance is that the limit holds then."
        if any(prospect and prospect.pace for prospect in found.prospects):
            legend += f" Your pace below is the average of the last {RECENT_DAYS} days."
        blocks.append(legend)
    for standing, prospect in pairs:
        notes = _notes(standing, prospect, found)
        # The reason has explained those that are in the way.
        if standing.unsure and standing not in found.held_by_unsure_bugs:
            notes.append(word(say.why_unsure(standing)))
        if notes:
            blocks.append(f"{standing.criterion.name}: {' '.join(notes)}")
    return blocks


def _notes(standing: Standing, prospect: Prospect | None, found: Findings) -> list[str]:
    notes = []
    if prospect and prospect.pace:
        notes.append(say.what_it_takes(standing.criterion, prospect.pace, found))
    if standing.chance is not None and standing.criterion.warn and standing.verdict == "fail":
        notes.append(f"It fails today ({say.measure(standing, found)}).")
    return [*notes, *say.left_out(standing)]


def _bugs_in_the_way(found: Findings) -> Blocks:
    blocks: Blocks = []
    for standing in found.standings:
        if standing.verdict == "pass" or not standing.bugs:
            continue
        bugs, total = standing.bugs[:_MOST_BUGS], len(standing.bugs)
        columns = {
            "Key": [bug.key for bug in bugs],
            "Age in days": [f"{bug.age:,}" for bug in bugs],
            "Severity": [_shortened(bug.severity) for bug in bugs],
            "Counts": ["unsure" if bug.is_unsure else "" for bug in bugs],
            "Title": [_shortened(bug.title) for bug in bugs],
        }
        cut = f", of which {total - len(bugs):,} are not shown" if total > len(bugs) else ""
        blocks.append(f"{standing.criterion.name}: {counted(total, 'bug')}{cut}.")
        blocks.append(_table(columns, {"Age in days"}))
    return blocks


def _shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_TITLE else f"{line[: _LONGEST_TITLE - 3]}..."


def _earlier(found: Findings) -> Blocks:
    """Return a column for each of the last releases, the latest first."""
    releases = found.earlier[: -_MOST_RELEASES - 1 : -1]
    if not releases:
        return []
    criteria, left = [s.criterion for s in found.standings], found.days_left
    rows = [["Shipped", "", *(str(release.shipped) for release in releases)]]
    for k, criterion in enumerate(criteria):
        row = [criterion.name, say.amount(criterion, found.standings[k].value)]
        for release in releases:
            values = [release.values[k]] if left > 0 and release.values else []
            values.append(release.values_at_ship[k])
            row.append(", then ".join(say.amount(criterion, value) for value in values))
        rows.append(row)
    after = ["-" if r.after_shipping is None else f"{r.after_shipping:,}" for r in releases]
    rows.append([f"Bugs in the next {DAYS_AFTER_SHIPPING} days", "", *after])
    headings = ["Release", "Today", *(release.release for release in releases)]
    table = Cells(headings=headings, rows=rows, numeric=[False] + [True] * (len(headings) - 1))
    legend = ["Each cell is the value on that release's ship day."]
    if left > 0:
        legend = [
            f"The first value is {counted(left, 'day')} before shipping, the second on the day."
        ]
    if any(criterion.kind == "rate" for criterion in criteria):
        legend.append(f"An earlier rate is the average of {RECENT_DAYS} days.")
    if older := len(found.earlier) - len(releases):
        legend.append(f"The JSON output has {counted(older, 'older release')} too.")
    return [table, " ".join(legend)]


def _reading(found: Findings, word: Word) -> Blocks:
    reading = found.reading
    blocks: Blocks = [f"Caution: {word(caution)}" for caution in found.cautions]
    said = [f"{reading.name or 'The export'} has {counted(reading.bugs, 'bug')} up to {found.end}."]
    if reading.newest:
        said.append(f"The newest is from {reading.newest}.")
    if reading.matched_names:
        said.append(
            f"The release has {reading.release_bugs:,}, which name {_some(reading.matched_names)} "
            f"under {' or '.join(reading.release_columns)}."
        )
    elif reading.release_bugs < reading.bugs:
        said.append(f"The filter keeps {reading.release_bugs:,}.")
    if reading.releases_without_bugs:
        said.append(
            f"No bug names {_some(reading.releases_without_bugs)}, which we therefore leave out."
        )
    return [*blocks, " ".join([*said, word(reading.notes)]).strip()]


def _some(names: tuple[str, ...]) -> str:
    more = [f"{len(names) - _MOST_NAMES:,} more"] if len(names) > _MOST_NAMES else []
    return listed([*names[:_MOST_NAMES], *more])


def _cases(found: Findings, word: Word) -> list[Case]:
    """Return a case for each criterion. One that is not met fails only if it decides the check."""
    cases = []
    for standing, prospect in zip(found.standings, found.prospects, strict=True):
        outcome, criterion = _OUTCOMES[standing.verdict], standing.criterion
        if outcome != "passed" and (criterion.warn or found.goes_by_chance):
            outcome = "skipped"
        summary = f"Today: {say.measure(standing, found)}."
        doubts = say.why_unsure(standing), say.why_withheld(standing)
        message = word(Message.joined(" ", [summary, *doubts]))
        lines = _notes(standing, prospect, found)
        lines += [
            f"{bug.key} {_shortened(bug.title)}".strip() for bug in standing.bugs[:_MOST_BUGS]
        ]
        if len(standing.bugs) > _MOST_BUGS:
            lines.append(f"and {len(standing.bugs) - _MOST_BUGS:,} more")
        detail = "\n".join([message, *lines])
        cases.append(Case(name=criterion.name, outcome=outcome, message=message, detail=detail))
    if found.goes_by_chance:
        reason, outcome = word(say.reason(found)), _OUTCOMES[found.verdict]
        name = "All criteria together on the ship day"
        cases.append(Case(name=name, outcome=outcome, message=reason, detail=reason))
    return cases
