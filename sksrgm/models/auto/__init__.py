"""`AutoSRGM`, with its clouds, drift and futures."""

from sksrgm.models.auto._estimator import AutoSRGM
from sksrgm.models.auto._plan import forecast_periods, plan_target
