"""How much the reader takes, and where trackers cut their exports."""

from __future__ import annotations

from typing import NamedTuple

MOST_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
MOST_DAYS = 15_000
MOST_GROUPS = 200


class Cut(NamedTuple):
    """A tracker, the plain headings that give it away, and the sizes at which it stops."""

    tracker: str
    json: bool
    marks: str
    sizes: tuple[int, ...]
    cure: str


_PAGES = "Fetch every page, and put them into one file."
_RAISE = "Raise its --limit; a search ends at 1,000 regardless."
_PARTS = "Export it in parts, and put them into one file."

# The first tracker that one of the headings points to decides.
CUTS = (
    Cut("GitLab's API", True, "iid", (20, 100), _PAGES),
    Cut("GitHub's API", True, "created at", (30, 100, 1000), _PAGES),
    Cut("Jira's API", True, "key", (50, 100, 1000), _PAGES),
    Cut("Bugzilla", True, "creation time", (500, 10_000), _PAGES),
    Cut("gh", True, ".*", (30, 1000), _RAISE),
    Cut("Bugzilla", False, "bug id|opendate|changeddate", (500, 10_000), _PARTS),
    Cut("Redmine", False, "tracker", (500,), _PARTS),
    Cut("gh", False, "createdat", (1000,), _RAISE),
    Cut("Jira", False, "{key}|{type}|issue id", (1000,), _PARTS),
)
