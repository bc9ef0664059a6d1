"""How the report's forecast did in the log's own past."""

from __future__ import annotations

import numpy as np

from sksrgm._data import FailureData
from sksrgm.model_selection import Backtest, TooShort, backtest
from sksrgm.models import AutoSRGM
from sksrgm.report._findings import Goals, PastForecasts


def run_backtest(data: FailureData, model: AutoSRGM, goals: Goals) -> Backtest | None:
    """Return forecasts over the same horizon from earlier points, unless the log is too short."""
    share = min(goals.horizon / data.t[-1], 1)
    if data.kind == "counts" or share == 0:
        share = max(share, 1 / len(np.unique(data.t)))
    try:
        return backtest(model, data.t, data.y, horizons=[share], coverage=goals.coverage)
    except TooShort:
        return None


def about_backtest(result: Backtest) -> PastForecasts:
    """Return a backtest's figures."""
    table = result.forecasts
    return PastForecasts(
        count=len(table),
        inside=int(table["covered"].sum()),
        above=int((table["actual"] > table["upper"]).sum()),
        mean_miss=(table["actual"] - table["median"]).abs().mean(),
        mean_outcome=table["actual"].mean(),
        error=result.error,
        coverage=result.coverage,
        interval_score=result.interval_score,
        forecasts=table,
    )
