"""Stand-ins for the private modules that files of format 0 name."""

from __future__ import annotations

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

# Not imported from `typing`, since every start of the command loads this file.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Private modules that format 0 names and that are gone, by where their public classes now are.
_MOVED = {
    "sksrgm.models": (
        "models._auto", "models._change_point", "models._classic", "models._ensemble_process",
        "models._growth_model", "models._imperfect", "models._lifetimes", "models._multi_stage",
        "models._truncated", "fitting._clock", "fitting._ensemble", "fitting._stages",
    ),
    "sksrgm.diagnostics": ("fitting._dispersion",),
    "sksrgm.fitting": ("fitting._space",),
    "sksrgm.io": ("io._data",),
}  # fmt: skip
_PRIVATE_CLASSES = (
    "AutoSpace", "ClockSpace", "ClockedCurve", "Ensemble", "EnsembleProcess", "StagedProblem",
    "StagedProcess",
)  # fmt: skip


class OldObject:
    """Holds the attributes of a private object of format 0 until a migration has read them."""


class _MovedModules:
    """An import hook that answers for the modules in `_MOVED`."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        for home, gone in _MOVED.items():
            if name.startswith("sksrgm.") and name.removeprefix("sksrgm.") in gone:
                return ModuleSpec(name, self, loader_state=home)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        module, home = ModuleType(spec.name), importlib.import_module(spec.loader_state)
        vars(module).update(dict.fromkeys(_PRIVATE_CLASSES, OldObject))
        vars(module).update({name: getattr(home, name) for name in home.__all__})
        return module

    def exec_module(self, module: ModuleType) -> None:
        pass


def answer_for_moved_modules() -> None:
    """Let plain ``pickle.load`` find the classes that an old file names."""
    sys.meta_path.append(_MovedModules())
