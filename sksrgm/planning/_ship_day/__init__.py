"""The futures behind the chance on the ship day: which bugs are found, and when each is closed."""

from sksrgm.planning._ship_day._futures import MOST_DAYS_AHEAD, BugFutures
