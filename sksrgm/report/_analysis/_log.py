"""A log on its own: whether it can be reported on, its facts, and its parts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sksrgm._data import FailureData
from sksrgm._messages import Option, OptionError
from sksrgm._timescale import date_at, usual_period
from sksrgm.fitting import Sample
from sksrgm.models.auto import FEWEST_ROWS
from sksrgm.planning import check_resolved, open_bugs
from sksrgm.report._findings import LogFacts

_MOST_ROWS_COMPARED = 300
_IMPORT_CURE = "If they were imported then, export the date on which each was found."


def checked_log(data: FailureData, needs_trend: bool = True) -> tuple[FailureData, list[str]]:
    """Return the log in time order, and all cautions about it; raise if it cannot be reported on.

    A `resolved` that cannot be true is left out, with a caution. A log that is too short for a
    trend is refused only if one is needed.
    """
    if not isinstance(data, FailureData):
        raise ValueError("data must be a FailureData: read_failures(path), or FailureData(t, y).")
    sample = Sample.of(data.t, data.y)
    cure = "Give the time at which testing began with --start, or in Python to read_failures."
    flaws = sample.check(0, strict=True, date_cure=cure)
    ordered = replace(data, t=sample.t, y=sample.y)
    if data.covariates is not None:
        in_order = data.covariates.iloc[np.lexsort((data.y, data.t))]
        ordered = replace(ordered, covariates=in_order.reset_index(drop=True))
    cautions = [*data.cautions, *flaws, *_cautions_about_length(ordered, sample, needs_trend)]
    if data.resolved is None:
        return ordered, cautions
    try:
        check_resolved(data)
    except ValueError as error:
        return replace(ordered, resolved=None), [*cautions, f"Open bugs are not forecast. {error}"]
    return replace(ordered, resolved=np.sort(data.resolved)), cautions


def _cautions_about_length(data: FailureData, sample: Sample, needs_trend: bool) -> list[str]:
    """Raise if the failures span too few rows for a forecast; return a caution if nearly so."""
    counts, edges = sample.intervals.counts, sample.intervals.edges
    if not counts.any():
        return []
    is_single_row = np.count_nonzero(counts) == 1 and counts.sum() > 1
    if is_single_row:
        where = _place_of(data, edges[1:][counts.argmax()])
        flaw = f"All {counts.sum():,.0f} failures fall {where}, so the log shows no trend."
        flaw += f" {_IMPORT_CURE}"
    else:
        flaw = f"The log is too short to show a trend: that takes {FEWEST_ROWS} periods or more."
    if len(data.t) < FEWEST_ROWS:
        if not needs_trend:
            return []
        raise OptionError(
            f"{flaw} If testing began earlier or went on for longer, give ",
            Option("start"),
            " or ",
            Option("end"),
            "; else ask again after more testing.",
        )
    return [flaw] if is_single_row or len(counts) < FEWEST_ROWS else []


def _place_of(data: FailureData, t: float) -> str:
    date = date_at(data, t)
    if date is None:
        return f"at one time, {t:g}" if data.kind == "times" else f"in one period, up to {t:g}"
    if data.kind == "times" or date_at(data, t - 0.99 * usual_period(data)) == date:
        return f"on one day, {date}"
    return f"in one period, up to {date}"


def about_data(data: FailureData) -> LogFacts:
    """Return what was read."""
    return LogFacts(
        name=data.name,
        description=data.description,
        kind=data.kind,
        rows=len(data.t),
        failures=round(data.y[-1]),
        open=open_bugs(data),
        end=data.t[-1],
        unit=data.unit,
        first_date=date_at(data, 0),
        last_date=date_at(data, data.t[-1]),
    )


def up_to(data: FailureData, end: float) -> FailureData:
    """Return an ordered log as it stood at `end`: its failures alone, without fixes or doubts."""
    rows = data.t.searchsorted(end * (1 + 1e-9), side="right")
    t, y = data.t[:rows], data.y[:rows]
    if data.kind == "times" and t[-1] < end:
        t, y = np.append(t, end), np.append(y, y[-1])
    return FailureData(t, y, data.kind, data.unit, data.origin)


def coarsened(data: FailureData) -> FailureData:
    """Return a long log as counts in fewer intervals, which bounds the time of the model table."""
    if len(data.t) <= _MOST_ROWS_COMPARED:
        return data
    cuts = np.linspace(0, data.t[-1], _MOST_ROWS_COMPARED // 2 + 1)
    bins = Sample.of(data.t, data.y).intervals.merged(cuts, exact=data.kind == "times")
    return FailureData(bins.edges[1:], bins.counts.cumsum(), "counts")
