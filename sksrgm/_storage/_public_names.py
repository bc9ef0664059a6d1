"""Storing classes under public names.

pickle, joblib and skops take a class's name from ``__module__``, so that is set to the public
package. The price is that ``inspect.getsource`` finds such a class's methods, but not the class.
"""

from __future__ import annotations

import sys


def store_under(package: str, cls: type) -> None:
    """Have a class stored under the name of a public package, wherever its file may move."""
    cls.__module__ = package


def publish(package: str) -> None:
    """Have a package's public classes stored under its name."""
    module = sys.modules[package]
    for name in module.__all__:
        if isinstance(exported := getattr(module, name), type):
            store_under(package, exported)
