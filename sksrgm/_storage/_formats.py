"""The numbered formats of stored state, and the migrations from each to the next."""

from __future__ import annotations

# Not imported from `typing`, since every start of the command loads this file.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _record_the_fit(state: dict[str, Any]) -> None:
    """Format 0 to 1: replace a fit's private objects with plain data."""
    if (process := state.pop("_process", None)) is None:
        return

    def rows(sample: Any) -> tuple[Any, ...]:
        return sample.t, sample.y, sample.weights

    def solution(old: Any, loss: str) -> dict[str, Any]:
        fit = {"rows": rows(old.sample), "loss_name": loss, "ranges": old.space.ranges}
        verdict = {"status": old.status, "message": old.message, "limit": old.limit}
        return fit | verdict | {"params": old.best.params, "loss": old.best.loss}

    if "members_" in state:
        fit = {"rows": rows(process.sample), "kind": process.kind}
        state["_fit"] = fit | {"estimators": state["estimators"]}
        return
    columns = ("seed", "loss", "n_iter", "n_evaluations")
    state["_runs"] = [{c: getattr(run, c) for c in columns} | run.params for run in state["_runs"]]
    state["_seconds"] = state.pop("_best_run").seconds
    if problem := state.pop("_problem", None):
        stages = [solution(stage.solution, problem.loss) for stage in process.stages]
        state["_fit"] = {"rows": rows(process.sample), "base": problem.curve, "stages": stages}
        state["_fit"]["min_size"] = problem.min_size
    else:
        state["_fit"] = solution(process.solution, state.pop("_loss_name"))
        if "change_points_" in state:
            state["_fit"]["base"] = process.curve.base


def _list_the_doubts(state: dict[str, Any]) -> None:
    """Format 1 to 2: a log's doubts are records of their own, and not filed under its cautions."""
    if (by_caution := state.get("_doubts")) is None:
        return
    records = []
    for caution in dict.fromkeys([*by_caution, *state["cautions"]]):
        kind, cause = by_caution.get(caution, ("other", caution))
        wording = {"message": (caution, caution), "cure": ("", "")}
        records.append({"kind": kind, "cause": cause, "keys": (), "may_be_open": 0} | wording)
    state["_doubts"] = tuple(records)


# Step i turns the state of format i into that of format i + 1.
_MIGRATIONS = (_record_the_fit, _list_the_doubts)
FORMAT = len(_MIGRATIONS)


class Stored:
    """Numbers the format of an object's state, and brings an older state up to date."""

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_format": FORMAT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        written = state.pop("_format", 0)
        if written > FORMAT:
            raise ValueError(
                f"This {type(self).__name__} was stored by a newer sksrgm, in format {written}; "
                f"this one reads formats up to {FORMAT}. Upgrade sksrgm to open it."
            )
        for migrate in _MIGRATIONS[written:]:
            migrate(state)
        # An option that is newer than the file takes its default.
        options = getattr(type(self).__init__, "__kwdefaults__", None) or {}
        self.__dict__.update(options | state)
