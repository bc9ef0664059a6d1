"""The ``sksrgm`` command. It is the only part of the library that prints."""

from sksrgm.cli._main import main

__all__ = ["main"]
