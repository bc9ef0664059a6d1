"""A check's findings under the keys of its JSON."""

from __future__ import annotations

import datetime
from dataclasses import asdict
from typing import Any

from sksrgm.report._check._document import Document
from sksrgm.report._check._findings import DAYS_AFTER_SHIPPING, Findings, Prospect, Standing
from sksrgm.report._check._sections import Word
from sksrgm.report._formats import SCHEMA_VERSION, jsonable


def record_of(found: Findings, document: Document, word: Word) -> dict[str, Any]:
    """Return plain values, with None for any that is not known."""
    ship_day = found.ship_day
    after = ship_day and {"days": DAYS_AFTER_SHIPPING, **ship_day.after_shipping._asdict()}
    return jsonable({
        "schema_version": SCHEMA_VERSION,
        "passed": found.verdict == "pass",
        "verdict": found.verdict,
        "reason": document["reason"],
        "on": found.on,
        "release": found.config.release,
        "matched": found.reading.matched_names,
        "ship": _iso(found.config.ship),
        "end": _iso(found.end),
        "cautions": [word(caution) for caution in found.cautions],
        "min_chance": found.config.min_chance,
        "probability_at_ship": ship_day and ship_day.probability,
        "first_likely_date": ship_day and _iso(ship_day.first_likely_day),
        "criteria": list(map(_criterion, found.standings, found.prospects)),
        "earlier": [asdict(one) | {"shipped": _iso(one.shipped)} for one in found.earlier],
        "after_shipping": after,
    })  # fmt: skip


def _criterion(standing: Standing, prospect: Prospect | None) -> dict[str, Any]:
    criterion = standing.criterion
    return {
        "name": criterion.name,
        "kind": criterion.kind,
        "limit": criterion.limit,
        "days": criterion.days,
        "warn": criterion.warn,
        "value": standing.value,
        "unsure": standing.unsure,
        "probability": standing.chance,
        "verdict": standing.verdict,
        "keys": [bug.key for bug in standing.bugs],
        "waived": standing.waived,
        "ignored": standing.ignored,
        "week_ago": standing.week_ago,
        "probability_at_ship": prospect and prospect.probability,
        "at_ship": prospect and prospect.at_ship._asdict(),
    }


def _iso(date: datetime.date | None) -> str | None:
    return None if date is None else date.isoformat()
