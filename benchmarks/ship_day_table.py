"""Score the chances on the ship day that `check_release` gives, on the shipping protocol.

It also compares each criterion's value today with a separate count, and fails if one differs.

--tune          Choose the constants, MultiRelease's too, without the product being judged.
--fix-versions  Let a bug also join a release through its fix version, on the day it is closed.
--days          Score the futures on other days than the ship day, too.
"""

import sys
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import shipping_table
from _shipping import DAY, SEVERE, cases, criteria_on, known_on, release_bugs, tracker_bugs

from sksrgm.io import read_bugs
from sksrgm.models.releases import MultiRelease, fit_release_forecaster
from sksrgm.models.releases._profile import Tuning as ProfileTuning
from sksrgm.planning import BugFutures
from sksrgm.planning._ship_day._tuning import Tuning
from sksrgm.report import check_release

HEADINGS = ["Issue key", "Created", "Resolved", "Priority", "Affects Version/s", "Fix Version/s"]
ALTERNATIVES = {
    "tracker_half_life": (120, 1000),
    "release_half_life": (14, 56),
    "push_days": (28, 91),
    "push": (1, 1.8),
    "prior_count": (8, 50),
    "pace_spread": (0.15, 0.5),
    "most_share_count": (12, 100),
}
# A push that lasts no time has no effect, and neither have the earlier releases' shares.
WITHOUT_PUSH = Tuning(push_days=0)


def config_of(case, by_fix_version):
    limits, severe = case.limits, [f"Priority={priority}" for priority in SEVERE]
    return {
        "release": case.release,
        "ship": case.ship.date(),
        "blank": "ignore",
        "shipped": {release: day.date() for release, day in case.earlier.items()},
        "criteria": [
            {"name": "open", "max_open": limits["open"]},
            {"name": "open severe", "where": severe, "max_open": limits["open severe"]},
            {"name": "new severe", "where": severe, "max_new": limits["new severe"], "days": 14},
        ],
        **({} if by_fix_version else {"release_column": "Affects Version/s"}),
    }


def true_values(case, day, by_fix_version):
    """Return the criteria's values on a day, counted with pandas."""
    if not by_fix_version:
        return criteria_on(case.bugs, day)
    bugs = tracker_bugs(case.tracker)
    names_it = (";" + bugs["fixes"] + ";").str.contains(f";{case.release};", regex=False, na=False)
    joined = bugs[names_it & (bugs["closed"] <= day)]
    return criteria_on(bugs.loc[case.bugs.index.union(joined.index)], day)


def checked(case, by_fix_version=False):
    """Yield a row for each criterion and one for all together, from the export of that day."""
    known = known_on(tracker_bugs(case.tracker), case.today)
    export = known.assign(fixes=known["fixes"].where(known["closed"].notna()))
    bugs = read_bugs(export.set_axis(HEADINGS, axis=1), end=case.today.date())
    result = check_release(bugs, config_of(case, by_fix_version)).to_dict()
    today, at_ship = (true_values(case, day, by_fix_version) for day in (case.today, case.ship))
    about, rows = {"product": case.product, "weeks before": case.weeks_before}, []
    for criterion in result["criteria"]:
        name, limit, interval = criterion["name"], criterion["limit"], criterion["at_ship"]
        rows.append(
            about
            | {
                "criterion": name,
                "chance": criterion["probability_at_ship"],
                "held": at_ship[name] <= limit,
                "holds today": today[name] <= limit,
                "below": at_ship[name] < interval["lower"],
                "above": at_ship[name] > interval["upper"],
                "miscounted": criterion["value"] != today[name],
            }
        )
    joint = {key: all(row[key] for row in rows) for key in ("held", "holds today")}
    chance = result["probability_at_ship"]
    assert chance <= min(row["chance"] for row in rows), case
    yield from [*rows, about | joint | {"criterion": "joint", "chance": chance}]


def show(title, rows):
    """Print the scores, and return how many values differ from the separate count."""
    table = pd.DataFrame(rows).astype(dict.fromkeys(["held", "below", "above"], float))
    table["Brier"] = (table["chance"] - table["held"]) ** 2
    table["as today"] = (table["holds today"] - table["held"]) ** 2
    table["of"] = np.where(table["criterion"] == "joint", "joint", "criteria")
    scores = ["Brier", "as today", "below", "above"]
    print(f"\n{title}: {(table['of'] == 'joint').sum()} cases")
    for columns in (["of"], ["criterion"], ["of", "product"], ["of", "weeks before"]):
        print(table.groupby(columns)[scores].mean().round(3), end="\n\n")
    bands = pd.cut(table["chance"], np.linspace(0, 1, 6), include_lowest=True)
    by_band = table.groupby(["of", bands], observed=True)
    print(by_band[["chance", "held"]].mean().round(2).assign(cases=by_band.size()))
    print(f"{table['miscounted'].sum()} of {table['miscounted'].count()} values are miscounted")
    return table["miscounted"].sum()


