"""From text in any encoding to UTF-8."""

from __future__ import annotations

import codecs
import io
import re
from contextlib import suppress
from itertools import islice

from sksrgm._messages import Option, OptionError
from sksrgm.io._advice import NAME
from sksrgm.io._headings import role_of

# The longer marks come first, since they start like the shorter ones.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp932", "gb18030", "cp949")
# Western text has an accent or a sign here and there; other scripts have long runs of high bytes.
_WESTERN = re.compile(
    "[\u00c0-\u00ff\u0152\u0153\u0160\u0161\u017d\u017e\u2013-\u2026€™\u00a0¡£§©ª«®°²³\u00b4µ·º»½¿]"
    "{1,3}"
)
_CONTROL_CODE = re.compile(rb"[\x01-\x08\x0e-\x19]")
_NOT_TEXT = (
    "This is not a text file, nor a workbook: it is binary, and perhaps encrypted or damaged. Give "
    "CSV, TSV, text, JSON or a workbook, saved without protection."
)
_STEP = 1 << 20
_SAMPLE_BYTES = 200_000


def as_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """Return the text in UTF-8, without byte-order marks and NULs, and the encoding that it had."""
    encoding = encoding or _marked(content)
    if encoding is None and _is_binary(content[:_SAMPLE_BYTES]):
        raise ValueError(_NOT_TEXT)
    try:
        if encoding is not None:
            content = content.decode(encoding).encode()
        elif _is_utf8(content):
            encoding = "utf-8"
        else:
            text, encoding = _guessed(content)
            content = text.encode()
    except (LookupError, UnicodeError) as error:
        raise OptionError(
            f"The file cannot be decoded as {encoding or 'text'} ({error}). Name its "
            "encoding with ",
            Option("encoding", NAME),
            ", or save it as UTF-8.",
        ) from None
    # Files that were joined have a mark at the start of each.
    content = content.replace(codecs.BOM_UTF8, b"")
    if content[-200:].rstrip().endswith((b"\x1a", b"\0")):
        content = content.rstrip(b"\x1a\0 \r\n")
    if b"\0" in content and content.count(0) > max(content.count(b"\n"), 1) * 2:
        raise ValueError(_NOT_TEXT)
    return content.replace(b"\0", b""), encoding


def _is_binary(sample: bytes) -> bool:
    """Return whether control codes are as common as in random bytes, which have one in 13."""
    return len(_CONTROL_CODE.findall(sample)) > 3 + len(sample) / 40 and not _is_utf8(sample)


def _marked(content: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    # Without a mark, UTF-16 shows by the zero in every other byte of plain letters.
    even_zeros, odd_zeros = content[0:2000:2].count(0), content[1:2000:2].count(0)
    half_of_the_letters = min(len(content), 2000) / 4
    if max(even_zeros, odd_zeros) > half_of_the_letters > min(even_zeros, odd_zeros):
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _is_utf8(content: bytes) -> bool:
    # In steps, since one emoji would make the whole text take four bytes a letter.
    steps = (content[start : start + _STEP] for start in range(0, len(content), _STEP))
    try:
        for _ in codecs.iterdecode(steps, "utf-8"):
            pass
    except UnicodeError:
        return False
    return True


def _guessed(content: bytes) -> tuple[str, str]:
    """Return the text of a file that is not valid UTF-8, and its encoding."""
    lines = islice((line for line in io.BytesIO(content) if not line.isascii()), 500)
    sample = b"".join(line[:_SAMPLE_BYTES] for line in lines)[:_SAMPLE_BYTES]
    as_utf8 = sample.decode(errors="replace")
    is_mostly_utf8 = len(re.findall("[^\0-\x7f]", as_utf8)) >= 2 * as_utf8.count("\ufffd")
    by_headings = _by_headings(sample)
    if is_mostly_utf8 and not by_headings:
        # UTF-8, into which a Windows program put a few letters.
        text = content.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", _as_western, text), "utf-8"
    encoding = by_headings or _by_letters(sample)
    return content.decode(encoding), encoding


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _by_headings(sample: bytes) -> str | None:
    """Return the encoding in which the first line has the most headings that are known."""
    known = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeError):
            cells = re.split(r"[,;\t|]", sample.partition(b"\n")[0].decode(encoding))[:200]
            known[encoding] = sum(role_of(x) is not None for x in cells if not x.isascii())
    best = max(known, key=known.__getitem__, default="")
    return best if known.get(best, 0) > 1 else None


def _by_letters(sample: bytes) -> str:
    """Return the encoding in which the letters beyond ASCII make the most sense."""
    text = sample.decode("cp1252", "replace")
    runs = re.findall("[^\0-\x7f]+", text)
    # Western accents stand within words of plain letters.
    accents_alone = re.findall("(?<![A-Za-z\u00c0-\u00ff])[\u00c0-\u00ff]{2,}(?![A-Za-z])", text)
    western_runs = sum(bool(_WESTERN.fullmatch(run)) for run in runs) - len(accents_alone)
    if western_runs >= 0.9 * len(runs):
        return "cp1252"
    import charset_normalizer

    matches = charset_normalizer.from_bytes(sample)
    # Of the encodings that fit, those that Windows saves in are much the commonest.
    fitting = [name for match in matches for name in match.could_be_from_charset]
    usual = (name for name in fitting if name in (*_CODE_PAGES, "big5"))
    return next(usual, next((name for name in fitting if not name.startswith("utf")), "cp1252"))
