"""The words that the reader knows: tables of patterns, for text in plain lower-case words.

To teach it a heading or a language, add to these tables; no other file needs to change.
"""
# ruff: noqa: RUF001

from __future__ import annotations

UNITS = {
    "millisecond": "milliseconds?|ms",
    "second": "seconds?|secs?|sekunden|secondes|segundos|秒",
    "minute": "minutes?|mins?|minuten|minutos|分|分钟",
    "hour": "hours?|hrs?|stunden?|heures?|horas?|часы|時間|小时",
    "day": "days?|jours?|días?|dias?|giorno|день|天",
    "week": "weeks?|wks?|cw|woche|kw|semaines?|semanas?|settimana|tydzień|неделя|週|周",
    "month": "months?|monat|mois|mes|mês|месяц",
    "year": "years?",
    "cycle": "cycles",
    "kilometre": "km",
    "mile": "miles",
}
# A letter names a unit only beside a number or in brackets.
UNIT_LETTERS = {"s": "second", "h": "hour", "d": "day", "w": "week"}
# What may stand before a period's number, besides a unit: "Sprint 3".
PERIOD = "sprint|period|interval|iteration|cycle|build"

FAILURE = (
    "(failure|fault|bug|defect|error|issue|crash|incident)(s|es)?"
    "|fehler|défauts|anomalies|défaillances|errores|defectos|fallos|fallas|erros|defeitos|falhas"
    "|errori|difetti|fouten|błędy|ошибки|отказы|不具合数|バグ数|故障数|缺陷数|失效数|件数?"
)
_UNIT = "|".join(UNITS.values())
_FAILURE = f"({FAILURE})"
_NUMBER_OF = "((number|no|num|n|count|anzahl|nombre|número) ((of|de) )?)?"
_FOUND = "( (found|detected|discovered|observed|reported|raised|opened|created|count|counts))?"
_ADDED_UP = "cumulative|cumulated|accumulated|cumul|cum|running total"
_CUMULATIVE = f"({_ADDED_UP}|total)"
_CLOCK = f"((test|testing|cpu|execution|elapsed|calendar|working) )?(time|{_UNIT})"
_CREATED = "(created?|creation|opened|open|submitted|reported|filed|detected|found|raised|logged)"
_CREATION = "(report|submit|submission|discover(y|ed)|detection|occurrence)"
_RESOLVED = "(resolved|resolution|closed?|closure|fix(ed)?|completed|done)"
_ON = "( ?(at|on|date|time|ts|on date)( utc)?)"

# The first pattern that matches the whole heading decides.
_ENGLISH = {
    "key": "(issue |work item )?key",
    "number": f"fn|{_FAILURE} (number|no|num|id)|bug|issue|defect|(ticket|case)( (number|no|id))?"
    "|number|no|nr|i?id|work item id|index|row|unnamed 0",
    "gap": f"if|gaps?|tbf|({_CLOCK}s?) (between|since (last|previous)) {_FAILURE}"
    "|inter ?(failure|arrival)( times?)?|failure interval( length)?",
    "failure time": f"ft|{_FAILURE} times?|time of {_FAILURE}|{_CUMULATIVE} failure times?",
    "gap or time": f"ttf|times? to (next )?{_FAILURE}",
    "length": "it|((time )?interval|period) (length|duration)|duration"
    "|length( of (the )?(interval|period))?",
    "time": f"t( i)?|({_CUMULATIVE} )?{_CLOCK}"
    f"( (number|no|ending|starting|beginning|commencing|of|(in )?({_UNIT})))?"
    "|(time |test )?(interval|period)( (number|no|end))?|sprint|date ?(time)?|timestamp",
    "cumulative": f"cfc|c i|{_CUMULATIVE}( counts?| {_NUMBER_OF}{_FAILURE}{_FOUND})?"
    f"|{_FAILURE}{_FOUND} ({_CUMULATIVE}|to date|so far)",
    "count": f"fc|(new|daily|weekly|monthly) {_FAILURE}{_FOUND}"
    f"|{_NUMBER_OF}{_FAILURE}{_FOUND} (per|in|this) (interval|period|{_UNIT})",
    "count or cumulative": f"{_NUMBER_OF}((detected|observed|reported) )?{_FAILURE}{_FOUND}"
    "|counts?|y",
    "created": f"(date (of )?|{_FAILURE} )?{_CREATED}{_ON}?|{_FAILURE} date"
    f"|{_CREATION} date|date (of )?{_CREATION}",
    "resolved": f"(date |cf last )?(resolved|closed|fixed|completed)"
    f"|({_FAILURE} )?{_RESOLVED}{_ON}",
    "changed": f"(date |last |{_FAILURE} )?(updated?|changed?|modified|edited|viewed){_ON}?",
    "end date": "(end|finish|due) date|finished|due",
    "indicator": "indicator",
    "type": "(issue ?|work item |work )?type|tracker",
    "label": "labels?|severity|bug severity",
    "title": "summary|title|subject",
    "status": "(bug )?status|state",
    "detail": "priority|description",
    "pull request": "pull request( url| html url)?|is (pull request|pr)",
    "address": "(html |web )?url",
}

