"""A demonstration test, under the names that its JSON uses and in plain words."""

from __future__ import annotations

from sksrgm._data import FailureData
from sksrgm.planning import demonstrate
from sksrgm.report._findings import Section, about_data, date_at
from sksrgm.report._formats import paragraphs
from sksrgm.report._phrases import backlog, counted, overview, span, unit_of

_SCOPE = (
    "This test is for a build that no longer changes, and a log that starts with that build. "
    "While faults are still being fixed, use sksrgm report."
)


def about_demonstration(data: FailureData, **plan: float) -> Section:
    """Run `demonstrate`, whose target and risks are the `plan`, and return its findings."""
    result = demonstrate(data.t, data.y, kind=data.kind, **plan)
    moment = data.t[-1] + result.further_time if result.time is None else result.time
    fields = ("decision", "time", "further_time", "accept_time", "reject_time", "time_per_failure")
    return {
        "data": about_data(data),
        "cautions": list(data.cautions),
        **plan,
        **{name: getattr(result, name) for name in fields},
        "date": date_at(data, moment),
    }


def demonstration_text(found: Section) -> str:
    """Return the decision, and what it rests on."""
    data, target = found["data"], found["target_intensity"]
    question = f"Does this build meet {target:g} failures per {unit_of(data)}?"
    answer, detail = _decision(found)
    if found["decision"] == "accept" and data["open"]:
        answer = f"Accept, but {backlog(data)}."
    risks = (
        f"The test is set to accept a build that fails {found['discrimination']:g} times as often "
        f"with a chance of {100 * found['consumer_risk']:g}%, and to reject one that is on target "
        f"with a chance of {100 * found['producer_risk']:g}%."
    )
    return paragraphs(
        *overview(data, found["cautions"]), (f"{question} {answer}", f"{detail} {risks}"), _SCOPE
    )


def _decision(found: Section) -> tuple[str, str]:
    data, decision, date = found["data"], found["decision"], found["date"]
    if decision == "continue":
        return (
            "Continue testing.",
            f"It is accepted after {span(found['further_time'], data)} more without a failure"
            f"{f', on {date}' if date else ''}. Each failure adds "
            f"{span(found['time_per_failure'], data)} to that.",
        )
    detail = f"The log crossed the line after {span(found['time'], data)}"
    detail += f", on {date}." if date else "."
    if found["time"] < data["end"]:
        detail += " The first crossing stands, so the rest of the log plays no part."
    allowed = (data["end"] - found["reject_time"]) / found["time_per_failure"]
    if decision == "accept" and data["failures"] >= allowed:
        detail += (
            f" But its {counted(data['failures'], 'failure')} in all lie past the line for "
            "rejecting: check that neither the build nor the testing changed."
        )
    return f"{decision.capitalize()}.", detail
