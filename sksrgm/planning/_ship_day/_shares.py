"""Which selections the bugs still to be found will fall in."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm.planning._ship_day._history import History
from sksrgm.planning._ship_day._tuning import Tuning


def share_counts(history: History, is_before_ship: bool, tuning: Tuning) -> Array:
    """Return the parameters of the Dirichlet distribution of the groups' shares of new bugs.

    They are the release's own recent bugs and a prior. That starts from the tracker's usual shares,
    and moves as those of its other bugs have lately, and as those of releases about to ship did.
    """

    def discounted(bugs: Array | bool, half_life: float) -> Array:
        weights = bugs * 0.5 ** (-history.found / half_life)
        return np.bincount(history.group, weights, history.n_groups)

    tracker = discounted(True, tuning.tracker_half_life) + 1 / history.n_groups
    usual, prior_count = tracker / tracker.sum(), min(tuning.prior_count, tracker.sum())

    others = ~history.in_release
    prior = discounted(others, tuning.release_half_life) + prior_count * usual
    if is_before_ship:
        in_push = others & (history.next_ship - history.found < tuning.push_days)
        prior *= discounted(in_push, tuning.tracker_half_life) / usual + prior_count
    own = discounted(history.in_release, tuning.release_half_life)
    counts = own + prior_count * prior / prior.sum()
    return counts / (1 + counts.sum() / tuning.most_share_count)
