"""Step 5 for counts and failure times: putting the rows on a clock, which gives the log."""

from sksrgm.io._logs._build import build_log
from sksrgm.io._logs._covariates import covariates_of, effort_hint
from sksrgm.io._logs._dated import check_span
from sksrgm.io._logs._fixes import Fixes, fixes_of
from sksrgm.io._logs._future import end_moved, failures_ahead, is_ahead
from sksrgm.io._logs._groups import Groups
from sksrgm.io._logs._left_out import NOTABLE_SHARE, later_rows, open_before_start
from sksrgm.io._logs._log import Log
from sksrgm.io._logs._window import no_row_between

__all__ = [
    "NOTABLE_SHARE", "Fixes", "Groups", "Log", "build_log", "check_span", "covariates_of",
    "effort_hint", "end_moved", "failures_ahead", "fixes_of", "is_ahead", "later_rows",
    "no_row_between", "open_before_start",
]  # fmt: skip
