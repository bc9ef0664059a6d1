"""The questions of a report, each with its short answer and the detail behind it."""

from __future__ import annotations

import math

from sksrgm._doubts import DoubtKind
from sksrgm._messages import Option
from sksrgm.report._findings import FEW_FAILURES, Findings, Growth, LogFacts, PastForecasts
from sksrgm.report._wording._caveats import artefact_warning, qualified
from sksrgm.report._wording._date import date_answer
from sksrgm.report._wording._doubts import causes, cures
from sksrgm.report._wording._phrases import (
    CANNOT_TELL,
    TRENDS,
    Answer,
    at_horizon,
    bare_span,
    between,
    counted,
    exact_percent,
    interval,
    number,
    percent,
    rate,
    sentences,
    span,
    spelled,
)
from sksrgm.report._wording._targets import target_answer

_ROUGH = "With so few failures, every figure here is rough."
_GROWTH = {"growth": "Yes.", "decay": "No, it is getting worse.", "unclear": "Not clearly."}
_WHY_UNBOUNDED = {
    "no growth": "Until the failure rate clearly falls, nothing bounds their number.",
    "no ceiling": "The rate is falling, but more may well remain than have been found.",
}


def answers(found: Findings) -> list[Answer]:
    """Return the answers in the order of the report."""
    result = [date_answer(found)] if found.goals.horizon_is_date else []
    result += [
        Answer("Is reliability growing?", *_growth(found)),
        Answer("What comes next?", *_forecast(found)),
        Answer("How many failures remain?", *_remaining(found)),
    ]
    if found.data.open is not None:
        result.append(Answer("How many bugs are open?", *_open_bugs(found)))
    result += [target_answer(target, found) for target in found.targets]
    past = _backtest(found.backtest, found)
    return [*result, Answer("How did this forecast do in the past?", *past)]


def _growth(found: Findings) -> tuple[str, str]:
    growth, data = found.growth, found.data
    if found.is_trendless:
        return CANNOT_TELL, f"A trend takes more than {_all_there_is(found)}."
    if found.rate_bound is not None:
        return CANNOT_TELL, (
            "No failure was found, so there is no trend. "
            f"After {span(data.end, data)} without one, the rate is below "
            f"{rate(found.rate_bound, data)} with a chance of "
            f"{exact_percent(found.goals.coverage)}, if testing went on all that time."
        )
    detail = sentences(
        _rate_now(growth, data),
        f"The chance that the rate is below that average is {percent(growth.probability)}.",
        _why_unclear(growth),
        _laplace_dissent(growth),
        _ROUGH if data.failures < FEW_FAILURES else "",
        artefact_warning(found),
        _growth_without_silence(found),
    )
    answer = _GROWTH[growth.verdict]
    return qualified(answer, growth.verdict == "growth" and found.caveats.cut_short), detail


def _rate_now(growth: Growth, data: LogFacts) -> str:
    average = growth.average_intensity
    # No log can measure a rate at which a thousand such logs would bring no failure.
    if growth.intensity * data.end < 0.001:
        return f"Failures have stopped for now, after {rate(average, data)} on average so far."
    return (
        f"Failures now come at about {rate(growth.intensity, data)}, against {number(average)} on "
        "average so far."
    )


def _all_there_is(found: Findings) -> str:
    if found.data.failures == 1:
        return "one failure"
    return f"{counted(found.data.failures, 'failure')} in one or two periods"


def _why_unclear(growth: Growth) -> str:
    if growth.verdict == "unclear" and growth.probability >= 0.9:
        return "But that may be a passing lull."
    return ""


def _laplace_dissent(growth: Growth) -> str:
    if growth.laplace_agrees or math.isnan(growth.laplace_factor):
        return ""
    return (
        "The Laplace test, which weighs the whole log alike and allows for no bursts, "
        f"finds {growth.laplace_verdict} ({growth.laplace_factor:.1f})."
    )


def _growth_without_silence(found: Findings) -> str:
    before = found.caveats.before_silence
    if before is None:
        return ""
    return (
        f"Without the silence, reliability is {TRENDS[before.growth.verdict]}, and the rate is "
        f"about {rate(before.growth.intensity, found.data)}."
    )


