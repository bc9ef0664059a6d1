"""Refusals, and advice that was tried before it is given."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

Offer: TypeAlias = dict[str, Any]

_MOST_TRIALS = 40
_MOST_OFFERED = 6
_MOST_OPTIONS = 4


class Doubt(ValueError):
    """A flaw that one of `offers` may settle, the likeliest first.

    The message goes on with `lead` and the offers that work, or with `otherwise` if none does,
    and ends with `tail`.
    """

    def __init__(
        self,
        flaw: str,
        offers: Iterable[Offer],
        lead: str = "Give",
        otherwise: str = "",
        tail: str = "",
    ) -> None:
        super().__init__(flaw)
        self.offers, self.lead, self.otherwise, self.tail = list(offers), lead, otherwise, tail


class Outcome(NamedTuple):
    """What an offer gives: in words, and as a value that equal logs share."""

    words: str
    identity: Hashable


def shown(text: str) -> str:
    """Return a cell as a message quotes it."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def spelled(offer: Offer) -> str:
    """Return options as they are typed."""
    first, *others = (f"{name}={value!r}" for name, value in offer.items())
    return f"{first} with {' and '.join(others)}" if others else first


def advice(doubt: Doubt, attempt: Callable[[Offer], Outcome | None]) -> str:
    """Return the refusal, with those offers that `attempt` finds to fit.

    An offer that runs into a further doubt is tried again with each of that doubt's offers.
    """
    waiting, tried, obstacles = doubt.offers[::-1], list[Offer](), list[str]()
    fitting: dict[Hashable, str] = {}
    while waiting and len(tried) < _MOST_TRIALS and len(fitting) < _MOST_OFFERED:
        if (offer := waiting.pop()) in tried:
            continue
        tried.append(offer)
        try:
            if outcome := attempt(offer):
                fitting.setdefault(outcome.identity, f"{spelled(offer)} ({outcome.words})")
        except Doubt as further:
            if len(offer) < _MOST_OPTIONS:
                waiting += [offer | x for x in further.offers[::-1] if not x.keys() & offer.keys()]
        except ValueError as error:
            obstacles.append(str(error))
    if fitting:
        cure = f"{doubt.lead} {', or '.join(fitting.values())}."
    else:
        cure = doubt.otherwise or next(iter(obstacles), "No reading fits the numbers; check them.")
    return " ".join(filter(None, [str(doubt), cure, doubt.tail]))
