"""The release report: where a team stands, as text, JSON or one HTML page."""

from sksrgm.report._report import Report, make_report

__all__ = ["Report", "make_report"]