# Jira's headings in German, French, Spanish, Portuguese, Italian, Dutch, Polish, Russian,
# Japanese, Chinese and Korean. For the other `LANGUAGES`, mostly those of the date and the type.
_TRANSLATED = {
    "key": "(vorgangs)?schlüssel|clé( d[eu] ticket| de la demande)?|clave( de( la)? incidencia)?"
    "|chave( d[aeo] (item|problema|pendência|ticket))?|chiave( (di )?ticket)?|issuecode"
    "|klucz( zgłoszenia)?|ключ( проблемы| задачи| запроса)?|(課題)?キー|(问题|事务)?(关键字|密钥)"
    "|(이슈 )?키",
    "number": "vorgangs id|id (d[aeou]( la)? )?(ticket|incidencia|item|zgłoszenia)"
    "|идентификатор (проблемы|задачи|запроса)|課題 ?id|(问题|事务) ?id|이슈 id",
    "created": "erstellt( am)?|erstellungsdatum|(date de )?création|créée?( le)?|cread[ao]"
    "|fecha de creación|criad[ao]( em)?|data de criação|creat[aio]|data (di )?creazione"
    "|aangemaakt|gemaakt|utworzon[eoy]|data utworzenia|создан[ао]?|дата создания|作成日時?"
    "|创建(日期|时间)|已创建|생성일|생성됨|만듦|已建立|建立日期|vytvořeno|vytvorené"
    "|skapad|opp?rettet|luotu|létrehozva|oluşturuldu|створено",
    "resolved": "erledigt|gelöst|résolue?|date de résolution|resuelt[ao]|resolvid[ao]|risolt[aio]"
    "|opgelost|rozwiązan[eoy]|решен[ао]?|дата решения|解決日|已解决|解决(日期|时间)|해결일|해결됨",
    "changed": "aktualisiert|mise? à jour|actualizad[ao]|atualizad[ao]|aggiornat[aio]|bijgewerkt"
    "|zaktualizowan[eoy]|обновлен[ао]?|更新日時?|已更新|更新(日期|时间)|변경일|업데이트됨",
    "type": "vorgangstyp|typ|type de (ticket|demande)|tipo( d[eio] | )?(incidencia|item|problema"
    "|pendência|ticket)?|typ zgłoszenia|тип( задачи| запроса| проблемы)?|課題タイプ|(问题|事务)类型"
    "|이슈 유형|議題類型|typ požadavku|ärendetyp|sakstype|tyyppi|konu türü",
    "label": "stichwörter|étiquettes|etiquetas|rótulos|etichette|etykiety|метки|ラベル|标签|레이블",
    "title": "zusammenfassung|résumé|resumen|resumo|riepilogo|samenvatting|podsumowanie|тема"
    "|要約|概要|摘要|요약",
    "status": "état|statut|estado|stato|статус|ステータス|状态|상태",
    # Some of these are other words in English, so they count only over dates.
    "date": "datum|fecha|data|дата|日付|日期|날짜",
}
ROLES = {
    role: "|".join(filter(None, [_ENGLISH.get(role), _TRANSLATED.get(role)]))
    for role in _ENGLISH | _TRANSLATED
}
TIME_ROLES = ("failure time", "time", "gap", "gap or time", "length")
FAILURE_ROLES = ("count", "count or cumulative", "cumulative")
DATE_ROLES = ("created", "resolved", "changed", "date")
ID_ROLES = ("key", "number")
# Only a list of bugs has these.
BUG_ROLES = (*ID_ROLES, "title", "status", "detail")

# Under such a heading, a number may be a failure's code as well as a count.
ONE_FAILURE = "failure|fault|error|crash|incident"

# Words within a heading.
NOT_NEW = "open|backlog|outstanding|unresolved|remaining|fixed|resolved|closed|passed"
SO_FAR = f"{_ADDED_UP}|to date|so far"
OUTCOME = "result|outcome|verdict|status|state"
PERIOD_EDGE = "ending|starting|beginning|commencing|of"
# Headings of test effort, by the unit that they imply where they name no unit of time.
EFFORT = {
    "test": "test ?cases|tests( run| executed)?$|executed tests",
    "run": "test runs|runs$|executions",
    "effort unit": f"^e$|effort|aufwand|{UNITS['hour']}|(person|man|staff|tester) (days|weeks)"
    "|(test|testing|cpu|execution) (time|minutes|seconds)|test days",
}
# Headings whose cell may list several values.
LISTS = (
    "labels|tags|keywords|component ?s|(.* )?version ?s|komponente ?n|composants|componentes"
    f"|{_TRANSLATED['label']}"
)

# Whole cells.
TOTAL = (
    r"((grand |sub ?)?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计|average|mean)( \w+)?"
)
FOOTNOTE = r"(generated|exported|source|notes?) .+|\d+ rows?( .+)?"
BLANK = "|none|null|nat|nan|n a|na|false|0|no"
BUG = "bug|defect|fehler|bogue|anomalie|error|erro|defeito|błąd|ошибка|баг|バグ|故障|缺陷|버그"
NOT_BUG = (
    "enhancement|feature|feature request|question|documentation|task|sub ?task|story|user story"
    "|epic|improvement|new feature|pull request|aufgabe|tâche|récit|tarea|historia|tarefa|história"
    "|attività|taak|zadanie|задача|история|タスク|ストーリー|任务|故事|작업|스토리"
)
PASSED = "pass|passed|success|ok"
FAILED = "fail|failed|failure"
DONE = (
    "done|closed|resolved|verified|fertig|erledigt|geschlossen|terminée?|fermée?|résolue?"
    "|finalizada|cerrad[ao]|resuelt[ao]|concluído|fechad[ao]|готово|закрыт[ао]?|完了|完成|已关闭"
)

# Where month names are looked up, if they are not English.
LANGUAGES = (
    "de", "de_AT", "fr", "es", "pt", "it", "nl", "pl", "ru", "uk", "cs", "sk", "sv", "da", "nb",
    "fi", "hu", "ro", "tr", "zh",
)  # fmt: skip
# Java and Excel write these, and the Unicode tables lack them.
OTHER_MONTHS = {"de": {"mrz": 3}}
