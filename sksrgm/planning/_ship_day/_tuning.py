"""The constants that are tuned on real data; ``benchmarks/ship_day_table.py`` scores them."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Times are in days. After a half-life, a day of the past counts half."""

    tracker_half_life: float = 365
    release_half_life: float = 28
    # The last days up to a ship day, in which teams close the release's bugs faster.
    push_days: float = 56
    # By how much, until the product's own releases show otherwise.
    push: float = 1.4
    # What the wider history is worth beside the release's own, in closings or in bugs.
    prior_count: float = 20
    # Standard deviation of the logarithm of the pace of closing, beyond what the counts explain.
    pace_spread: float = 0.3
    # However many bugs were seen, a future's shares vary as if estimated from at most so many.
    most_share_count: float = 30
