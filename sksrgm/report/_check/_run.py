"""Checking a release, from its bugs and criteria to the result."""

from __future__ import annotations

from collections.abc import Sequence

from sksrgm._common import check_choice
from sksrgm._messages import Message, Option, OptionError
from sksrgm.io import BugTable, doubts_in, notes_on, tells_states
from sksrgm.planning import MOST_DAYS_AHEAD
from sksrgm.report._analysis import stale_export
from sksrgm.report._check._cautions import cautions_of
from sksrgm.report._check._charts import open_bugs_charts
from sksrgm.report._check._config import Config, ConfigSource, load_config
from sksrgm.report._check._earlier import earlier_standings
from sksrgm.report._check._findings import (
    Day,
    Findings,
    Reading,
)
from sksrgm.report._check._history import History
from sksrgm.report._check._record import record_of
from sksrgm.report._check._releases import releases_of
from sksrgm.report._check._result import ReleaseCheck
from sksrgm.report._check._sections import Word, document_of
from sksrgm.report._check._selections import Selector
from sksrgm.report._check._ship_day import CriteriaFutures, fit_releases
from sksrgm.report._check._standing import Judge


def check_release(
    bugs: BugTable, config: ConfigSource, *, on: Day = "today", trust_log: bool = False
) -> ReleaseCheck:
    """Judge a release by its exit criteria, on the last day of the table's window.

    Parameters
    ----------
    bugs : sksrgm.io.BugTable
        The whole export, from `read_bugs`. Read it with ``end="today"``, or an export that has
        gone stale cannot be noticed.
    config : path or mapping
        A TOML file of criteria, or its content. Its table ``[read]`` is for the command: here,
        give those options to `read_bugs`.
    on : {"today", "ship"}, default="today"
        Pass if the criteria hold today, or if they will hold on the ship day with ``min_chance``.
    trust_log : bool, default=False
        The export is complete and fresh. Without this, a pass is withheld if it falls silent
        abruptly or is known to lack bugs.

    Returns
    -------
    ReleaseCheck

    Raises
    ------
    ValueError
        If the criteria are flawed, or name a column, a value or a release that the export lacks.

    Examples
    --------
    >>> import pandas as pd
    >>> from sksrgm.io import read_bugs
    >>> export = pd.DataFrame({
    ...     "Key": ["A-1", "A-2"], "Created": ["2024-01-08", "2024-01-09"],
    ...     "Priority": ["Blocker", "Minor"], "Status": ["Open", "Closed"],
    ... })
    >>> criteria = [{"where": ["Priority=Blocker"], "max_open": 0}]
    >>> check = check_release(read_bugs(export), {"criteria": criteria})
    >>> check.passed, check.criteria[0]["keys"]
    (False, ['A-1'])
    """
    if not isinstance(bugs, BugTable):
        raise ValueError(f"bugs must be a BugTable, as read_bugs gives; got {type(bugs).__name__}.")
    return run_check(bugs, load_config(config), on, trust_log, Message.for_python)


def run_check(
    bugs: BugTable,
    config: Config,
    on: Day,
    trust_log: bool,
    word: Word,
    cautions: Sequence[str] = (),
) -> ReleaseCheck:
    """Check as `check_release` does. `word` turns a message into text; `cautions` are added."""
    history, whole_log = History(bugs), bugs.count()
    _check_can_be_judged(history, config, on)
    releases = releases_of(history.bugs, config, history.end)
    selector = Selector(history, config, releases)
    selections = [selector.select(criterion) for criterion in config.criteria]
    own_bugs, start = releases.current.mask & selector.scope, history.first_day
    if config.release is not None:
        start = max(start, history.start_of_release(own_bugs))
    doubts = (*doubts_in(history.bugs), *stale_export(whole_log))
    judge = Judge(history, start, doubts, config.min_chance, trust_log)
    standings = tuple(map(judge.standing, selections))
    model = fit_releases(history, releases, selector.scope, start) if config.ship else None
    futures = None
    if model is not None:
        futures = CriteriaFutures(model, history, releases, selector.scope, selections, standings)
    found = Findings(
        config=config,
        end=history.end,
        on=on,
        standings=standings,
        ship_day=futures.ship_day(config.min_chance) if futures else None,
        earlier=earlier_standings(history, releases, selector.scope, selections),
        reading=Reading(
            name=whole_log.name,
            notes=notes_on(bugs),
            bugs=len(history.bugs),
            newest=history.newest,
            release_bugs=int(own_bugs.sum()),
            release_columns=releases.columns,
            matched_names=releases.current.matched_names,
            releases_without_bugs=releases.without_bugs,
        ),
        cautions=(
            *map(Message, cautions),
            *cautions_of(history, config, doubts, own_bugs),
            *selector.cautions,
        ),
    )
    document = document_of(found, word)
    charts = open_bugs_charts(history, selections, futures)
    return ReleaseCheck(record_of(found, document, word), document, charts, model)


def _check_can_be_judged(history: History, config: Config, on: Day) -> None:
    check_choice("on", on, ("today", "ship"))
    if on == "ship" and config.ship is None:
        raise OptionError(
            Option("on", "ship"), f" needs the ship day. Add ship = 2025-06-30 to {config.place}."
        )
    if config.ship is not None and abs(history.day_of(config.ship)) > MOST_DAYS_AHEAD:
        raise ValueError(
            f"The ship day, {config.ship}, is over {MOST_DAYS_AHEAD:,} days from the day of the "
            f"check, {history.end}. Check its year."
        )
    for criterion in config.criteria:
        if criterion.kind == "open" and not tells_states(history.bugs):
            raise ValueError(
                f"{criterion.place}: the export does not tell which bugs are open, so max_open "
                "cannot be judged. Export each bug's status or date of resolution too."
            )