def _forecast(found: Findings) -> tuple[str, str]:
    forecast = found.forecast
    if found.is_trendless:
        return CANNOT_TELL, "Without a trend, nothing is forecast."
    count = f"About {counted(forecast.median, 'failure')}" if forecast.median else "Probably none"
    period = f"in the next {bare_span(forecast.horizon, found.data)}"
    if found.goals.horizon_is_date:
        period = f"up to {forecast.date}"
    elif forecast.date:
        period += f", up to {forecast.date}"
    return f"{count} {period}.", sentences(
        f"The {interval(found)} is {between(forecast)}, if testing goes on much as it has.",
        artefact_warning(found),
    )


def _remaining(found: Findings) -> tuple[str, str]:
    remaining = found.remaining
    if found.is_trendless:
        return CANNOT_TELL, _WHY_UNBOUNDED["no growth"]
    if found.rate_bound is not None:
        return CANNOT_TELL, "Time without a failure bounds the rate, not their number."
    without = _remaining_without_silence(found)
    if remaining.status != "ok":
        detail = sentences(_WHY_UNBOUNDED[remaining.status], artefact_warning(found), without)
        return CANNOT_TELL, detail
    answer = f"About {remaining.estimate:,.0f}." if remaining.estimate >= 1 else "Probably none."
    return qualified(answer, found.caveats.cut_short), sentences(
        f"The {interval(found)} is {between(remaining)}. This counts only the failures that "
        "testing of this kind would find.",
        artefact_warning(found),
        without,
    )


def _remaining_without_silence(found: Findings) -> str:
    before = found.caveats.before_silence
    if not found.caveats.of_kind(DoubtKind.ABRUPT_SILENCE):
        return ""
    if before is None or before.remaining.status != "ok":
        return "Without the silence, the data cannot tell how many remain."
    remaining = before.remaining
    return f"Without the silence, about {remaining.estimate:,.0f} remain ({between(remaining)})."


def _open_bugs(found: Findings) -> tuple[str, str]:
    count, caveats = found.data.open, found.caveats
    missing = [doubt for doubt in caveats.cut_short if doubt.kind is not DoubtKind.ABRUPT_SILENCE]
    doubts = [doubt for doubt in caveats.doubts if doubt.may_be_open or doubt in missing]
    answer = f"{count:,} of the {found.data.failures:,} found" if count else "None"
    if caveats.unsure_bugs:
        answer += f", but {counted(caveats.unsure_bugs, 'more bug' if count else 'bug')} may be"
    elif missing and not count:
        answer += " in this log"
    if count:
        detail = (
            "Open bugs come on top of the forecast of new failures, and need fixing or accepting "
            "before a release."
        )
    else:
        detail = "" if doubts else "Every bug that was found is resolved or closed."
    if doubts:
        cure = spelled(cures(caveats.about_unsure_bugs, trust_log=True), found)
        detail = sentences(detail, f"Note that {causes(doubts)}.", cure)
    return f"{answer}.", sentences(detail, _backlog(found))


def _backlog(found: Findings) -> str:
    backlog = found.backlog
    if backlog is None:
        return ""
    detail = (
        f"With those still to be found, expect about {backlog.median:,.0f} to be open "
        f"{at_horizon(found)}. The {interval(found)} is {between(backlog)}, if the team goes on "
        "closing bugs as it has."
    )
    if undated := found.caveats.undated_closings:
        detail += (
            f" For {counted(undated, 'closed bug')}, the date of closing is missing or lies after "
            "the end of the log, so the pace of closing is less sure than that. If later, give "
            f"{spelled(Option('end'), found)} with the day of the export."
        )
    return detail


def _backtest(past: PastForecasts | None, found: Findings) -> tuple[str, str]:
    if found.is_trendless:
        return "There is no forecast to check.", ""
    if past is None:
        return "The log is too short to check.", "Take the figures above as rough."
    detail = (
        f"Each forecast saw only the log before it. They missed by {number(past.mean_miss)} on "
        f"average, where {number(past.mean_outcome)} failures came on average."
    )
    if past.above:
        detail += f" In {past.above} of them, more came than the interval allowed."
    if past.coverage < found.goals.coverage - 0.25:
        detail += " The intervals were too narrow for this log, so allow for more either way."
    return f"Its {interval(found)} held {past.inside} of {past.count} outcomes.", detail
