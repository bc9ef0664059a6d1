"""Pictures, as scikit-learn Displays. They need the ``report`` extra."""

from sksrgm._storage import publish
from sksrgm.plotting._base import INK, literal
from sksrgm.plotting._checks import PrequentialDisplay, TrendDisplay
from sksrgm.plotting._convergence import ConvergenceDisplay
from sksrgm.plotting._demonstration import DemonstrationDisplay
from sksrgm.plotting._fit import ActualVsPredictedDisplay, FitDisplay
from sksrgm.plotting._forecast import BacktestDisplay, ForecastDisplay
from sksrgm.plotting._releases import ReleasesDisplay
from sksrgm.plotting._sensitivity import SensitivityDisplay

__all__ = [
    "ActualVsPredictedDisplay",
    "BacktestDisplay",
    "ConvergenceDisplay",
    "DemonstrationDisplay",
    "FitDisplay",
    "ForecastDisplay",
    "PrequentialDisplay",
    "ReleasesDisplay",
    "SensitivityDisplay",
    "TrendDisplay",
]

publish(__name__)
