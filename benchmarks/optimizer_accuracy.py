"""Count the seeds in which each optimizer, unpolished, comes within 0.1% of the best RMSE.

Also measures each of the three switches of ImprovedGreyWolf, where plain GWO has room to improve:
the variants paper's raw box, 30 wolves and 10 iterations.
"""

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

from sksrgm import DelayedSShaped, GoelOkumoto, PowerLaw, Rayleigh
from sksrgm.model_selection import compare_optimizers
from sksrgm.optimizers import ImprovedGreyWolf

TOHMA = ["tohma_109", "tohma_111", "tohma_46"]
SWITCHES = ["reposition", "cluster_start", "fitness_weights"]


def with_excess(runs):
    """Add by what share each run's RMSE exceeds the best known one."""
    return runs.assign(excess=np.sqrt(runs["loss"] / (runs["loss"] - runs["gap"])) - 1)


def default_settings():
    studies = [
        ([GoelOkumoto(), PowerLaw(), DelayedSShaped(), Rayleigh()], TOHMA),
        ([GoelOkumoto()], ["apache_2_0_36", "apache_2_0_39"]),
    ]
    runs = with_excess(
        pd.concat(
            compare_optimizers(models, None, series, n_jobs=-1, random_state=0).runs
            for models, series in studies
        )
    )
    hits = (
        (runs["excess"] <= 1e-3)
        .groupby([runs["optimizer"], runs["dataset"], runs["model"]], sort=False)
        .sum()
    )
    table = runs.groupby("optimizer", sort=False).agg(
        worst_excess=("excess", "max"), evaluations=("n_evaluations", "mean")
    )
    print(table.assign(fewest_hits_of_30=hits.groupby("optimizer").min()), end="\n\n")


def improved_grey_wolf():
    choices = {"none": [], **{name: [name] for name in SWITCHES}, "all": SWITCHES}
    wolves = {
        name: ImprovedGreyWolf(30, 10, **{switch: switch in on for switch in SWITCHES})
        for name, on in choices.items()
    }
    raw = {"search_space": "raw", "bounds": {"a": (0, 1000), "b": (0, 1)}}
    models = [GoelOkumoto(**raw), DelayedSShaped(**raw), Rayleigh(**raw)]
    runs = with_excess(compare_optimizers(models, wolves, TOHMA, n_jobs=-1, random_state=0).runs)
    excess = runs.groupby("optimizer", sort=False)["excess"]
    plain = excess.get_group("none")
    print(
        pd.DataFrame(
            {
                "median excess RMSE %": 100 * excess.median(),
                "mean %": 100 * excess.mean(),
                "p against none": excess.agg(lambda values: mannwhitneyu(values, plain).pvalue),
                "ms": 1000 * runs.groupby("optimizer")["seconds"].mean(),
            }
        )
        .loc[list(choices)]
        .to_string(float_format="{:.3g}".format)
    )


if __name__ == "__main__":
    default_settings()
    improved_grey_wolf()
