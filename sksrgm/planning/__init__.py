"""When to stop testing, and the bugs that will be open by then."""

from sksrgm._storage import publish
from sksrgm.planning._backlog import (
    BacklogFutures,
    check_resolved,
    forecast_backlog,
    known_open_bugs,
    open_bugs,
    undated_closings,
)
from sksrgm.planning._demonstration import Demonstration, demonstrate
from sksrgm.planning._release import ReleasePlan, optimal_release_time
from sksrgm.planning._sensitivity import USUAL_CHANGES, sensitivity
from sksrgm.planning._ship_day import MOST_DAYS_AHEAD, BugFutures

__all__ = [
    "Demonstration",
    "ReleasePlan",
    "demonstrate",
    "forecast_backlog",
    "optimal_release_time",
    "sensitivity",
]
publish(__name__)
