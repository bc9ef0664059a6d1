"""All that the reader knows of particular bug trackers, as data. To add one, add it to `TRACKERS`.

A pattern is a regular expression for text in plain lower-case words, as in `_words.py`, which has
the words that are no tracker's own: "Created", "Open", "Duplicate" and their translations.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

EVERY_PAGE = "Fetch every page, and put them into one file."
_IN_PARTS = "Export it in parts, and put them into one file."
_RAISE_LIMIT = (
    "Raise its --limit, and leave out --label, --milestone and --search, with which it stops at "
    "1,000 regardless; fetch the labels, and choose by them here."
)
_WITH_ARCHIVED = "Ask for includeArchived: true, since Linear archives closed issues by itself."
_STATE_ALL = "Export it again with gh issue list --state all."


@dataclass(frozen=True)
class Export:
    """One way in which a tracker writes its bugs to a file."""

    name: str
    is_json: bool
    # Patterns that give it away, if each of them matches a heading.
    marks: tuple[str, ...]
    # The numbers of issues at which it stops unless it is told otherwise, and how to get the rest.
    page_sizes: tuple[int, ...] = ()
    page_cure: str = EVERY_PAGE
    # How to get the closed bugs too, if it leaves them out by default.
    closed_cure: str = ""
    # The size of file at which it stops.
    most_megabytes: int = 0


@dataclass(frozen=True)
class Tracker:
    """A tracker's words. They count in any file, but for `local_statuses`."""

    name: str
    exports: tuple[Export, ...]
    # How to get the date of creation into an export.
    created_cure: str
    # Patterns of headings by their role; see `_words.py` for the roles.
    headings: Mapping[str, str] = field(default_factory=dict)
    # Where it has several dates of creation, the pattern of the one on which a bug was found.
    found_heading: str = ""
    # What stands before a field's name, as a regular expression for the heading as written.
    prefix: str = ""
    # Patterns of statuses and resolutions by their meaning; see `_status_words.py`.
    statuses: Mapping[str, str] = field(default_factory=dict)
    # The same for words that mean something else elsewhere, so they count in its exports alone.
    local_statuses: Mapping[str, str] = field(default_factory=dict)
    # Words that mean closed as a resolution, though as a status they need not.
    closing_resolutions: str = ""
    # The pattern of a status that sounds closed, but comes before the closing.
    before_closed: str = ""
    # Whether each closed bug has a date of closing.
    dates_every_closing: bool = False
    # Whether a reopened bug is known to keep that date, or to lose it. Mostly it is up to the team.
    keeps_closing_date: bool = False
    clears_closing_date: bool = False
    # The priority that stands for none, though it looks like a rank.
    no_priority: str = ""
    # Dates that stand for no date.
    placeholder_dates: tuple[str, ...] = ()
    # Keys of its JSON: of the list of issues, and of the object that holds an issue's fields.
    list_keys: tuple[str, ...] = ()
    field_keys: tuple[str, ...] = ()
    # The keys that lead from a status object to the flag that says whether it is closed.
    flag_path: tuple[str, ...] = ()
    # Keys beside the list: the number of all issues, and what is set on, or off, the last page.
    total_keys: tuple[str, ...] = ()
    last_page_keys: tuple[str, ...] = ()
    more_pages_keys: tuple[str, ...] = ()
    # A sentence above its HTML table, with the number of all issues as a regular expression group.
    total_sentence: str = ""


