"""Findings as plain records: the rows of the groups, and the form in which a report is stored."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any, TypeVar

import pandas as pd

from sksrgm._data import FailureData
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm.models import AutoSRGM
from sksrgm.report._analysis import Outlook
from sksrgm.report._findings import (
    Backlog,
    BeforeSilence,
    Caveats,
    Findings,
    Forecast,
    Goals,
    Group,
    Growth,
    LogFacts,
    PastForecasts,
    Pause,
    Remaining,
    Target,
)
from sksrgm.report._wording import silence_doubt

Record = dict[str, Any]
Part = TypeVar("Part")


def group_frame(groups: list[Group]) -> pd.DataFrame:
    """Return the groups with a column for each of their fields, as in ``forecast.median``."""

    def flat(group: Record) -> Record:
        parts = {name: group.pop(name) or {} for name in ("growth", "forecast")}
        parts |= {f"{target['kind']}_target": target for target in group.pop("targets")}
        for name, part in parts.items():
            group |= {f"{name}.{field}": value for field, value in part.items()}
        return group

    return pd.DataFrame([flat(asdict(group)) for group in groups])


def findings_record(found: Findings) -> Record:
    """Return the findings in a form that names none of our classes."""
    record = asdict(found)
    record["caveats"]["doubts"] = [doubt.record() for doubt in found.caveats.doubts]
    return record


def restore_findings(record: Record, data: FailureData, model: AutoSRGM) -> Findings:
    """Return the findings that `findings_record`, or an earlier release, made a record of."""
    if "goals" not in record:
        record = _with_goals(record)
    if "groups" not in record:
        record = _with_groups(record, data, model)
    if "doubts" not in record["caveats"]:
        record = _with_doubts(record)
    parts: Record = {
        "data": LogFacts(**record["data"]),
        "goals": Goals(**record["goals"]),
        "caveats": _caveats(record["caveats"]),
        "growth": Growth(**record["growth"]),
        "forecast": Forecast(**record["forecast"]),
        "remaining": Remaining(**record["remaining"]),
        "targets": [Target(**target) for target in record["targets"]],
        "backlog": _optional(Backlog, record["backlog"]),
        "backtest": _optional(PastForecasts, record["backtest"]),
        "groups": [_group(group) for group in record["groups"]],
    }
    return Findings(**record | parts)


def _optional(cls: type[Part], record: Record | None) -> Part | None:
    return None if record is None else cls(**record)


def _caveats(record: Record) -> Caveats:
    before = record.get("before_silence")
    if before is not None:
        before = BeforeSilence(Growth(**before["growth"]), Remaining(**before["remaining"]))
    return replace(
        Caveats(**record),
        doubts=tuple(map(Doubt.from_record, record["doubts"])),
        before_silence=before,
        pause=_optional(Pause, record.get("pause")),
    )


def _group(record: Record) -> Group:
    return replace(
        Group(**record),
        growth=_optional(Growth, record["growth"]),
        forecast=_optional(Forecast, record["forecast"]),
        targets=[Target(**target) for target in record["targets"]],
    )


def _with_doubts(record: Record) -> Record:
    """Migrate from 0.3.0, which kept the causes of doubts in a field for each kind."""
    caveats, unit = dict(record["caveats"]), record["data"]["unit"]
    kinds = {
        "missing_bugs": DoubtKind.INCOMPLETE_EXPORT,
        "rows_left_out": DoubtKind.FUTURE_ZEROS,
        "rows_added": DoubtKind.ROWS_ADDED,
        "open_count": DoubtKind.OPEN_COUNT,
    }
    doubts = [Doubt.of(kinds[name], cause) for name in kinds for cause in caveats.pop(name, ())]
    if silence := caveats.pop("silence", None):
        doubts.append(silence_doubt(silence["length"], unit, silence["last_failure_date"]))
        caveats["before_silence"] = silence if silence["growth"] else None
    if caveats.get("pause"):
        caveats["pause"] = caveats["pause"] | {"unit": unit}
    caveats["doubts"] = [doubt.record() for doubt in doubts]
    # Its sentences named the command's flags, and a stored report says what it said.
    return record | {"caveats": caveats, "for_shell": True}


def _with_goals(record: Record) -> Record:
    """Migrate from 0.2.0, whose reports had no caveats, and so keep their verdict."""
    record = dict(record)
    goals = {"horizon": record["forecast"]["horizon"], "coverage": record.pop("coverage")}
    return record | {"goals": goals, "caveats": {}, "backlog": None}


def _with_groups(record: Record, data: FailureData, model: AutoSRGM) -> Record:
    """Migrate from 0.1.0, which had no groups or open bugs, and no chance for a target."""
    outlook = Outlook(data, model, Goals(**record["goals"]))
    targets = [
        asdict(outlook.rate_target(old["target"], old["mission"])) | old
        for old in record["targets"]
    ]
    additions: Record = {"data": record["data"] | {"open": None}, "by": None, "groups": []}
    return record | additions | {"targets": targets}
