"""Naming the candidates of a comparison, and running its tasks with a progress bar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from tqdm import tqdm

from sksrgm._uncertainty import in_order


def labelled(candidates: Any, label: Callable[[Any], str], argument: str) -> dict[str, Any]:
    """Return a dict by name from a dict, a list or a single candidate."""
    if isinstance(candidates, Mapping):
        named = {str(name): candidate for name, candidate in candidates.items()}
    else:
        if not isinstance(candidates, list | tuple):
            candidates = [candidates]
        named, seen = {}, Counter[str]()
        for candidate in candidates:
            name = label(candidate)
            seen[name] += 1
            if seen[name] > 1:
                name = f"{name} #{seen[name]}"
            named[name] = candidate
    if not named:
        raise ValueError(f"{argument} is empty. Give at least one.")
    return named


def named_estimators(estimators: Any) -> dict[str, Any]:
    """Return estimator instances by name; classes are given their defaults."""

    def label(estimator: Any) -> str:
        name = (estimator if isinstance(estimator, type) else type(estimator)).__name__
        inner = getattr(estimator, "estimator", None)
        return name if inner is None else f"{name}({label(inner)})"

    named = labelled(estimators, label, "estimators")
    for estimator in named.values():
        if not hasattr(estimator, "fit"):
            raise ValueError(f"{estimator!r} is no estimator. Give one such as GoelOkumoto().")
    return {name: e() if isinstance(e, type) else e for name, e in named.items()}


def run_all(tasks: list[Any], n_jobs: int | None, progress: bool | None, unit: str) -> list[Any]:
    """Run joblib tasks in order. With `progress` None, a bar shows only on a terminal."""
    hidden = None if progress is None else not progress
    results = in_order(tasks, n_jobs)
    return list(tqdm(results, total=len(tasks), unit=unit, disable=hidden, leave=False))
