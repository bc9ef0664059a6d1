"""The statistical tests that the ``study`` subcommand reports."""

from __future__ import annotations

import math
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from sksrgm.model_selection import SIGNIFICANCE_LEVEL, OptimizerStudy
from sksrgm.report import table_of, wrapped

# Six optimizers make this many pairs; all fifteen make 105.
_MOST_PAIRS_LISTED = 15
_OUTCOMES = ["wins", "ties", "losses"]


class StudyTests(NamedTuple):
    """A study's tests by their JSON keys, each None where the study is too small for it."""

    anova: pd.DataFrame | None
    friedman: dict[str, Any] | None
    pairwise: pd.DataFrame | None
    pairwise_by_problem: pd.DataFrame | None
    wins_ties_losses: pd.DataFrame | None

    @classmethod
    def of(cls, study: OptimizerStudy) -> StudyTests:
        """Run the tests that `study` is large enough for."""
        sizes = study.runs[["optimizer", "model", "dataset"]].nunique()
        anova = friedman = pairwise = by_problem = totals = None
        if sizes["optimizer"] > 1:
            pairwise, by_problem = study.pairwise(), study.pairwise(by="problem")
            totals = _wins_ties_losses(by_problem)
            if sizes["model"] > 1 or sizes["dataset"] > 1:
                anova = study.anova().reset_index(names="source")
        if sizes["optimizer"] > 2:
            test = study.friedman()
            friedman = test._asdict() | {"mean_ranks": test.mean_ranks.to_dict()}
        return cls(anova, friedman, pairwise, by_problem, totals)

    def paragraphs(self, n_runs: int) -> list[str]:
        """Return the tests as text."""
        paragraphs = []
        if self.anova is not None:
            paragraphs.append(f"Two-way ANOVA of the mean RMSE:\n{table_of(self.anova).to_text()}")
        if self.friedman is not None:
            p_value, mean_ranks = self.friedman["p_value"], self.friedman["mean_ranks"]
            ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in mean_ranks.items())
            paragraphs.append(wrapped(f"Friedman test: p = {p_value:.3g}. Mean ranks: {ranks}."))
        if self.pairwise is not None and self.pairwise_by_problem is not None:
            n_pairs = len(self.pairwise)
            n_problems = len(self.pairwise_by_problem) // n_pairs
            n_blocks = n_problems if n_problems > 1 else n_runs
            if n_blocks >= _fewest_blocks(n_pairs):
                paragraphs.append(_signed_rank_text(self.pairwise))
            else:
                paragraphs += _rank_sum_texts(self.pairwise_by_problem, n_pairs, n_runs)
        return paragraphs


def _outcomes(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return `pairs` with flags for whether the first of each wins, ties or loses."""
    return pairs.assign(
        wins=pairs["better"] == pairs["first"],
        ties=pairs["better"].isna(),
        losses=pairs["better"] == pairs["second"],
    )


def _wins_ties_losses(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return each optimizer's record against all others on all problems, the best first."""
    swapped = pairs.rename(columns={"first": "second", "second": "first"})
    both_ways = _outcomes(pd.concat([pairs, swapped], ignore_index=True))
    totals = both_ways.groupby("first", sort=False)[_OUTCOMES].sum()
    order = (totals["losses"] - totals["wins"]).argsort(kind="stable")
    return totals.iloc[order].reset_index(names="optimizer")


def _rank_sum_texts(pairs: pd.DataFrame, n_pairs: int, n_runs: int) -> list[str]:
    heading = (
        "Rank-sum tests of the runs on each problem (a model on a data set), with Holm's "
        f"correction: {pairs['better'].notna().sum()} of {len(pairs)} comparisons differ at "
        f"{SIGNIFICANCE_LEVEL:.0%}. The others count as ties."
    )
    if n_runs < (needed := _fewest_runs(n_pairs)):
        return [wrapped(f"{heading} A difference takes about {needed} runs to show; raise --runs.")]
    heading = wrapped(f"{heading} --json lists each one.")
    texts = [f"{heading}\n{table_of(_wins_ties_losses(pairs)).to_text()}"]
    if 1 < n_pairs <= _MOST_PAIRS_LISTED:
        by_pair = _outcomes(pairs).groupby(["first", "second"], sort=False)[_OUTCOMES].sum()
        table = table_of(by_pair.reset_index()).to_text()
        texts.append(f"The problems on which the first of a pair wins, ties and loses:\n{table}")
    return texts


def _signed_rank_text(pairs: pd.DataFrame) -> str:
    significant = pairs[pairs["better"].notna()]
    heading = (
        "Wilcoxon signed-rank tests, with Holm's correction: "
        f"{len(significant)} of {len(pairs)} pairs differ at {SIGNIFICANCE_LEVEL:.0%}."
    )
    listed = pairs
    if len(pairs) > _MOST_PAIRS_LISTED:
        listed = significant
        heading += " --json also lists the pairs that do not differ."
    heading = wrapped(heading)
    return heading if listed.empty else f"{heading}\n{table_of(listed).to_text()}"


def _fewest_runs(n_pairs: int) -> int:
    """Return the n at which n runs that all beat n others, p = 2 / C(2n, n), are significant."""
    return next(n for n in count(1) if 2 * n_pairs / math.comb(2 * n, n) < SIGNIFICANCE_LEVEL)


def _fewest_blocks(n_pairs: int) -> int:
    """Return the n at which winning all n blocks, an exact p-value of 2 / 2^n, is significant."""
    return math.floor(math.log2(2 * n_pairs / SIGNIFICANCE_LEVEL)) + 1
