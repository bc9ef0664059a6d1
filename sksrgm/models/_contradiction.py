"""Whether a log contradicts what its own fit says about the present and the future."""

from __future__ import annotations

import numpy as np
from scipy.special import gammainc, gammaincc

from sksrgm.models._process import Process

CONTRADICTED = "contradicted by its data"
# The total is only an expectation, so the failures found may pass it by a little.
_LOWEST_TOTAL = 0.95
_RECENT = 0.2
# In each tail. Least-squares fits of the true curve then draw the warning about once in fifty.
_UNLIKELY = 0.01


def contradiction(process: Process) -> str:
    """Return how the data contradicts the fit, or "" if it does not."""
    data, end = process.sample.intervals, np.array([process.sample.end])
    reasons, found = [], data.counts.sum()
    total = (process.mean(end) + process.remaining(end))[0]
    if total < _LOWEST_TOTAL * found:
        reasons.append(f"it expects {total:.1f} failures in all, but {found:.0f} were found")

    cuts = np.array([0, 1 - _RECENT, 1]) * end
    parts = data.merged(cuts, exact=process.kind == "times")
    start, seen = parts.edges[-2:-1], parts.counts[-1]
    due = process.between(start, end)[0]
    # A Poisson count's chances of at least and at most `seen`.
    if min(gammainc(seen, due) if seen else 1, gammaincc(seen + 1, due)) < _UNLIKELY:
        reasons.append(f"it expects {due:.1f} failures after t = {start[0]:g}, but {seen:.0f} came")
    return f"{CONTRADICTED}: {'; '.join(reasons)}" if reasons else ""
