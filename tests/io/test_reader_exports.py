"""Trackers' exports: rows that are no bugs or are missing, other languages, and the REST APIs."""

import io
import json
from datetime import date, timedelta

import pandas as pd
import pytest

from sksrgm.io import read_failures

# Two bugs on the first day, none on the second and one on the third.
DAYS = ["2021-03-01", "2021-03-01", "2021-03-03"]
LOG = [2, 2, 3]


def read(text, **options):
    return read_failures(io.StringIO(text), **options)


def jira(rows):
    days = (date(2020, 1, 1) + timedelta(row // 5) for row in range(rows))
    return "Issue key,Created\n" + "".join(f"A-{row},{day}\n" for row, day in enumerate(days))


@pytest.mark.parametrize(
    "answer",
    [
        {
            "startAt": 0,
            "total": 3,
            "issues": [
                {"key": f"A-{n}", "fields": {"created": f"{day}T09:30:00.000+0100"}}
                for n, day in enumerate(DAYS)
            ],
        },
        [{"iid": n, "created_at": f"{day}T09:30:00.000Z"} for n, day in enumerate(DAYS)],
        {
            "total_count": 3,
            "items": [{"number": n, "created_at": f"{d}T09:30:00Z"} for n, d in enumerate(DAYS)],
        },
    ],
    ids=["Jira", "GitLab", "GitHub's search"],
)
def test_rest_answers(answer):
    assert read(json.dumps(answer)).y.tolist() == LOG


def test_pull_requests_are_no_bugs():
    issues = [{"number": n, "created_at": f"{day}T09:30:00Z"} for n, day in enumerate(DAYS)]
    pull = {"number": 9, "created_at": "2021-03-02T10:00:00Z", "pull_request": {"url": "x"}}
    data = read(json.dumps([*issues, pull]))
    assert data.y.tolist() == LOG
    assert "pull request" in data.description


def test_an_issue_on_two_pages_counts_once():
    page = f"Issue key,Created\nA-1,{DAYS[0]}\nA-2,{DAYS[1]}\n"
    assert read(f"{page}Issue key,Created\nA-2,{DAYS[1]}\nA-3,{DAYS[2]}\n").y.tolist() == LOG


def test_an_export_of_exactly_its_trackers_limit_may_be_cut():
    with pytest.warns(UserWarning, match="1,000"):
        read(jira(1000))
    assert not read(jira(999)).cautions


def test_an_answer_that_says_that_there_is_more():
    issues = [{"key": f"A-{n}", "fields": {"created": day}} for n, day in enumerate(DAYS)]
    with pytest.warns(UserWarning, match="70"):
        read(json.dumps({"startAt": 0, "total": 70, "issues": issues}))


def test_the_date_of_the_last_change_is_not_when_a_bug_was_found():
    rows = "".join(f"{n},Core,{day} 10:00:00\n" for n, day in enumerate(DAYS, 501))
    with pytest.raises(ValueError, match="Opened"):
        read(f"Bug ID,Product,Changed\n{rows}")


@pytest.mark.parametrize(
    ("headings", "march", "bug", "task"),
    [
        ("Vorgangsschlüssel;Vorgangstyp;Erstellt", "Mär", "Fehler", "Aufgabe"),
        ("Clé de ticket;Type de ticket;Création", "mars", "Bogue", "Tâche"),
        ("Clave de incidencia;Tipo de Incidencia;Creada", "mar", "Error", "Tarea"),
        ("Ключ проблемы;Тип задачи;Создано", "мар", "Ошибка", "Задача"),
        ("課題キー;課題タイプ;作成日", "Mar", "バグ", "タスク"),
    ],
)
def test_jira_in_other_languages(headings, march, bug, task):
    rows = [(1, bug), (1, bug), (2, task), (3, bug)]
    text = headings + "".join(
        f"\nA-{n};{kind};0{day}/{march}/21 09:30" for n, (day, kind) in enumerate(rows)
    )
    with pytest.warns(UserWarning, match=task):
        read(text)
    assert read(text, where={headings.split(";")[1]: bug}).y.tolist() == LOG


def test_any_column_of_dates_settles_the_day_order():
    text = "Key,Created,Updated\nA-1,01/03/2021,25/03/2021\nA-2,01/03/2021,\nA-3,03/03/2021,\n"
    assert read(text).y.tolist() == LOG


@pytest.mark.parametrize("title", ['"A 5\\" disk, lost"', 'A 5" disk', '"Save" fails'])
def test_quotes_within_a_cell(title):
    rows = "".join(f"A-{n},{title},{day}\n" for n, day in enumerate(DAYS))
    assert read(f"Key,Summary,Created\n{rows}").y.tolist() == LOG


def test_a_few_western_accents_are_not_chinese():
    rows = "".join(f"A-{n},Müller,{day}\n" for n, day in enumerate(DAYS))
    file = io.BytesIO(f"Key,Reporter,Created\n{rows}".encode("cp1252"))
    assert read_failures(file, where={"Reporter": "Müller"}).y.tolist() == LOG


@pytest.mark.parametrize("dates", [DAYS, pd.to_datetime(DAYS), pd.to_datetime(DAYS, utc=True)])
def test_a_data_frame(dates):
    assert read_failures(pd.DataFrame({"Created": dates, "Title": "x"})).y.tolist() == LOG


def test_an_open_file_is_left_open():
    file = io.BytesIO(jira(7).encode("utf-16"))
    assert read_failures(file).y.tolist() == [5, 7]
    assert not file.closed
