"""The file of criteria: what it may say, and how its mistakes are named."""

import datetime

import pytest

from sksrgm.report._check._config import load_config
from sksrgm.report._check._versions import Version, release_dates

OPEN = "[[criteria]]\nmax_open = 0\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no criteria"),
        (f"relaese = '3.2'\n{OPEN}", 'unknown key "relaese". Did you mean "release"'),
        (f"{OPEN}[[criteria]]\nname = 'B'\nmax_opne = 1", r'criterion 2 \("B"\).*"max_open"\?'),
        (f"[read]\nclosed_status = []\n{OPEN}", r'\[read\].*Did you mean "closed_statuses"'),
        (f"{OPEN}ship = 2025-01-01", '"ship" belongs at the top'),
        (f"[shipped]\nrelease = '3.2'\n{OPEN}", '"release" belongs at the top'),
        (f"end = 2025-01-01\n{OPEN}", r'"end" belongs under \[read\]'),
        (f"release = 3.10\n{OPEN}", "release must be text in quotes"),
        (f"ship = 'soon'\n{OPEN}", "ship must be a date"),
        (f"min_chance = 80\n{OPEN}", "min_chance must be a chance"),
        (f"blank = 'ignored'\n{OPEN}", 'Did you mean "ignore"'),
        (f"[shipped]\n'3.1' = 5\n{OPEN}", r"\[shipped\]: 3.1 must be a date"),
        (f"{OPEN}where = 'Priority=High'", "where must be a list"),
        (f"{OPEN}where = ['High']", "is not COLUMN=VALUE"),
        (f"{OPEN}warn = 'false'", "warn must be true or false"),
        (f"{OPEN}max_rate = 1", "max_open and max_rate each need"),
        (f"{OPEN}days = 7", "days goes with max_new"),
        ("[criteria]\nmax_open = 0", "double brackets"),
        ("[[criteria]]\nname = 'A'", "no limit"),
        ("[[criteria]]\nmax_new = 1", "max_new needs the days"),
        ("[[criteria]]\nmax_open = true", "whole number"),
        ("[[criteria]]\nmax_open = -1", "whole number"),
        ("[[criteria]]\nmax_rate = nan", "max_rate must be"),
        ("release = \u201c3.2\u201d", "not valid TOML.*line 1.*straight quotes"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, message, tmp_path):
    (tmp_path / "exit.toml").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=rf"exit\.toml.*{message}"):
        load_config(tmp_path / "exit.toml")


def test_no_two_criteria_share_a_name():
    config = load_config({"criteria": [{"name": name, "max_open": 0} for name in "AAB"]})
    assert [criterion.name for criterion in config.criteria] == ["A", "A (2)", "B"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it(encoding, tmp_path):
    text = f"where = ['Typ = Fehler', 'Lösung!=Doppelt']\n[shipped]\n3.10 = 2024-02-01\n{OPEN}"
    (tmp_path / "exit.toml").write_text(text, encoding=encoding, newline="\r\n")
    config = load_config(tmp_path / "exit.toml")
    assert config.filter.where == {"Typ": ["Fehler"]}
    assert config.filter.exclude == {"Lösung": ["Doppelt"]}
    assert config.shipped == {"3.10": datetime.date(2024, 2, 1)}


@pytest.mark.parametrize(
    ("release", "matching", "others"),
    [
        ("3.2", ["3.2", "3.2.0", "v3.2-rc1", "Release 3.2.1"], ["3.20", "13.2", "1.3.2", "3", "x"]),
        ("v3.2.0", ["3.2", "3.2.0-beta"], ["3.2.1"]),
        ("3", ["3.0", "v3", "3.9"], ["2.0-rc3", "30"]),
        ("iOS 3.2", ["ios-3.2.1"], ["Android 3.2", "3.2"]),
        ("Sprint 1", ["sprint 01", "Shop\\Sprint 1"], ["Sprint 12", "1.0"]),
        ("2026-12", ["2026-12", "2026-12-01", "2026.12"], ["2026-01-12"]),
        ("Aurora", ["aurora", "Aurora beta"], ["Auroral", "1.0"]),
    ],
)
def test_the_names_of_a_release(release, matching, others):
    found = [name for name in matching + others if Version.of(release).includes(Version.of(name))]
    assert found == matching


def test_a_release_ships_with_its_first_final_version_unless_the_user_says_otherwise():
    def on(month):
        return datetime.date(2024, month, 1)

    carried = {"3.0.0": on(1), "3.1-rc1": on(2), "v3.1.0": on(3), "3.1.1": on(4), "3.0.1": on(5)}
    like = Version.of("3.2")
    assert release_dates(carried, {}, like) == {"3.0": on(1), "3.1": on(3)}
    assert release_dates(carried, {"3.0.0": on(2)}, like) == {"3.0.0": on(2), "3.1": on(3)}
