"""Messages that name options, and are worded last: for Python, or for a shell.

>>> advice = Message("If testing went on, give ", Option("end", "2025-01-01"), ".")
>>> advice.for_python()
"If testing went on, give end='2025-01-01'."
>>> advice.for_shell()
'If testing went on, give --end 2025-01-01.'
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

# The flags that are not their argument's name with dashes.
_FLAGS = {"closed_statuses": "closed", "exclude": "where", "n_jobs": "jobs"}
_NEEDS_NO_QUOTES = re.compile(r"[\w./:+=-]+", re.ASCII)
# Between double quotes, one of cmd, PowerShell and the POSIX shells would still act on these.
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`\u201c-\u201e]|!(?!=)|\\(\\|$)')


@dataclass(frozen=True)
class Placeholder:
    """A value that the user has to fill in, such as DATE."""

    word: str

    def __repr__(self) -> str:
        return self.word


@dataclass(frozen=True)
class Option:
    """An argument of the library that is also a flag of the command; without a value, its name."""

    name: str
    value: Any = None

    def for_python(self) -> str:
        """Return it as a keyword argument."""
        return self.name if self.value is None else f"{self.name}={self.value!r}"

    def for_shell(self) -> str:
        """Return it as flags."""
        flag, value = "--" + _FLAGS.get(self.name, self.name).replace("_", "-"), self.value
        if self.name == "dayfirst" and value is False:
            return "--monthfirst"
        if value is None or value is True:
            return flag
        if isinstance(value, Mapping):
            sign = "!=" if self.name == "exclude" else "="
            return " ".join(
                _with_value(flag, f"{column}{sign}{cell}")
                for column, cells in value.items()
                for cell in _listed(cells)
            )
        return _with_value(flag, ",".join(map(str, _listed(value))))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _with_value(flag: str, value: str) -> str:
    # After a space, a value that starts with a dash would be taken for the next flag.
    separator = "=" if value.startswith("-") else " "
    return f"{flag}{separator}{_quoted(value)}"


def _quoted(value: str) -> str:
    """Return `value` as one word of cmd, PowerShell and a POSIX shell; else as one of the last."""
    if _NEEDS_NO_QUOTES.fullmatch(value):
        return value
    if _ACTIVE_IN_DOUBLE_QUOTES.search(value):
        return shlex.quote(value)
    return f'"{value}"'


@dataclass(frozen=True)
class Worded:
    """Text that is already worded for each of its readers, as that of a stored message is."""

    python: str
    shell: str

    def for_python(self) -> str:
        """Return the text for a Python user."""
        return self.python

    def for_shell(self) -> str:
        """Return the text for a user of the command."""
        return self.shell

    def __bool__(self) -> bool:
        return bool(self.python or self.shell)


class Message:
    """Text with options in it. The parts follow one another with nothing in between."""

    def __init__(self, *parts: Part) -> None:
        self.parts = parts

    @classmethod
    def joined(cls, separator: str, parts: Iterable[Part]) -> Message:
        """Return the parts that are not empty, with `separator` between them."""
        separated: list[Part] = []
        for part in filter(None, parts):
            separated += [separator, part]
        return cls(*separated[1:])

    def for_python(self) -> str:
        """Return the text, with the options as keyword arguments."""
        return "".join(part if isinstance(part, str) else part.for_python() for part in self.parts)

    def for_shell(self) -> str:
        """Return the text, with the options as flags."""
        return "".join(part if isinstance(part, str) else part.for_shell() for part in self.parts)

    def __str__(self) -> str:
        return self.for_python()

    def __bool__(self) -> bool:
        return any(self.parts)


Part: TypeAlias = str | Option | Worded | Message


class OptionError(ValueError):
    """Bad input whose message names options. It reads as for Python; the command rewords it."""

    def __init__(self, *parts: Part) -> None:
        self.message = Message(*parts)
        super().__init__(self.message.for_python())


def message_of(error: BaseException) -> Message:
    """Return what any error says."""
    return error.message if isinstance(error, OptionError) else Message(str(error))
