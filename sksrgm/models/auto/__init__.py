"""`AutoSRGM`: a sample of each curve's prior, a filter for its level, and simulated futures."""

from sksrgm.models.auto._ensemble import Ensemble
from sksrgm.models.auto._estimator import FEWEST_ROWS, AutoSRGM, fit_forecaster
from sksrgm.models.auto._futures import HORIZONS, standard_paths, wind_down
from sksrgm.models.auto._process import EnsembleProcess
from sksrgm.models.auto._questions import (
    Futures,
    TargetPlan,
    chance_of_target,
    forecast_periods,
    futures_of,
    growth_verdict,
    has_working_week,
    plan_target,
)