# The first export whose marks all match decides, so those with common marks come last.
TRACKERS = (
    Tracker(
        "GitLab",
        (
            Export("GitLab's API", True, ("iid",), (20, 30, 100)),
            Export(
                "GitLab",
                False,
                ("author username", "created at( utc)?"),
                page_cure=_IN_PARTS,
                closed_cure="Export it again from the tab All.",
                most_megabytes=15,
            ),
        ),
        created_cure="the field created_at",
        headings={"type": "issue type"},
        list_keys=("nodes", "edges"),
        field_keys=("node",),
        total_keys=("count",),
        more_pages_keys=("hasNextPage",),
    ),
    Tracker(
        "Azure DevOps",
        (
            Export("Azure DevOps's API", True, ("system .+",), (200, 1000)),
            Export("Azure DevOps", False, ("work item type",), (20_000,), _IN_PARTS),
        ),
        created_cure="the column Created Date, which is under Column Options",
        headings={
            "number": "work item id",
            "type": "work item type",
            "reason": "(resolved )?reason",
            "status category": "state category",
            "status changed": "state change date",
        },
        prefix=r"System\.|Microsoft\.VSTS\.\w+\.",
        statuses={"open": "proposed|committed", "closed": "removed"},
        # Elsewhere it may be the fix that was approved.
        local_statuses={"open": "approved"},
        before_closed="resolved",
        dates_every_closing=True,
        placeholder_dates=("9999-01-01",),
        list_keys=("value", "workItems"),
        field_keys=("fields",),
        total_keys=("@odata.count",),
        more_pages_keys=("@odata.nextLink", "continuationToken"),
    ),
    Tracker(
        "ServiceNow",
        (
            Export("ServiceNow's API", True, ("sys id|sys created on|opened at",), (10_000,)),
            Export(
                "ServiceNow", False, ("number", "sys .+|short description"), (10_000,), _IN_PARTS
            ),
        ),
        created_cure="the column Opened, or the field opened_at",
        headings={
            "created": "sys created on",
            "changed": "sys updated (on|at)",
            "title": "short description",
            "status": "(incident|problem) state",
            "reason": "(close|closed|resolution) code",
        },
        found_heading="opened( at)?",
        statuses={
            "open": "assess|root cause analysis",
            "closed": "closed (complete|incomplete|skipped)",
        },
        # Its API gives the state as a number. 3 is On Hold for an incident, and Closed for a task.
        local_statuses={"open": "1|2", "closed": "6|7|8", "undecided": "3"},
        list_keys=("result", "records"),
    ),
    Tracker(
        "Mantis",
        (
            Export("Mantis's API", True, ("created at", "summary"), (50,)),
            Export("Mantis", False, ("date submitted", "reproducibility|view status|category")),
        ),
        created_cure="the column Date Submitted",
        statuses={
            "open": "feedback|acknowledged",
            "closed": "not fixable",
            "no fault": "no change required",
        },
        placeholder_dates=("1970-01-01",),
        list_keys=("issues",),
    ),
    Tracker(
        "Redmine",
        (
            Export(
                "Redmine's API",
                True,
                ("created on", "tracker|subject"),
                (25, 100),
                closed_cure="Fetch it again with status_id=* in the address.",
            ),
            Export(
                "Redmine",
                False,
                ("tracker|跟踪|追蹤標籤|トラッカー|трекер",),
                (500,),
                _IN_PARTS,
                closed_cure="Export it again with the filter Status set to any.",
            ),
        ),
        created_cure="the column Created",
        headings={
            "type": "tracker|跟踪|追蹤標籤|トラッカー|трекер",
            "closed flag": "(status )?is closed",
        },
        # As it is installed, Redmine keeps a resolved issue open until someone closes it.
        local_statuses={
            "undecided": "resolved|gelöst|résolu|resuelta|resolvida|решена|解決|已解决"
        },
        dates_every_closing=True,
        keeps_closing_date=True,
        list_keys=("issues",),
        flag_path=("is_closed",),
        total_keys=("total_count",),
    ),
    Tracker(
        "Linear",
        (
            Export(
                "Linear's API",
                True,
                ("identifier", "createdat"),
                (50, 250),
                f"{EVERY_PAGE} {_WITH_ARCHIVED}",
                _WITH_ARCHIVED,
            ),
            Export("Linear", False, ("team", "completed", "canceled"), (250, 2000), _IN_PARTS),
        ),
        created_cure="the field createdAt",
        headings={"key": "identifier", "status category": "(state|status) type"},
        statuses={"open": "unstarted|started"},
        dates_every_closing=True,
        clears_closing_date=True,
        no_priority="0",
        list_keys=("nodes",),
        flag_path=("type",),
        more_pages_keys=("hasNextPage",),
    ),
    Tracker(
        "YouTrack",
        (
            Export(
                "YouTrack's API",
                True,
                (r"idreadable|numberinproject|\$type",),
                (42,),
                "Ask for more with $top in the address, as in $top=10000.",
            ),
        ),
        created_cure="created among the fields",
        headings={"key": "id readable", "number": "number in project"},
        statuses={"open": "to be discussed|wait for reply"},
    ),
    Tracker(
        "Pivotal Tracker",
        (Export("Pivotal Tracker", False, ("current state", "accepted at")),),
        created_cure="the column Created at",
        headings={"resolved": "accepted at"},
        # There, it is the fix that is accepted or rejected.
        local_statuses={"open": "unscheduled|finished|delivered|rejected", "closed": "accepted"},
    ),
    Tracker(
        "Sentry",
        (Export("Sentry's API", True, ("firstseen",), (25, 100)),),
        created_cure="the field firstSeen",
        headings={"created": "first seen", "changed": "last seen", "key": "short id"},
        statuses={"open": "regressed|escalating|ongoing", "undecided": "ignored|muted"},
    ),
    Tracker(
        "GitHub",
        (
            Export(
                "GitHub's API",
                True,
                ("created at", "closed at"),
                (30, 100, 1000),
                closed_cure="Fetch it again with state=all in the address.",
            ),
            # With some of its fields alone, a program has been at work, whose query is not known.
            Export("GitHub's API", True, ("created at",), (30, 100, 1000)),
            Export("gh", True, ("createdat|closedat",), (30, 1000), _RAISE_LIMIT, _STATE_ALL),
            Export("gh", False, ("createdat",), (1000,), _RAISE_LIMIT, _STATE_ALL),
        ),
        created_cure="the field createdAt, as in gh issue list --json number,state,createdAt",
        headings={
            "reason": "state reason",
            "pull request": "pull request( url| html url)?|is (pull request|pr)",
        },
        statuses={"closed": "not planned|merged"},
        placeholder_dates=("0001-01-01",),
        list_keys=("items", "nodes", "edges"),
        field_keys=("node",),
        total_keys=("total_count", "totalCount", "issueCount"),
        more_pages_keys=("hasNextPage", "incomplete_results"),
    ),
    Tracker(
        "Bugzilla",
        (
            Export("Bugzilla", True, ("creation time",), (500, 10_000)),
            Export(
                "Bugzilla",
                False,
                ("bug id|opendate|changeddate",),
                (500, 10_000),
                _IN_PARTS,
            ),
        ),
        created_cure="the column Opened, which is under Change Columns",
        headings={
            "resolved": "(cf )?last (resolved|closed)( date)?",
            "changed": "last change time|delta ts",
            "title": "short desc",
            "open flag": "is open",
        },
        statuses={
            "open": "unconfirmed|needinfo|on dev|on qa",
            "closed": "worksforme|cantfix|errata|(current|next)release|insufficient data|eol",
            "no fault": "notabug",
        },
        local_statuses={"open": "post|modified"},
        closing_resolutions="moved|incomplete|inactive|upstream|rawhide|not eclipse",
        list_keys=("bugs",),
        total_keys=("total_matches",),
    ),
    Tracker(
        "Jira",
        (
            Export("Jira's API", True, ("key|self",), (50, 100, 1000)),
            Export("Jira", False, ("{key}|{type}|issue id",), (1000, 10_000), _IN_PARTS),
        ),
        created_cure="the column Created, or with created among the API's fields",
        headings={
            "key": "(issue |work item )?key",
            "status category": "(status )?status ?category( key| name)?|statuskategorie"
            "|状态类别|ステータス ?カテゴリー?|상태 범주"
            "|catégorie d état|categoría de estado|categoria d[eo] status|категория статуса",
            "status changed": "status ?category ?changed? ?(date)?",
        },
        prefix=r"fields\.",
        statuses={"open": "indeterminate|selected for development|patch available"},
        closing_resolutions="implemented|delivered|incomplete|information provided|workaround"
        "|auto closed|out of (date|scope)|timed out|answered|known error",
        list_keys=("issues",),
        field_keys=("fields",),
        flag_path=("statusCategory", "key"),
        total_keys=("total",),
        last_page_keys=("isLast",),
        more_pages_keys=("nextPageToken", "nextPage"),
        total_sentence=r"Displaying (?:issues \d+ to )?[\d,]+ of ([\d,]+) (?:matching )?issues",
    ),
)


def all_exports() -> Iterator[tuple[Tracker, Export]]:
    """Yield each export with its tracker, in the order in which they are tried."""
    for tracker in TRACKERS:
        for export in tracker.exports:
            yield tracker, export
