"""Score the answers that a lead acts on, on the rolling protocol, beside the recent rate."""

import warnings

import numpy as np
import pandas as pd
from _corpus import RecentRate, bursty_corpus, open_corpus, releases, scores
from _rolling import roll, scored

from sksrgm import AutoSRGM


def decision_scores(told):
    """Return the scores of the answers at the origins of the weekly releases."""
    chance, was_quiet = told["quiet"].clip(1e-4, 1 - 1e-4), told["was_quiet"]
    unlikely, met = told[told["quiet"] < 0.01], told[told["met"]]
    log_loss = -np.log(np.where(was_quiet, chance, 1 - chance)).mean()
    figures = {
        "Log loss of reliability(4)": f"{log_loss:.3f}",
        "Quiet spells given under 1% that came": (
            f"{unlikely['was_quiet'].mean():.1%}, at a stated {unlikely['quiet'].mean():.1%}"
        ),
        "Targets wrongly met": f"{(met['next_rate'] > 0.25).mean():.1%} of {len(met)}",
    }
    if "actual" not in told:
        return figures
    remaining, growth, fell = told.dropna(subset="actual"), told["growth"], told["next_rate"] < 1
    halved = told["next_rate"] < 0.5
    return figures | {
        "Remaining": f"{scores(scored(remaining))} of {len(remaining)}",
        "Brier score of growth": (
            f"{((growth - fell) ** 2).mean():.3f}, base rate {fell.var(ddof=0):.3f}"
        ),
        "After growth, the rate stayed below average": f"{fell[growth >= 0.9].mean():.1%}",
        "After no growth, it was under half": f"{halved[growth < 0.9].mean():.1%}",
    }


def column(model):
    """Return one forecaster's figures on the corpora that this machine has."""
    figures, decisions = {}, {}
    if weekly := releases():
        forecasts, told = roll(model, weekly, decide=True)
        figures[f"Weekly releases, {len(forecasts)} forecasts"] = scores(forecasts)
        figures["The same by day"] = scores(roll(model, releases(1), rows_per_step=7)[0])
        decisions = decision_scores(told)
    for name, corpus in (("Open", open_corpus()), ("Bursty", bursty_corpus())):
        if corpus:
            figures[f"{name} corpus"] = scores(roll(model, corpus)[0])
    return figures | decisions


def false_growth(n_logs=300):
    """Return how often a level rate, whose logarithm is autocorrelated, is called growing."""
    rng, t, called = np.random.default_rng(0), np.arange(1, 61), 0
    for _ in range(n_logs):
        wander = [rng.normal(0, 0.5)]
        for step in rng.normal(0, 0.3, len(t) - 1):
            wander.append(0.8 * wander[-1] + step)
        called += AutoSRGM().fit(t, rng.poisson(5 * np.exp(wander)).cumsum()).status_ != "no growth"
    return called / n_logs


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    table = pd.DataFrame({"AutoSRGM": column(AutoSRGM()), "Recent rate": column(RecentRate())})
    print("Three figures are error / coverage / interval score.")
    print(table.fillna("").to_string())
    print(f"Level, autocorrelated logs called growing: {false_growth():.1%}")
