"""A report's findings in plain words."""

from __future__ import annotations

import math

from sksrgm.report._findings import Section
from sksrgm.report._phrases import (
    between,
    counted,
    number,
    percent,
    rough_span,
    span,
    unit_of,
)

_FEW_FAILURES = 20


class Wording:
    """The questions of a report, each with its short answer and the detail behind it."""

    def __init__(self, findings: Section) -> None:
        self.findings, self.data = findings, findings["data"]
        self.unit = unit_of(self.data)
        self.level = f"{100 * findings['coverage']:.4g}% interval"
        self.horizon = span(findings["forecast"]["horizon"], self.data).removeprefix("1 ")

    def answers(self) -> list[tuple[str, str, str]]:
        """Return (question, answer, detail) in the order of the report."""
        found = self.findings
        return [
            ("Is reliability growing?", *self._growth(found["growth"])),
            ("What comes next?", *self._forecast(found["forecast"])),
            ("How many failures remain?", *self._remaining(found["remaining"])),
            *((self._goal(target), *self._target(target)) for target in found["targets"]),
            ("How did this forecast do in the past?", *self._backtest(found["backtest"])),
        ]

    def gate(self) -> Section:
        """Return whether every target is met, and one line that says why."""
        targets = self.findings["targets"]
        if not targets:
            return {}
        missed = [target for target in targets if target["status"] != "met"]
        reason = " ".join(map(self._standing, missed or targets))
        if cautions := len(self.findings["cautions"]):
            reason += f" Mind the report's {counted(cautions, 'caution')}."
        return {"passed": not missed, "reason": reason}

    def aim(self, target: Section) -> str:
        """Return a target in a few words."""
        if target["kind"] == "intensity":
            return f"{target['target']:g} per {self.unit}"
        mission = span(target["mission"], self.data)
        return f"{100 * target['target']:.8g}% for no failure in {mission}"

    def _standing(self, target: Section) -> str:
        subject = f"The target of {self.aim(target)}"
        if target["status"] == "met":
            return f"{subject} is met."
        growth = self.findings["growth"]
        if target["status"] == "ahead":
            outlook = f"should be low enough after about {self._wait(target)}"
        else:
            outlook = {
                "growth": "is not forecast to fall far enough",
                "decay": "rising",
                "unclear": "not clearly falling",
            }[growth["verdict"]]
        rate = f"{number(growth['intensity'])} per {self.unit}"
        return f"{subject} is not met: the failure rate is about {rate}, and {outlook}."

    def _wait(self, target: Section) -> str:
        date = f", around {target['date']}" if target["date"] else ""
        return f"{rough_span(target['further_time'], self.data)} more{date}"

    def _growth(self, growth: Section) -> tuple[str, str]:
        answer = {"growth": "Yes.", "decay": "No, it is getting worse."}.get(
            growth["verdict"], "Not clearly."
        )
        detail = (
            f"Failures now come at about {number(growth['intensity'])} per {self.unit}, against "
            f"{number(growth['average_intensity'])} on average so far. The chance that the rate "
            f"is below that average is {percent(growth['probability'])}."
        )
        if not math.isnan(growth["laplace_factor"]):
            detail += (
                " The Laplace test, which weighs the whole log alike and allows for no bursts, "
                f"finds {growth['laplace_verdict']} ({growth['laplace_factor']:.1f})."
            )
        if self.data["failures"] < _FEW_FAILURES:
            detail += " With so few failures, every figure here is rough."
        return answer, detail

    def _forecast(self, forecast: Section) -> tuple[str, str]:
        until = f", up to {forecast['date']}" if forecast["date"] else ""
        median = forecast["median"]
        count = f"About {counted(median, 'failure')}" if median else "Probably none"
        return (
            f"{count} in the next {self.horizon}{until}.",
            f"The {self.level} is {between(forecast)}, if testing goes on much as it has.",
        )

    def _remaining(self, remaining: Section) -> tuple[str, str]:
        if remaining["status"] == "ok":
            estimate = remaining["estimate"]
            return (
                f"About {estimate:,.0f}." if estimate >= 1 else "Probably none.",
                f"The {self.level} is {between(remaining)}. This counts only the failures that "
                "testing of this kind would find.",
            )
        reason = {
            "no growth": "Until the failure rate clearly falls, nothing bounds their number.",
            "no ceiling": "The rate is falling, but more may well remain than have been found.",
        }
        return "The data cannot tell.", reason[remaining["status"]]

    def _goal(self, target: Section) -> str:
        if target["kind"] == "intensity":
            return f"When is the rate down to {self.aim(target)}?"
        return (
            f"When is the chance of no failure in {span(target['mission'], self.data)} up to "
            f"{100 * target['target']:.8g}%?"
        )

    def _target(self, target: Section) -> tuple[str, str]:
        def moment(time: float, date: str | None) -> str:
            return "now" if time == 0 else date or f"{rough_span(time, self.data)} from now"

        if target["status"] == "not in sight":
            if self.findings["growth"]["verdict"] == "growth":
                return "Not in sight.", "The forecast rate never falls that far."
            if self.findings["growth"]["verdict"] == "decay":
                return "Not in sight.", "While the rate rises, no target can be counted on to hold."
            return (
                "The data cannot tell.",
                "It does not hold now, and the rate is not clearly falling.",
            )
        soon = moment(target["lower"], target["lower_date"])
        if target["upper"] == 0:
            detail = f"It holds across the whole {self.level}."
        elif target["upper"] == math.inf:
            detail = f"The {self.level} starts {'on ' * (soon == target['lower_date'])}{soon}"
            detail += " and has no end in sight, so this is far from sure."
        else:
            late = moment(target["upper"], target["upper_date"])
            detail = f"The {self.level} runs from {soon} to {late}."
        if target["status"] == "met":
            return "It holds now." if target["upper"] == 0 else "It probably holds now.", detail
        if target["further_time"] > self.data["end"]:
            detail += " That is further ahead than the log is long."
        return f"After about {self._wait(target)}.", detail

    def _backtest(self, past: Section | None) -> tuple[str, str]:
        if past is None:
            return "The log is too short to check.", "Take the figures above as rough."
        detail = (
            "Each forecast saw only the log before it. They missed by "
            f"{number(past['mean_miss'])} on average, where {number(past['mean_outcome'])} "
            "failures came on average."
        )
        if past["above"]:
            detail += f" In {past['above']} of them, more came than the interval allowed."
        if past["coverage"] < self.findings["coverage"] - 0.25:
            detail += " The intervals were too narrow for this log, so allow for more either way."
        return f"Its {self.level} held {past['inside']} of {past['count']} outcomes.", detail
