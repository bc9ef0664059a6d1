"""What the reader tells the user: cautions, and refusals with advice that was tried first."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from sksrgm._data import FailureData, with_doubts
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option, OptionError, Part, Placeholder, message_of

# Options of `read_failures` that may mend a refusal.
Offer: TypeAlias = dict[str, Any]

DATE, NAME, VALUE = map(Placeholder, ("DATE", "NAME", "VALUE"))

_MOST_TRIALS = 40
_MOST_OFFERED = 6
_MOST_OPTIONS = 4


class Refusal(OptionError):
    """A flaw that one of `offers` may mend, the likeliest first.

    `advice` words it: the flaw, then `lead` and the offers that work, or `otherwise` if none
    does, and last `tail`. `loss` is what any of the offers costs, as in "without 5 rows".
    """

    def __init__(
        self,
        flaw: Part,
        offers: Iterable[Offer],
        lead: Part = "Give",
        otherwise: Part = "",
        tail: Part = "",
        loss: str = "",
    ) -> None:
        super().__init__(flaw)
        self.offers, self.loss = list(offers), loss
        self.lead, self.otherwise, self.tail = lead, otherwise, tail


class Outcome(NamedTuple):
    """What the reader returns if it is given an offer."""

    # Such as "136 failures in 25 days".
    summary: str
    # Equal for offers that give the same log, of which only the first is named.
    identity: Hashable
    # A sentence on what speaks against this reading.
    reservation: Part


def caution(cause: str, *parts: Part, kind: DoubtKind = DoubtKind.OTHER) -> Doubt:
    """Return a doubt that the reader goes on with. `cause` is its gist, in a short clause."""
    return Doubt.of(kind, cause, *parts)


def described(
    data: FailureData,
    name: str,
    notes: list[Part],
    doubts: list[Doubt],
    word: Callable[[Message], str],
) -> FailureData:
    """Return the log with all that the reader has to say. `word` turns a message into text."""
    description = Message.joined(" ", [*notes, *(doubt.message for doubt in doubts)])
    return with_doubts(replace(data, name=name, description=word(description)), doubts, word)


def shown(text: str) -> str:
    """Return a cell as a message quotes it."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def counted(number: float, noun: str) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"1 {noun}" if number == 1 else f"{number:,.0f} {noun}s"


def spelled(offer: Offer) -> Message:
    """Return an offer as "A", "A with B" or "A with B and C"."""
    first, *others = (Option(name, value) for name, value in offer.items())
    return Message.joined(" with ", [first, Message.joined(" and ", others)])


def advice(refusal: Refusal, attempt: Callable[[Offer], Outcome | None]) -> Message:
    """Return the refusal with those offers that work. `attempt` gives None for a senseless one."""
    fitting, errors = _try_offers(refusal.offers, attempt)
    cure: Part
    if fitting:
        choices = [Message(spelled(offer), f" ({outcome.summary})") for offer, outcome in fitting]
        cure = Message(refusal.lead, " ", Message.joined(", or ", choices), ".")
    elif refusal.otherwise:
        cure = refusal.otherwise
    elif errors:
        cure = message_of(errors[0])
    else:
        cure = "No reading fits the numbers; check them."
    reservations = [outcome.reservation for _, outcome in fitting if outcome.reservation]
    tail = refusal.tail or next(iter(reservations), "")
    return Message.joined(" ", [refusal.message, cure, tail])


def _try_offers(
    offers: list[Offer], attempt: Callable[[Offer], Outcome | None]
) -> tuple[list[tuple[Offer, Outcome]], list[ValueError]]:
    """Return the offers that work, each with its outcome, and the errors that others ran into.

    An offer that meets a further refusal is tried again with each of that refusal's offers.
    """
    fitting: dict[Hashable, tuple[Offer, Outcome]] = {}
    tried, errors = list[Offer](), list[ValueError]()
    # Each offer waits with the loss of a further refusal, whose flaw the user does not get to read.
    waiting = [(offer, "") for offer in offers]
    while waiting and len(tried) < _MOST_TRIALS:
        offer, loss = waiting.pop(0)
        # A reading with a dated bug in each row is too often the right one to be cut off.
        is_full = len(fitting) >= _MOST_OFFERED
        if offer in tried or (is_full and offer.get("kind") != "bugs"):
            continue
        tried.append(offer)
        try:
            outcome = attempt(offer)
        except Refusal as further:
            if len(offer) < _MOST_OPTIONS:
                additions = [more for more in further.offers if more.keys().isdisjoint(offer)]
                waiting = [(offer | more, further.loss or loss) for more in additions] + waiting
        except ValueError as error:
            errors.append(error)
        else:
            if outcome is not None:
                summary = f"{outcome.summary}, {loss}" if loss else outcome.summary
                fitting.setdefault(outcome.identity, (offer, outcome._replace(summary=summary)))
    # Beside a sheet that reads as it stands, those that need forcing are mostly its summaries.
    plain_sheets = [x for x in fitting.values() if x[0].keys() == {"sheet"}]
    return plain_sheets or list(fitting.values()), errors
