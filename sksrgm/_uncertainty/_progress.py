"""Showing on a terminal how far a slow interval has come."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from joblib import Parallel
from tqdm import tqdm

_QUIET_SECONDS = 1


def progress_bar(total: int, unit: str) -> Any:
    """Return a bar that appears only on a terminal and after a moment, and leaves no trace."""
    return tqdm(total=total, unit=unit, disable=None, delay=_QUIET_SECONDS, leave=False)


def in_order(tasks: Iterable[Any], n_jobs: int | None) -> Iterable[Any]:
    """Return the results of joblib `tasks`, each as soon as it and those before it are done."""
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        # Some backends can only return everything at the end.
        parallel = Parallel(n_jobs=n_jobs)
    return parallel(tasks)
