"""The forecast of open bugs: their history by week, their hazard of being closed, and futures."""

from sksrgm.planning._backlog._closing import cumulative_hazard
from sksrgm.planning._backlog._forecast import BacklogFutures, forecast_backlog
from sksrgm.planning._backlog._history import (
    check_resolved,
    known_open_bugs,
    open_bugs,
    undated_closings,
)
