"""Finding what qualifies a report's answers."""

from __future__ import annotations

from sksrgm._data import SECONDS, doubts_of
from sksrgm.planning import undated_closings
from sksrgm.report._analysis._export import recent_pause, stale_export, whole_export
from sksrgm.report._analysis._log import up_to
from sksrgm.report._analysis._outlook import Outlook
from sksrgm.report._analysis._trendless import is_trendless, outlook_of
from sksrgm.report._findings import BeforeSilence, Caveats


def caveats_of(outlook: Outlook) -> Caveats:
    """Return the caveats of the answers that `outlook` gives."""
    data, goals, futures = outlook.data, outlook.goals, outlook.backlog_futures
    stale = stale_export(data)
    return Caveats(
        doubts=(*doubts_of(data), *stale),
        before_silence=_before_silence(outlook) if stale else None,
        pause=recent_pause(data),
        undated_closings=max(undated_closings(data), 0),
        backlog_is_extrapolated=futures is not None and goals.horizon > futures.checked_horizon,
    )


def _before_silence(outlook: Outlook) -> BeforeSilence | None:
    """Return the answers for the log up to the row in which its export fell silent."""
    data, export = outlook.data, whole_export(outlook.data)
    silence = export.t[-1] - export.t[export.y.argmax()]
    if export is not data:
        silence *= SECONDS[str(export.unit)] / SECONDS[str(data.unit)]
    last_row = data.t.searchsorted((data.t[-1] - silence) * (1 - 1e-9))
    before = up_to(data, data.t[last_row])
    if is_trendless(before) or not before.y.any():
        return None
    earlier = outlook_of(before, outlook.goals)
    return BeforeSilence(earlier.growth(), earlier.remaining())
