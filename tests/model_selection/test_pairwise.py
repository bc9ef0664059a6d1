"""The rank tests of each pair of optimizers, and Holm's correction."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from sksrgm.model_selection import OptimizerStudy


def study_of(block="run", **losses):
    runs = pd.DataFrame(losses).rename_axis(block).reset_index()
    runs = runs.melt(block, var_name="optimizer", value_name="loss")
    constant = {"dataset": "d", "model": "m", "run": 0}
    return OptimizerStudy(runs.assign(**{k: v for k, v in constant.items() if k != block}), {})


@pytest.mark.parametrize("block", ["run", "dataset", "model"])
def test_by_hand(block):
    # Of the 256 ways to sign 8 ranks, 1 has a sum of 0, and 2 have at most 1.
    z = np.full(8, 100.0)
    y = z + np.array([-1, 2, 3, 4, 5, 6, 7, 8])
    x = z - np.array([2, 20, 30, 40, 50, 60, 70, 80])
    table = study_of(block, z=z, y=y, x=x).pairwise()
    assert list(table) == ["first", "second", "p_value", "p_holm", "better"]
    assert (table["first"] + table["second"]).tolist() == ["zy", "zx", "yx"]
    assert table["p_value"].tolist() == approx([4 / 256, 2 / 256, 2 / 256])
    # Sorted and times 3, 2 and 1 they are 6, 4 and 4, and may not fall.
    assert table["p_holm"].tolist() == approx([6 / 256] * 3)
    assert table["better"].tolist() == ["z", "x", "x"]


def test_it_agrees_with_scipy_and_corrects_before_it_names_a_winner():
    a, b, c = np.random.default_rng(0).normal([[0], [0.6], [0.7]], size=(3, 30))
    table = study_of(a=a, b=b, c=c).pairwise()
    expected = [stats.wilcoxon(*pair).pvalue for pair in [(a, b), (a, c), (b, c)]]
    assert table["p_value"].tolist() == approx(expected)
    low, middle, high = sorted(expected)
    holm = [3 * low, max(3 * low, 2 * middle), max(3 * low, 2 * middle, high)]
    assert sorted(table["p_holm"]) == approx(holm)
    # Six wins out of six have p = 1 / 32, which three pairs make 3 / 32.
    steps = np.arange(1.0, 7)
    table = study_of(a=steps, b=2 * steps, c=3 * steps).pairwise()
    assert table["p_holm"].tolist() == approx([3 / 32] * 3)
    assert table["better"].isna().all()


def test_tied_blocks_drop_out_and_tied_differences_share_a_rank():
    # The ranks are 1.5, 1.5, 3 and 4. Of 16 signings, 3 give the negative ones at most 1.5.
    table = study_of(a=[5.0, 4, 6, 7, 8], b=[5.0] * 5).pairwise()
    assert table["p_value"].tolist() == [2 * 3 / 16]


def test_the_ranks_choose_the_better_one_and_not_the_mean():
    usually_lower = np.append(np.linspace(1, 2, 19), 1e6)
    assert study_of(a=np.full(20, 3.0), b=usually_lower).pairwise()["better"].tolist() == ["b"]


def test_optimizers_that_tie_up_to_rounding_give_one():
    losses = np.arange(1.0, 21)
    table = study_of(a=losses, b=losses, c=losses * (1 + 1e-13)).pairwise()
    assert table[["p_value", "p_holm"]].to_numpy().tolist() == [[1, 1]] * 3
    assert table["better"].isna().all()


def study_by_problem(**problems):
    parts = [study_of(**losses).runs.assign(model=name) for name, losses in problems.items()]
    return OptimizerStudy(pd.concat(parts), {})


def test_by_problem_by_hand():
    # Of the 252 ways to share 10 ranks, 1 gives a side the lowest sum, and 2 at most one more.
    low, high, nearly = [1.0, 2, 3, 4, 5], [11.0, 12, 13, 14, 15], [4.5, 6, 7, 8, 9]
    problems = {"z": {"c": low, "b": high, "a": nearly}, "y": {"c": high, "b": low, "a": high}}
    table = study_by_problem(**problems).pairwise(by="problem")
    assert list(table) == ["dataset", "model", "first", "second", "p_value", "p_holm", "better"]
    assert table.index.tolist() == [*range(6)]
    names = table["model"] + table["first"] + table["second"]
    assert names.tolist() == ["zcb", "zca", "zba", "ycb", "yca", "yba"]
    assert table["p_value"].tolist() == approx(np.array([2, 4, 2, 2, 252, 2]) / 252)
    # Each problem is corrected for its own three pairs.
    assert table["p_holm"].tolist() == approx(np.array([6, 6, 6, 6, 252, 6]) / 252)
    assert table["better"].fillna("-").tolist() == ["c", "c", "a", "b", "-", "b"]


@pytest.mark.parametrize("n_runs", [3, 8, 30])
@pytest.mark.parametrize("digits", [0, 9])
def test_the_rank_sum_test_is_scipys(n_runs, digits):
    a, b, c = np.random.default_rng(0).normal([[0], [0.6], [2]], size=(3, n_runs)).round(digits)
    table = study_of(a=a, b=b, c=c).pairwise(by="problem")
    expected = [stats.mannwhitneyu(*pair).pvalue for pair in [(a, b), (a, c), (b, c)]]
    assert table["p_value"].tolist() == approx(expected, rel=1e-12)


def test_thirty_clear_wins_have_the_p_value_that_the_papers_print():
    table = study_of(a=np.arange(30.0), b=np.arange(30.0, 60)).pairwise(by="problem")
    assert table["p_value"].tolist() == approx([3.02e-11], rel=1e-3, abs=0)


def test_runs_that_all_reach_the_optimum_tie():
    table = study_of(a=np.full(20, 7.0), b=np.full(20, 7 + 1e-13)).pairwise(by="problem")
    assert (table["p_value"].tolist(), table["better"].isna().all()) == ([1], True)


@pytest.mark.parametrize("by", [None, "problem"])
def test_one_optimizer_is_refused(by):
    with pytest.raises(ValueError, match="at least 2 optimizers"):
        study_of(a=[1.0, 2.0]).pairwise(by)


def test_an_unknown_grouping_is_refused():
    with pytest.raises(ValueError, match="None or 'problem'"):
        study_of(a=[1.0], b=[2.0]).pairwise(by="dataset")
