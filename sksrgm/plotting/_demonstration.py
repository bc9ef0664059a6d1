"""The reliability demonstration chart."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sksrgm.planning import Demonstration, demonstrate
from sksrgm.plotting._base import INK, Display


@dataclass(eq=False, repr=False)
class DemonstrationDisplay(Display):
    """Failures over time, between the regions in which a build is rejected and accepted.

    Parameters
    ----------
    result : sksrgm.planning.Demonstration
        From `demonstrate`.

    Examples
    --------
    >>> DemonstrationDisplay.from_data([30, 110, 400], [1, 2, 2], 0.01).result.decision
    'accept'
    """

    result: Demonstration

    @classmethod
    def from_data(
        cls, t: ArrayLike, y: ArrayLike, target_intensity: float, *, ax: Any = None, **options: Any
    ) -> Self:
        """Run `demonstrate`, which takes the `options`, and draw its result."""
        return cls(demonstrate(t, y, target_intensity, **options)).plot(ax)

    def _draw(self, ax: Any) -> None:
        result = self.result
        t, y = np.append(0, result.t), np.append(0, result.y)
        reach = t[-1] + result.further_time if result.time is None else t[-1]
        times = np.array([0, 1.15 * max(reach, result.accept_time)])
        accept = (times - result.accept_time) / result.time_per_failure
        reject = (times - result.reject_time) / result.time_per_failure
        top = 1.15 * max(y[-1], reject[-1])
        ax.fill_between(times, reject, top, color="C3", alpha=0.2, linewidth=0, label="Reject")
        ax.fill_between(times, accept[0], accept, color="C0", alpha=0.2, lw=0, label="Accept")
        # Counts are known only at the ends of their periods.
        style = {"drawstyle": "steps-post"} if result.kind == "times" else {"marker": "."}
        ax.plot(t, y, color=INK, label="Observed", **style)
        if result.time is None:
            ax.plot([t[-1], reach], [y[-1]] * 2, ":", color=INK, label="Still needed")
        else:
            failures = (
                round((result.time - result.accept_time) / result.time_per_failure)
                if result.decision == "accept"
                else y[t <= result.time][-1]
            )
            ax.plot(result.time, failures, "o", color=INK, label=f"{result.decision.title()}ed")
        ax.set(xlabel="Time", ylabel="Cumulative failures", xlim=times, ylim=(-0.02 * top, top))
        ax.locator_params(axis="y", integer=True)
