"""Where a release stands: the report on its log, and the check of its exit criteria."""

from sksrgm._storage import publish
from sksrgm.report._analysis import about_data
from sksrgm.report._check import (
    ReleaseCheck,
    check_release,
    load_config,
    run_check,
    starter_config,
)
from sksrgm.report._demonstration import about_demonstration, demonstration_text
from sksrgm.report._formats import as_csv, as_json, wrapped
from sksrgm.report._make import make_report
from sksrgm.report._page import check_page_extra
from sksrgm.report._report import Report, for_shell, groups_csv
from sksrgm.report._tables import (
    COVARIATE_LEGEND,
    CRITERIA_LEGEND,
    MODEL_LEGEND,
    covariate_table,
    criteria_table,
    model_notes,
    model_table,
    table_of,
)

__all__ = ["ReleaseCheck", "Report", "check_release", "make_report"]
publish(__name__)
