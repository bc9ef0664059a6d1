"""Choose AutoSRGM's three tuned constants, and score that choice on projects left out of it."""

from itertools import product

import pandas as pd
from _corpus import forecasts, open_corpus, scores

from sksrgm import AutoSRGM
from sksrgm.models.auto._ensemble import Tuning

GRID = list(product((1.0, 1.4, 2.0), (0.2, 0.4, 0.6), (0.5, 0.7, 1.0)))


class Tuned(AutoSRGM):
    """AutoSRGM with other constants."""

    def __init__(self, constants):
        super().__init__()
        self.constants = constants

    @property
    def _tuning(self):
        return Tuning(*self.constants)


def project_of(series):
    """Modules and releases of one product are one project, and so are the three printers."""
    source = series.partition("_")[0]
    return source if source in ("tomcat5", "apache", "printer") else series


def best(table):
    """Return the constants with the lowest cost. The factor puts both scores on one scale."""
    means = table.groupby("constants")[["error", "interval_score"]].mean()
    return (5 * means["error"] + means["interval_score"]).idxmin()


def main():
    corpus = open_corpus()
    table = pd.concat(forecasts(Tuned(c), corpus).assign(constants=str(c)) for c in GRID)
    chosen = best(table)
    print(f"drift, carry, fade = {chosen}:", scores(table[table["constants"] == chosen]))
    groupings = {
        "projects": table["series"].map(project_of),
        "sources": table["series"].str.partition("_")[0],
    }
    for name, group in groupings.items():
        left_out = pd.concat(
            table[(group == one) & (table["constants"] == best(table[group != one]))]
            for one in group.unique()
        )
        print(f"Leaving out each of {group.nunique()} {name}:", scores(left_out))
    print(table.groupby("constants").apply(scores).to_string())


if __name__ == "__main__":
    main()
