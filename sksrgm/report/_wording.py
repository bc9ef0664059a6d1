"""A report's findings in plain words."""

from __future__ import annotations

import math

from sksrgm.report._findings import Section

_FEW_FAILURES = 20


def number(value: float) -> str:
    """Return three significant digits, but all digits of a whole part."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


class Wording:
    """The questions of a report, each with its short answer and the detail behind it."""

    def __init__(self, findings: Section) -> None:
        self.findings, self.data = findings, findings["data"]
        self.unit = self.data["unit"] or "time unit"
        self.level = f"{100 * findings['coverage']:.4g}% interval"

    def overview(self) -> str:
        """Return the size of the log."""
        data = self.data
        dates = f", {data['first_date']} to {data['last_date']}" if data["first_date"] else ""
        return f"{_failures(data['failures'])} in {self._span(data['end'])}{dates}."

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

    def _span(self, time: float) -> str:
        return f"{number(time)} {self.unit}{'' if time == 1 else 's'}"

    def _roughly(self, time: float) -> str:
        return self._span(float(f"{time:.2g}"))

    def _growth(self, growth: Section) -> tuple[str, str]:
        answer = {"growth": "Yes.", "decay": "No, it is getting worse."}.get(
            growth["verdict"], "Not clearly."
        )
        chance = growth["probability"]
        percent = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
        detail = (
            f"Failures now come at about {number(growth['intensity'])} per {self.unit}, against "
            f"{number(growth['average_intensity'])} on average so far. The chance that the rate "
            f"is below that average is {percent}."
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
        count = f"About {_failures(median)}" if (median := forecast["median"]) else "Probably none"
        return (
            f"{count} in the next {self._span(forecast['horizon']).removeprefix('1 ')}{until}.",
            f"The {self.level} is {_between(forecast)}, if testing goes on much as it has.",
        )

    def _remaining(self, remaining: Section) -> tuple[str, str]:
        if remaining["status"] == "ok":
            estimate = remaining["estimate"]
            return (
                f"About {estimate:,.0f}." if estimate >= 1 else "Probably none.",
                f"The {self.level} is {_between(remaining)}. This counts only the failures that "
                "testing of this kind would find.",
            )
        reason = {
            "no growth": "Until the failure rate clearly falls, nothing bounds their number.",
            "no ceiling": "The rate is falling, but more may well remain than have been found.",
        }
        return "The data cannot tell.", reason[remaining["status"]]

    def _goal(self, target: Section) -> str:
        if target["kind"] == "intensity":
            return f"When is the rate down to {target['target']:g} per {self.unit}?"
        return (
            f"When is the chance of no failure in {self._span(target['mission'])} up to "
            f"{100 * target['target']:.8g}%?"
        )

    def _target(self, target: Section) -> tuple[str, str]:
        def moment(time: float, date: str | None) -> str:
            return "now" if time == 0 else date or f"{self._roughly(time)} from now"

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
        date = f", around {target['date']}" if target["date"] else ""
        return f"After about {self._roughly(target['further_time'])} more{date}.", detail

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


def _failures(count: float) -> str:
    return f"{count:,.0f} failure{'' if count == 1 else 's'}"


def _between(bounds: Section) -> str:
    if bounds["upper"] == math.inf:
        return f"{bounds['lower']:,.0f} or more, with no useful upper end"
    return f"{bounds['lower']:,.0f} to {bounds['upper']:,.0f}"
