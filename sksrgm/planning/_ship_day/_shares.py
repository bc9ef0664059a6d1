"""Which selections the bugs still to be found will fall in."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm.planning._ship_day._history import History
from sksrgm.planning._ship_day._tuning import Tuning


def share_counts(history: History, is_before_ship: bool, tuning: Tuning) -> Array:
    """Return the parameters of the Dirichlet distribution of the groups' shares of new bugs.

    The tracker's shares are the prior for those of releases that were about to ship, and these are
    the prior for the shares among the release's own recent bugs.
    """

    def recent_counts(bugs: Array, half_life: float) -> Array:
        weights = bugs * 0.5 ** (-history.found / half_life)
        return np.bincount(history.group, weights, history.n_groups)

    def with_prior(counts: Array, prior: Array) -> Array:
        return counts + min(tuning.prior_count, prior.sum()) * prior / prior.sum()

    all_bugs = np.ones(len(history.found), bool)
    counts = recent_counts(all_bugs, tuning.tracker_half_life) + 1 / history.n_groups
    if is_before_ship:
        in_push = history.next_ship - history.found < tuning.push_days
        earlier = recent_counts(in_push & ~history.in_release, tuning.tracker_half_life)
        counts = with_prior(earlier, counts)
    counts = with_prior(recent_counts(history.in_release, tuning.release_half_life), counts)
    return counts / (1 + counts.sum() / tuning.most_share_count)