def futures_of(case, model):
    """Return the futures of all of a release's bugs, and of its severe ones."""
    known = known_on(tracker_bugs(case.tracker), case.today)

    def mask_of(release):
        return known.index.isin(release_bugs(case.tracker, release).index)

    return BugFutures(
        model,
        found=(known["found"] - case.today) / DAY,
        closed=((known["closed"] - case.today) / DAY).fillna(np.inf),
        in_release=mask_of(case.release),
        selections=[np.ones(len(known), bool), known["priority"].isin(SEVERE)],
        ship=(case.ship - case.today).days,
        earlier=[(mask_of(name), (day - case.today).days) for name, day in case.earlier.items()],
    )


def criteria_in(futures, days):
    """Return the three criteria's values, shape (criteria, days, futures)."""
    return np.vstack((futures.open_bugs(days), futures.new_bugs(days, 14)[1:]))


def losses_of(case, settings):
    """Yield each setting's Brier scores, and its ranked probability score of log(1 + count)."""
    model = fit_release_forecaster(*shipping_table.inputs_of(case))
    limits = np.array([*case.limits.values()])
    actual = np.array([*criteria_on(case.bugs, case.ship).values()])
    for setting in settings:
        BugFutures._tuning = setting
        values = criteria_in(futures_of(case, model), [7 * case.weeks_before])[:, 0]
        logs, n = np.sort(np.log1p(values)), values.shape[1]
        spread = logs @ (2 * np.arange(n) - n + 1) / n**2
        holds, held = values <= limits[:, None], actual <= limits
        yield {
            "product": case.product,
            "setting": repr(setting),
            "ranked": (abs(logs.T - np.log1p(actual)).mean(axis=0) - spread).mean(),
            "criteria": ((holds.mean(axis=1) - held) ** 2).mean(),
            "joint": (holds.all(axis=0).mean() - held.all()) ** 2,
        }


def best_without(product, losses):
    """Return the constants that do best on the other products, each varied on its own."""
    mean = losses[losses["product"] != product].groupby("setting")["ranked"].mean()

    def best_value(name):
        values = (getattr(Tuning(), name), *ALTERNATIVES[name])
        return min(values, key=lambda value: mean[repr(Tuning(**{name: value}))])

    return Tuning(**{name: best_value(name) for name in ALTERNATIVES})


def left_out_rows(chosen):
    """Return `checked` of each case, with all constants tuned without its product."""
    forecasts = shipping_table.all_forecasts(cases(), shipping_table.GRID)
    by_name = {str(constants): constants for constants in shipping_table.GRID}
    profiles = {
        product: ProfileTuning(
            *by_name[shipping_table.best(forecasts[forecasts["product"] != product])]
        )
        for product in forecasts["product"].unique()
    }
    varied = [replace(Tuning(), **{n: v}) for n, values in ALTERNATIVES.items() for v in values]
    losses, rows = [], []
    for case in chosen:
        MultiRelease._profile_tuning = profiles[case.product]
        losses += losses_of(case, [Tuning(), WITHOUT_PUSH, *varied])
    losses = pd.DataFrame(losses)
    print(losses.groupby("setting", sort=False).mean(numeric_only=True).round(4).to_string())
    for title, setting in (("With the push", Tuning()), ("Without", WITHOUT_PUSH)):
        part = losses[losses["setting"] == repr(setting)]
        print(title, part.groupby("product").mean(numeric_only=True).round(3), sep="\n")
    for product, profile in profiles.items():
        MultiRelease._profile_tuning, BugFutures._tuning = profile, best_without(product, losses)
        print(f"Without {product}: {BugFutures._tuning}, {profile}")
        rows += [row for case in chosen if case.product == product for row in checked(case)]
    MultiRelease._profile_tuning, BugFutures._tuning = ProfileTuning(), Tuning()
    return rows


def show_other_days(days=(7, 28, 91, 182)):
    """Print the coverage and errors of forecasts made four weeks before shipping."""
    rows = []
    for case in cases([4]):
        model = fit_release_forecaster(*shipping_table.inputs_of(case))
        values = criteria_in(futures_of(case, model), days)
        ends = np.quantile(values, [0.05, 0.5, 0.95], axis=-1, method="inverted_cdf")
        today = criteria_on(case.bugs, case.today)
        for day, of_day in zip(days, ends.T, strict=True):
            if case.today + day * DAY > tracker_bugs(case.tracker)["found"].max():
                continue
            actual = criteria_on(case.bugs, case.today + day * DAY)
            for (name, value), (lower, median, upper) in zip(actual.items(), of_day, strict=True):
                errors = abs(np.log1p([median, today[name]]) - np.log1p(value))
                rows.append((name, day, lower <= value <= upper, *errors))
    table = pd.DataFrame(rows, columns=["criterion", "days", "coverage", "error", "as today"])
    print(table.groupby(["criterion", "days"]).mean().round(2))


def main():
    chosen = cases([8, 4])
    if "--tune" in sys.argv:
        miscounted = show("Tuned without the product judged", left_out_rows(chosen))
    else:
        by_fix_version = "--fix-versions" in sys.argv
        rows = [row for case in chosen for row in checked(case, by_fix_version)]
        miscounted = show("As released", rows)
    if "--days" in sys.argv:
        show_other_days()
    sys.exit(int(miscounted > 0))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
