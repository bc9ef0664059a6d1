"""A report's findings in plain words."""

from __future__ import annotations

import math

from sksrgm.report._findings import Section
from sksrgm.report._phrases import (
    backlog,
    between,
    counted,
    number,
    percent,
    reliability,
    rough_span,
    span,
    unit_of,
)

_FEW_FAILURES = 20
_MOST_NAMED = 3


def holds_for_now(target: Section) -> bool:
    """Return whether a target that is not met for good probably holds today."""
    today, goal = target["today"], target["target"]
    holds = today <= goal if target["kind"] == "intensity" else today >= goal
    return target["status"] != "met" and holds and target["probability"] >= 0.5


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
            *([] if self.data["open"] is None else [("How many bugs are open?", *self._open())]),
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
        if self.data["open"]:
            reason += f" {'And' if missed else 'But'} {backlog(self.data)}."
        rising = [
            repr(group["name"])
            for group in self.findings["groups"]
            if group["growth"] and group["growth"]["verdict"] == "decay"
        ]
        if rising:
            named = ", ".join(rising) if len(rising) <= _MOST_NAMED else f"{len(rising)} groups"
            reason += f" The rate is rising in {named}."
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
        subject, chance = f"The target of {self.aim(target)}", percent(target["probability"])
        if target["status"] == "met":
            return f"{subject} is met, with a chance of {chance}."
        if holds_for_now(target):
            return f"{subject} is not met for good: it probably holds today, but {self._threat()}."
        if target["status"] == "ahead":
            outlook = f"It should be after about {self._wait(target)}."
        else:
            outlook = self._obstacle()
        return f"{subject} is not met: {self._today(target)}. {outlook}"

    def _today(self, target: Section) -> str:
        if target["kind"] == "intensity":
            return f"the rate is about {number(target['today'])} per {self.unit}"
        return f"the chance of no failure is {reliability(target['today'], target['target'])}"

    def _threat(self) -> str:
        decays = self.findings["growth"]["verdict"] == "decay"
        return "the rate is rising" if decays else "it is not forecast to last"

    def _obstacle(self) -> str:
        return {
            "growth": "The rate is not forecast to fall far enough.",
            "decay": "The rate is rising.",
            "unclear": "The rate is not clearly falling.",
        }[self.findings["growth"]["verdict"]]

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
        agreed = growth["verdict"] == growth["laplace_verdict"].replace("no trend", "unclear")
        if not (agreed or math.isnan(growth["laplace_factor"])):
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

    def _open(self) -> tuple[str, str]:
        count, found = self.data["open"], self.data["failures"]
        if not count:
            return "None.", "Every bug that was found is resolved or closed."
        return (
            f"{count:,} of the {found:,} found.",
            "Forecasts and targets are about new failures. Open bugs come on top of those, and "
            "need fixing or accepting before a release.",
        )

    def _goal(self, target: Section) -> str:
        if target["kind"] == "intensity":
            return f"When is the rate down to {self.aim(target)}?"
        return (
            f"When is the chance of no failure in {span(target['mission'], self.data)} up to "
            f"{100 * target['target']:.8g}%?"
        )

    def _target(self, target: Section) -> tuple[str, str]:
        answer, detail = self._timing(target)
        if target["status"] == "met" and self.data["open"]:
            answer = f"{answer.removesuffix('.')}, but {backlog(self.data)}."
        chance = percent(target["probability"])
        if target["kind"] == "intensity":
            today = f"The chance that it holds today is {chance}."
        else:
            today = (
                f"Today {self._today(target)}. The true rate is uncertain: the chance that it is "
                f"already low enough is {chance}."
            )
        return answer, f"{today} {detail}".strip()

    def _timing(self, target: Section) -> tuple[str, str]:
        if target["status"] == "met":
            if target["upper"] == 0:
                return "It holds now.", ""
            until = f"takes until {self._moment(target, 'upper')}"
            unlucky = until if target["upper"] < math.inf else "is not in sight"
            return "It probably holds now.", f"At the bad end of the {self.level}, it {unlucky}."
        if holds_for_now(target):
            return (
                f"It probably holds today, but {self._threat()}.",
                "A target counts as met only once it should hold for good.",
            )
        if target["status"] == "not in sight":
            unclear = self.findings["growth"]["verdict"] == "unclear"
            return "The data cannot tell." if unclear else "Not in sight.", self._obstacle()
        detail = f"The {self.level} runs from {self._moment(target, 'lower')}"
        if target["upper"] < math.inf:
            detail += f" to {self._moment(target, 'upper')}."
        else:
            detail += " with no end in sight, so this is far from sure."
        if target["further_time"] > self.data["end"]:
            detail += " The wait is longer than the whole log so far."
        return f"After about {self._wait(target)}.", detail

    def _moment(self, target: Section, end: str) -> str:
        if target[end] == 0:
            return "now"
        return target[f"{end}_date"] or f"{rough_span(target[end], self.data)} ahead"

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
