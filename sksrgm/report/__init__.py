"""The release report: where a team stands, as text, JSON or one HTML page."""

from sksrgm.report._demonstration import about_demonstration, demonstration_text
from sksrgm.report._findings import about_data
from sksrgm.report._formats import (
    MODEL_LEGEND,
    as_csv,
    as_json,
    as_text,
    model_table,
    wrapped,
)
from sksrgm.report._report import Report, make_report

__all__ = ["Report", "make_report"]
