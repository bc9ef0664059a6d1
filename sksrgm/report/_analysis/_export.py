"""Whether an export is stale. That is judged on all of its rows and by day, never on a subset."""

from __future__ import annotations

import datetime

from sksrgm._data import FailureData, export_of
from sksrgm._doubts import Doubt
from sksrgm._timescale import date_at, time_at
from sksrgm.report._analysis._log import up_to
from sksrgm.report._analysis._silence import (
    Silence,
    fit_before,
    is_abrupt,
    recent_pauses,
    trailing_silence,
)
from sksrgm.report._findings import Pause
from sksrgm.report._wording import silence_doubt


def stale_export(data: FailureData) -> tuple[Doubt, ...]:
    """Return a doubt if the export that an ordered log was taken from ends in an abrupt silence."""
    export = whole_export(data)
    silence = _silence_to_test(export)
    if silence is None or not is_abrupt(silence, *fit_before(export, silence)):
        return ()
    return (silence_doubt(silence.length, export.unit, date_at(export, silence.last_failure)),)


def recent_pause(data: FailureData) -> Pause | None:
    """Return an abrupt silence of that export which ended shortly before the log does."""
    export = whole_export(data)
    for silence in recent_pauses(export):
        if is_abrupt(silence, *fit_before(export, silence)):
            return Pause(silence.length, export.unit, date_at(export, silence.last_failure))
    return None


def whole_export(data: FailureData) -> FailureData:
    """Return all rows of a log's export up to its last day; the log itself if it has no export."""
    export, last_day = export_of(data), date_at(data, data.t[-1])
    if export is None or last_day is None:
        return data
    end = time_at(export, datetime.date.fromisoformat(last_day))
    return up_to(export, end) if end >= export.t[0] else data


def _silence_to_test(export: FailureData) -> Silence | None:
    """Return the trailing silence, without today: in a morning's export no bug is due yet."""
    silence = trailing_silence(export)
    today = datetime.date.today()
    if silence is None or date_at(export, export.t[-1]) != str(today):
        return silence
    before_today = time_at(export, today - datetime.timedelta(days=1)) - silence.last_failure
    if before_today <= 0:
        return None
    return silence._replace(tested_length=min(silence.tested_length, before_today))
