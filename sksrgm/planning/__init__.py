"""When to stop testing."""

from sksrgm._storage import publish
from sksrgm.planning._demonstration import Demonstration, demonstrate
from sksrgm.planning._release import ReleasePlan, optimal_release_time

__all__ = ["Demonstration", "ReleasePlan", "demonstrate", "optimal_release_time"]
publish(__name__)
