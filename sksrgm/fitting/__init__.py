"""From data and a curve to the function that an optimizer minimises, and back to a fit."""

from sksrgm.fitting._parameter import Parameter

__all__ = ["Parameter"]
