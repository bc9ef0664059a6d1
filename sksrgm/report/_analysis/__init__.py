"""From a log and its fitted forecaster to findings."""

from sksrgm.report._analysis._backtest import about_backtest, run_backtest
from sksrgm.report._analysis._caveats import caveats_of
from sksrgm.report._analysis._export import stale_export
from sksrgm.report._analysis._groups import about_groups, check_groups
from sksrgm.report._analysis._log import about_data, checked_log, coarsened
from sksrgm.report._analysis._outlook import Outlook
from sksrgm.report._analysis._trendless import is_trendless, measure_rate, outlook_of
