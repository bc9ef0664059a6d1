"""The public interface of the installed sksrgm, as plain values.

To record a release: ``python tests/released/interface.py > tests/released/VERSION.json``.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import sksrgm
from sksrgm.cli import main
from sksrgm.datasets import load_dataset
from sksrgm.optimizers import OPTIMIZERS

EXAMPLE = Path(__file__).parents[2] / "examples" / "titanium"
COMMANDS = {
    "report": "printer_1 --target-intensity 0.5 --target-reliability 0.9 --mission 1",
    "compare": "printer_1 --models GoelOkumoto --criteria",
    "study": "printer_1 --optimizers gwo,pso,woa --runs 2 --max-evaluations 60",
    "demonstrate": "printer_1 --target-intensity 0.5",
    "datasets": "",
    "check": "bugs.csv",
}


def arguments(function):
    """Return the arguments as "name=default", with a colon before those that need their name."""
    marks = {"KEYWORD_ONLY": ":", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}
    return [
        marks.get(p.kind.name, "") + p.name + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
        if not (p.kind is p.KEYWORD_ONLY and p.name.startswith("_"))
    ]


def is_called_by_users(thing):
    return callable(thing) and thing.__name__ not in ("BugTable", "ReleaseCheck")


def names():
    """Return every public name, with the arguments of those that can be called."""
    found = {}
    modules = [
        n for n in [*dir(sksrgm), "cli"] if n.islower() and n[0] != "_" and n != "all_curves"
    ]
    for module in ["sksrgm", *(f"sksrgm.{name}" for name in modules)]:
        for name in importlib.import_module(module).__all__:
            thing = getattr(sys.modules[module], name)
            found[f"{module}.{name}"] = arguments(thing) if is_called_by_users(thing) else None
            if isinstance(thing, type) and module != "sksrgm.models":
                found |= {f"{module}.{name}.{key}": value for key, value in members(thing).items()}
    return found | {f"optimizer={name}": None for name in OPTIMIZERS}


def is_method(member):
    # A cached property counts as a routine, but cannot be called.
    return inspect.isroutine(member) and callable(member)


def members(cls):
    own = [vars(base) for base in cls.__mro__ if base.__module__.startswith("sksrgm")]
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    return {
        name: arguments(member) if is_method(member := getattr(cls, name, None)) else None
        for name in sorted({*fields, *(name for space in own for name in space)})
        if name[0] != "_" and not name.endswith("_request")
    }


def attributes():
    """Return the fitted attributes of each kind of estimator."""
    log = load_dataset("printer_1")
    kinds = [
        sksrgm.GoelOkumoto(loss=log.loss),
        sksrgm.ChangePoint(),
        sksrgm.MultiStage(),
        sksrgm.AutoSRGM(),
        sksrgm.MultiRelease([(log, 15)], 25),
    ]
    with warnings.catch_warnings(action="ignore"):
        fitted = [model.fit(log.t, log.y) for model in kinds]
        fitted.append(sksrgm.CovariateModel().fit(np.c_[log.t, log.t % 2], log.y))
        fitted.append(sksrgm.DetectionCorrection().fit(log.t, np.c_[log.y, log.y // 2]))
        fitted.append(sksrgm.JelinskiMoranda().fit(*load_dataset("musa_sys1", return_X_y=True)))
        fitted.append(sksrgm.preprocessing.ElapsedTime().fit([["2024-03-01"]]))
    return [f"{type(m).__name__}.{name}" for m in fitted for name in vars(m) if name[-1] == "_"]


def output_of(*command):
    with (
        contextlib.redirect_stdout(io.StringIO()) as text,
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        main(command)
    return text.getvalue()


def flags():
    """Return each flag with its choices, as the usage lines give them."""
    usage = {command: output_of(command, "--help").partition("\n\n")[0] for command in COMMANDS}
    return [
        f"{command} {flag} {choice}".strip()
        for command, text in usage.items()
        for flag, choices in re.findall(r"(--[\w-]+)(?:\s+\{(.*?)\})?", text)
        for choice in ["", *filter(None, choices.split(","))]
    ]


def keys(value, path):
    """Return the path of every key in a JSON document."""
    if isinstance(value, dict):
        return {path}.union(*(keys(item, f"{path}.{key}") for key, item in value.items()))
    return (
        {path}.union(*(keys(item, path) for item in value)) if isinstance(value, list) else {path}
    )


def documents():
    """Return each subcommand with a JSON document of its own; the report has several."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(EXAMPLE):
        export, days = Path(folder, "bugs.csv"), [1 + day * day // 40 for day in range(30)]
        export.write_text("Created,Part\n" + "".join(f"2024-03-{day:02},Core\n" for day in days))
        calls = [[command, *rest.split()] for command, rest in COMMANDS.items()]
        calls.append(["report", str(export), "--by", "Part", "--target-intensity", "1"])
        for_a_date = "titanium_3_5 --target-intensity 0.4 --max-open 50 --horizon 2015-04-30 --gate"
        calls.append(["report", *for_a_date.split()])
        return [(call[0], json.loads(output_of(*call, "--json"))) for call in calls]


def interface():
    paths = {path for command, document in documents() for path in keys(document, command)}
    return names() | {"attributes": attributes(), "flags": flags(), "json": sorted(paths)}


if __name__ == "__main__":
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in interface().items())
    print("{", ",\n".join(lines), "}", sep="\n")
