"""Writing files so that an interrupted run leaves none half-written."""

from __future__ import annotations

import os
import secrets
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` as UTF-8; `path` keeps its old content until all of the new is there."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise IsADirectoryError(f"{path} is not a regular file. Give the name of a file to write.")
    draft = target.with_name(f".sksrgm-{secrets.token_hex(8)}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", errors="replace", newline="")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
