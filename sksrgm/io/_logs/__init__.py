"""Step 5: putting the rows on a clock, which gives the log."""

from sksrgm.io._logs._build import build_log
from sksrgm.io._logs._covariates import covariates_of, effort_hint
from sksrgm.io._logs._groups import groups_of
from sksrgm.io._logs._log import Log
from sksrgm.io._logs._resolutions import resolutions_of

__all__ = ["Log", "build_log", "covariates_of", "effort_hint", "groups_of", "resolutions_of"]
