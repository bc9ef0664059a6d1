"""The numbers of a report, under the names that its JSON uses."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from sksrgm._data import SECONDS, FailureData
from sksrgm._uncertainty import REMAINING
from sksrgm.fitting import DATE_CURE, Sample
from sksrgm.model_selection import Backtest
from sksrgm.models import AutoSRGM
from sksrgm.models.auto import plan_target
from sksrgm.trend import Trend

Section = dict[str, Any]

MOST_ROWS_COMPARED = 300


def date_at(data: FailureData, t: float) -> str | None:
    """Return the calendar day during which the log's clock reaches `t`, if it has one."""
    if data.origin is None or data.unit not in SECONDS:
        return None
    days = t * SECONDS[data.unit] / 86_400
    if not days < 100_000:
        return None
    return str(np.datetime64(data.origin.date()) + max(int(np.ceil(days - 1e-6)) - 1, 0))


def usual_period(data: FailureData) -> float:
    """Return the median length of a row of counts."""
    return float(np.median(np.diff(np.unique(np.append(0, data.t)))))


def default_horizon(data: FailureData) -> float:
    """Return about a fifth of the log, as a round number, and at least one period of counts."""
    fifth = data.t[-1] / 5
    if data.kind == "counts":
        fifth = max(fifth, usual_period(data))
        if (data.t[:-1] % 1 == 0).all():
            fifth = max(round(fifth), 1)
    return float(f"{fifth:.2g}")


def coarsened(data: FailureData) -> FailureData:
    """Return a long log as counts in fewer intervals, which bounds the time that 17 curves take."""
    if len(data.t) <= MOST_ROWS_COMPARED:
        return data
    cuts = np.linspace(0, data.t[-1], MOST_ROWS_COMPARED // 2 + 1)
    bins = Sample.of(data.t, data.y).intervals.merged(cuts, exact=data.kind == "times")
    return FailureData(bins.edges[1:], bins.counts.cumsum(), "counts")


def cautions_about(data: FailureData, sample: Sample) -> list[str]:
    """Return the reader's doubts and the models', and raise if the log cannot be fitted."""
    cure = "Give the time at which testing began with --start, or in Python to read_failures."
    flaws = sample.check(2, strict=True)
    return [*data.cautions, *(flaw.replace(DATE_CURE, cure) for flaw in flaws)]


def open_bugs(data: FailureData) -> int | None:
    """Return how many bugs are still open, where the log says."""
    if data.still_open is None and data.resolved is not None:
        return round(data.y.max() - data.resolved.max())
    return data.still_open


def about_data(data: FailureData) -> Section:
    """Return what was read."""
    return {
        "name": data.name,
        "description": data.description,
        "kind": data.kind,
        "rows": len(data.t),
        "failures": round(data.y[-1]),
        "open": open_bugs(data),
        "end": data.t[-1],
        "unit": data.unit,
        "first_date": date_at(data, 0),
        "last_date": date_at(data, data.t[-1]),
    }


def about_growth(data: FailureData, model: AutoSRGM, trend: Trend) -> Section:
    """Return whether the failure rate has fallen."""
    process = model._process
    return {
        "verdict": "growth" if process.grows else "decay" if process.decays else "unclear",
        "probability": model.growth_probability_,
        "intensity": model.intensity(),
        "average_intensity": data.y[-1] / data.t[-1],
        "laplace_factor": trend.statistic,
        "laplace_p_value": trend.p_value,
        "laplace_verdict": trend.verdict,
    }


def about_forecast(data: FailureData, model: AutoSRGM, horizon: float, coverage: float) -> Section:
    """Return the failures to expect within the horizon."""
    row = model.forecast(data.t[-1] + horizon, coverage).iloc[0]
    return {"horizon": horizon, **row.to_dict(), "date": date_at(data, row["time"])}


def about_remaining(model: AutoSRGM, coverage: float) -> Section:
    """Return the failures that remain."""
    row = model.summary(coverage).loc[REMAINING]
    return {"status": model.status_, **row[["estimate", "lower", "upper"]].to_dict()}


def about_target(
    data: FailureData, model: AutoSRGM, target: float, mission: float | None, coverage: float
) -> Section:
    """Return when a target holds: an intensity, or with a mission a reliability."""
    plan = plan_target(model, target, mission, coverage)
    estimate = plan.further_time
    return {
        "kind": "intensity" if mission is None else "reliability",
        "target": target,
        "mission": mission,
        "status": "met" if estimate == 0 else "ahead" if estimate < np.inf else "not in sight",
        "today": model.intensity() if mission is None else model.reliability(mission),
        **plan._asdict(),
        "date": date_at(data, data.t[-1] + estimate),
        "lower_date": date_at(data, data.t[-1] + plan.lower),
        "upper_date": date_at(data, data.t[-1] + plan.upper),
    }


def about_backtest(result: Backtest | None) -> Section | None:
    """Return how the same forecast did in the log's past."""
    if result is None:
        return None
    table: pd.DataFrame = result.forecasts
    return {
        "count": len(table),
        "inside": int(table["covered"].sum()),
        "above": int((table["actual"] > table["upper"]).sum()),
        "mean_miss": (table["actual"] - table["median"]).abs().mean(),
        "mean_outcome": table["actual"].mean(),
        "error": result.error,
        "coverage": result.coverage,
        "interval_score": result.interval_score,
        "forecasts": table,
    }
