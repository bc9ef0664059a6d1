"""From data and a curve to the function that an optimizer minimises, and back to a fit."""

from sksrgm._storage import publish
from sksrgm.fitting._auto_space import AutoSpace
from sksrgm.fitting._checks import (
    as_numbers,
    as_rows,
    dimensions_of,
    time_column_of,
)
from sksrgm.fitting._cluster_start import curves_through_centres
from sksrgm.fitting._constraints import (
    Ranges,
    declared_ranges,
    free_names,
    narrowed_bounds,
    parameter_ranges,
)
from sksrgm.fitting._curve import Curve, DistributionCurve, is_users_curve, log_increments, rate_at
from sksrgm.fitting._losses import (
    LIKELIHOODS,
    RESIDUAL_LOSSES,
    SMALLEST_G,
    Loss,
    PoissonCounts,
    PoissonTimes,
    Range,
    SquaredError,
    check_loss,
    make_loss,
)
from sksrgm.fitting._many import refit, samples_per_block, solve_many
from sksrgm.fitting._parameter import Parameter, SearchedParameter, searched
from sksrgm.fitting._problems import ManyFits, OneFit
from sksrgm.fitting._rounding import rounding_noise
from sksrgm.fitting._runs import Run, Search, best_of, repeat
from sksrgm.fitting._sample import DATE_CURE, Intervals, Sample
from sksrgm.fitting._search_space import RawSpace, Space, in_blocks
from sksrgm.fitting._solve import Solution, judged, polish, sharing_verdicts, solve
from sksrgm.fitting._verdict import NO_OPTIMUM, OK, ON_BOUND, STOPPED_SHORT, stopped_short

__all__ = ["Parameter"]
publish(__name__)
