"""Score MultiRelease on the shipping protocol, and time it beside AutoSRGM.

With --tune, also choose its three tuned constants without the product being judged, and score that.
"""

import sys
import warnings
from dataclasses import astuple
from itertools import product

import numpy as np
import pandas as pd
from _corpus import scores
from _rolling import ENDS, scored
from _shipping import DAY, DAYS_AFTER, cases, daily_log, found_between, release_bugs
from _timing import best_cpu_times

from sksrgm import AutoSRGM
from sksrgm.io import FailureData
from sksrgm.models import process_of
from sksrgm.models.releases import MultiRelease, fit_release_forecaster
from sksrgm.models.releases._profile import Tuning

GRID = list(product((0.14, 0.2, 0.28), (0.45, 0.6, 0.8), (0.2, 0.27, 0.36)))


def log_and_ship(tracker, release, ship, today):
    """Return a release's daily log as it stood today, and its ship time on that clock."""
    start, y = daily_log(release_bugs(tracker, release), today)
    log = FailureData(np.arange(1, len(y) + 1), y, unit="day", origin=start, name=release)
    return log, (ship - start).days + 1


def inputs_of(case):
    """Return the case's log, its earlier releases and its ship time."""
    log, ship = log_and_ship(case.tracker, case.release, case.ship, case.today)
    earlier = [log_and_ship(case.tracker, *one, case.today) for one in case.earlier.items()]
    return log, earlier, ship


def forecasts_of(case, model):
    """Yield the forecasts for the 13 weeks after shipping, and for the days up to it."""
    about = {"product": case.product, "weeks before": case.weeks_before}
    actual = found_between(case.bugs, case.ship, case.ship + DAYS_AFTER * DAY)
    yield {**about, "period": "after", "actual": actual, **model.after_shipping(DAYS_AFTER)[ENDS]}
    if case.weeks_before > 0:
        actual = found_between(case.bugs, case.today, case.ship)
        yield {**about, "period": "until", "actual": actual, **model.forecast(model.ship).iloc[0]}


def all_forecasts(chosen, grid):
    """Return the forecasts of AutoSRGM, and of MultiRelease with each set of constants."""
    rows = []
    for case in chosen:
        log, earlier, ship = inputs_of(case)
        model = fit_release_forecaster(log, [], ship)
        rows += [row | {"model": "AutoSRGM"} for row in forecasts_of(case, model)]
        # The log's own fit is most of the work, and does not depend on the constants.
        own = process_of(model)
        model.set_params(earlier=earlier)._take_releases(own.sample)
        for constants in grid:
            model._profile_tuning = Tuning(*constants)
            model._process = model._extend(own)
            rows += [row | {"model": str(constants)} for row in forecasts_of(case, model)]
    return scored(pd.DataFrame(rows))


def best(table):
    """Return the constants with the lowest cost. The factor puts both scores on one scale."""
    cost = 5 * table["error"] + table["interval_score"]
    return cost.groupby(table["model"]).mean().drop("AutoSRGM").idxmin()


def show(title, table):
    print(f"\n{title}: error / coverage / interval score")
    for period, part in table.groupby("period"):
        print(f"{period} shipping, {len(part)} forecasts: {scores(part)}")
        for column in ("product", "weeks before"):
            for value, group in part.groupby(column):
                print(f"    {column} {value}: {scores(group)}")


def show_time():
    """Print the time of a fit and forecast with thirty earlier releases, over AutoSRGM's."""
    ratios = []
    for case in [case for case in cases() if len(case.earlier) >= 30][::8]:
        log, earlier, ship = inputs_of(case)
        alone, with_earlier = best_cpu_times(
            *(
                lambda model=model, log=log, ship=ship: model.fit(log.t, log.y).forecast(ship + 91)
                for model in (AutoSRGM(), MultiRelease(earlier[-30:], ship))
            )
        )
        ratios.append(with_earlier / alone)
    print(f"\nTime over AutoSRGM's: median {np.median(ratios):.2f}, at most {max(ratios):.2f}")


def main():
    released = astuple(Tuning())
    table = all_forecasts(cases(), GRID if "--tune" in sys.argv else [released])
    show("AutoSRGM", table[table["model"] == "AutoSRGM"])
    show("MultiRelease", table[table["model"] == str(released)])
    few = all_forecasts(cases(too_few_bugs=True), [released]).query("period == 'after'")
    print("\nAfter shipping, where the release has under 20 bugs so far:")
    for name, model in {"AutoSRGM": "AutoSRGM", "MultiRelease": str(released)}.items():
        part = few[few["model"] == model]
        print(f"{name}, {len(part)} forecasts: {scores(part)}")
    if "--tune" in sys.argv:
        print("\nmemory, discount, variance_scale =", best(table))
        parts = []
        for name, judged in table.groupby("product"):
            constants = best(table[table["product"] != name])
            print(f"Without {name}: {constants}")
            parts.append(judged[judged["model"] == constants])
        show("MultiRelease, tuned without the product judged", pd.concat(parts))
    show_time()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
