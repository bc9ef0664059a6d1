"""Failure logs and the files that they come in."""

from sksrgm.io._data import FailureData

__all__ = ["FailureData"]
