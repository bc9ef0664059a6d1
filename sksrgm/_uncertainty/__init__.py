"""From a fit to its intervals: profile, plausible curves, predictive counts and dispersion."""

from sksrgm._uncertainty._dispersion import (
    Dispersion,
    pearson_dispersion,
)
from sksrgm._uncertainty._plausible import PlausibleCurves, plausible_curves, poisson_fits
from sksrgm._uncertainty._posterior import Posterior, order_statistics
from sksrgm._uncertainty._predictive import (
    central_quantiles,
    count_cdf,
    count_log_pmf,
    mixture_quantiles,
)
from sksrgm._uncertainty._profile import (
    MTBF,
    REMAINING,
    profile_intervals,
    standard_errors,
)
from sksrgm._uncertainty._progress import in_order, progress_bar
from sksrgm._uncertainty._region import LikelihoodRegion
