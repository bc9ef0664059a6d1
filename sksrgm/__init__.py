"""Software reliability growth models for scikit-learn."""

from __future__ import annotations

import importlib

from sksrgm._storage import answer_for_moved_modules

__version__ = "0.4.0"

answer_for_moved_modules()

# Nothing is loaded before it is used, so `sksrgm --help` stays quick. See also __init__.pyi.
_MODULES = (
    "datasets",
    "diagnostics",
    "fitting",
    "io",
    "metrics",
    "model_selection",
    "models",
    "optimizers",
    "planning",
    "plotting",
    "preprocessing",
    "report",
    "trend",
)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return importlib.import_module(f"sksrgm.{name}")
    if name == "__all__" or not name.startswith(("_", "cli")):
        models = importlib.import_module("sksrgm.models")
        if name == "__all__" or name in models.__all__:
            return getattr(models, name)
    raise AttributeError(f"module 'sksrgm' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*importlib.import_module("sksrgm.models").__all__, *_MODULES, "__version__"})
