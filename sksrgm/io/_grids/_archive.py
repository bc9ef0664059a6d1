"""Compressed files. The limit on size holds for what they unpack to."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile

from sksrgm.io import _limits
from sksrgm.io._advice import shown

ZIP_START = b"PK\x03\x04"
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# What cannot be opened, by how it starts.
_OTHER_FORMATS = {
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": "compressed with Zstandard (.zst)",
    rb"\x5d\x00\x00[\x00-\xff][\x00-\x10]([\xff]{8}|[\x00-\xff]{4}\x00{4})": (
        "compressed with LZMA (.lzma)"
    ),
    rb"\x04\x22\x4d\x18": "compressed with LZ4 (.lz4)",
    rb"7z\xbc\xaf\x27\x1c": "a 7-Zip archive (.7z)",
    rb"Rar!\x1a\x07": "a RAR archive (.rar)",
}
# zipfile raises RuntimeError for a password, and for a method of compression that it lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, BadZipFile, lzma.LZMAError, zlib.error)
_MOST_LAYERS = 3


def unpacked(content: bytes) -> bytes:
    """Return the file in gzip, bzip2 or xz data or in a zip archive; any other as it is."""
    for _ in range(_MOST_LAYERS):
        try:
            file = _file_in(content)
            if file is None:
                break
            with file:
                content = file.read(_limits.MOST_BYTES + 1)
        except _DAMAGE as error:
            raise ValueError(
                f"The file is compressed, but damaged or encrypted ({error}). Fetch it again, or "
                "save it without a password."
            ) from None
        _limits.check_bytes(len(content), unpacked=True)
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, content):
            raise ValueError(
                f"The file is {what}. Unpack it, or compress it with gzip, bzip2, xz or zip."
            )
    if content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]:
        raise ValueError("This is a tar archive. Unpack it, and give the file that holds the log.")
    return content


def _file_in(content: bytes) -> Any:
    """Return the compressed file, opened; None for a workbook, or what is not compressed."""
    for start, opener in _OPENERS.items():
        if re.match(start, content):
            return opener(io.BytesIO(content))
    if not content.startswith(ZIP_START):
        return None
    archive = ZipFile(io.BytesIO(content))
    if "[Content_Types].xml" in archive.namelist():
        return None
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise ValueError("This is an OpenDocument file. Save it as .xlsx, or as CSV.")
    # macOS adds hidden files to each archive that it makes.
    names = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]
    if len(names) != 1:
        listing = ", ".join(map(shown, names[:5])) + (", ..." if len(names) > 5 else "")
        raise ValueError(
            f"The archive holds {len(names):,} files ({listing}), and only one can be read. Unpack "
            "it, and give the file that holds the log."
        )
    return archive.open(names[0])
