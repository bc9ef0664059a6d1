"""Flags that take one value, and were given several."""

from __future__ import annotations

import argparse
from typing import Any


class StoreLast(argparse.Action):
    """Keeps a flag's last value, as argparse does, and notes all of them."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        setattr(namespace, self.dest, values)
        if flag is not None:
            vars(namespace).setdefault("given", {}).setdefault(flag, []).append(values)


def repeat_cautions(arguments: argparse.Namespace) -> list[str]:
    """Return a caution for each flag whose earlier values were dropped."""
    cautions = []
    for flag, (*earlier, last) in getattr(arguments, "given", {}).items():
        if dropped := [_shown(value) for value in earlier if value != last]:
            cautions.append(
                f"{flag} was given more than once. Only the last value counts, {_shown(last)}, and "
                f"not {' or '.join(dropped)}. Run the command once for each."
            )
    return cautions


def _shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else repr(value)
