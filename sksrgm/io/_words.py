"""The words that the reader knows: tables of patterns, for text in plain lower-case words.

To teach it a heading or a language, add to these tables; no other file needs to change. Statuses
are in `_status_words.py`, and a word that belongs to one tracker goes in `_trackers.py`.
"""
# ruff: noqa: RUF001

from __future__ import annotations

from collections.abc import Mapping

from sksrgm.io._trackers import TRACKERS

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
    "|errori|difetti|fouten|błędy|ошибки|отказы"
    "|不具合数|(検出|発見)(件)?数|新增(缺陷|bug)数?|バグ数|故障数|缺陷数|失效数|件数?"
)
_UNIT = "|".join(UNITS.values())
_FAILURE = f"({FAILURE})"
_NUMBER_OF = "((number|no|num|n|count|anzahl|nombre|número) ((of|de) )?)?"
_FOUND = "( (found|detected|discovered|observed|reported|raised|opened|created|count|counts))?"
_ARRIVED = "(found|detected|discovered|raised|opened|created)"
_ADDED_UP = "cumulative|cumulated|accumulated|cumul|cum|running total"
_CUMULATIVE = f"({_ADDED_UP}|total)"
_CLOCK = f"((test|testing|cpu|execution|elapsed|calendar|working) )?(time|{_UNIT})"
_CREATED = (
    "(created?|creation|opened|open|submitted|reported|filed|detected|found|raised|logged"
    "|discovered|identified|entered)"
)
_CREATION = "(report(ing)?|submit|submission|discover(y|ed)|detection|identification|occurrence)"
_RESOLVED = (
    "(resolved?|resolution|solved|closed?|closing|closure|fix(ed)?|corrected|correction"
    "|completed|completion|done|cancell?ed)"
)
_ON = "( ?(at|on|date|dt|time|ts|on date|date ?time|timestamp)( utc)?)"

# Patterns of headings, by the role of their column. The first that matches a whole heading decides.
_ENGLISH = {
    "key": "key",
    "number": f"fn|{_FAILURE} (number|no|num|id)|bug|issue|defect|(ticket|case)( (number|no|id))?"
    "|((s|sl|sr|serial) ?)?(number|no)|nr|i?id|index|row|unnamed 0",
    "gap": f"if|gaps?|tbf|({_CLOCK}s?) (between|since (last|previous)) {_FAILURE}"
    "|inter ?(failure|arrival)( times?)?|failure interval( length)?",
    "failure time": f"ft|{_FAILURE} times?|time of {_FAILURE}|{_CUMULATIVE} failure times?",
    "gap or time": f"ttf|times? to (next )?{_FAILURE}",
    "length": "it|((time )?interval|period) (length|duration)|duration"
    "|length( of (the )?(interval|period))?",
    "time": f"t( i)?|({_CUMULATIVE} )?{_CLOCK}"
    f"( (number|no|ending|starting|beginning|commencing|of|(in )?({_UNIT})))?"
    "|(time |test )?(interval|period)( (number|no|end))?|sprint|date ?(time)?|timestamp",
    "cumulative": f"cfc|c i|{_CUMULATIVE} {_ARRIVED}"
    f"|{_CUMULATIVE}( counts?| {_NUMBER_OF}{_FAILURE}{_FOUND})?"
    f"|{_FAILURE}{_FOUND} ({_CUMULATIVE}|to date|so far)",
    "count": f"fc|inflow|(new|daily|weekly|monthly) {_FAILURE}{_FOUND}"
    f"|{_NUMBER_OF}{_FAILURE}{_FOUND} (per|in|this) (interval|period|{_UNIT})",
    "count or cumulative": f"{_NUMBER_OF}((detected|observed|reported) )?{_FAILURE}{_FOUND}"
    f"|{_ARRIVED} counts?|counts?|y",
    "created": f"(date (of )?|{_FAILURE} )?{_CREATED}{_ON}?|{_FAILURE} date"
    f"|({_FAILURE} )?{_CREATION} date|submit time|date (of )?{_CREATION}",
    "resolved": "(date )?(resolved|closed|fixed|completed|cancell?ed)"
    f"|(actual |{_FAILURE} )?{_RESOLVED}{_ON}|date (of )?{_RESOLVED}",
    "changed": f"(date |last |{_FAILURE} )?(updated?|changed?|modified|edited|viewed){_ON}?",
    "end date": "(end|finish|due) date|finished|due",
    "indicator": "indicator",
    "type": "(issue ?|work )?type",
    "label": "labels?|severity|bug severity",
    "title": f"({_FAILURE} )?(summary|title|subject)",
    "status": f"({_FAILURE} |ticket |current |final )?(status|state)( name)?|open (or )?closed",
    # How a bug was closed. An open bug has no resolution, but it may have a reason.
    "resolution": "resolution( name)?",
    "reason": "(close|closing|closure) reason",
    # Whether a bug is open, as yes or no, or by the class of its status.
    "open flag": "still open",
    "closed flag": "is (resolved|fixed|done)",
    "detail": f"priority|({_FAILURE} )?description",
    "address": "(html |web )?url",
}

# The same in German, French, Spanish, Portuguese, Italian, Dutch, Polish, Russian, Japanese,
# Chinese and Korean. For the other `LANGUAGES`, mostly those of the date and the type.
_TRANSLATED = {
    "key": "(vorgangs)?schlüssel|clé( d[eu] ticket| de la demande)?|clave( de( la)? incidencia)?"
    "|chave( d[aeo] (item|problema|pendência|ticket))?|chiave( (di )?ticket)?|issuecode"
    "|klucz( zgłoszenia)?|ключ( проблемы| задачи| запроса)?|(課題)?キー|(问题|事务)?(关键字|密钥)"
    "|(이슈 )?키",
    "number": "vorgangs id|id (d[aeou]( la)? )?(ticket|incidencia|item|zgłoszenia)"
    "|(идентификатор|id) (проблемы|задачи|запроса)|課題 ?id|(问题|事务) ?id|이슈 id|序号"
    "|(bug|缺陷)?编号",
    "created": "erstellt( am)?|erstellungsdatum|(date de )?création|créée?( le)?|cread[ao]"
    "|fecha de creación|criad[ao]( em)?|data de criação|creat[aio]|data (di )?creazione"
    "|aangemaakt|gemaakt|utworzon[eoy]|data utworzenia|создан[ао]?|дата создания|作成日時?"
    "|创建(日期|时间)|已创建|생성일|생성됨|만듦|已建立|建立日期|vytvořeno|vytvorené"
    "|skapad|opp?rettet|luotu|létrehozva|oluşturuldu|створено"
    "|angelegt|aangemaakt op|创建于|(提交|发现|报告)(日期|时间)"
    "|(起票|発生|発見|登録|報告|記入|受付|検出)日時?|등록일"
    "|(gemeldet|gefunden)( am)?|meldungsdatum|ngày (tạo|phát hiện)|date de soumission"
    "|fecha de (envío|reporte|detección)"
    "|data de (envio|abertura)",
    "resolved": "erledigt|gelöst|résolue?|date de résolution|resuelt[ao]|resolvid[ao]|risolt[aio]"
    "|opgelost|rozwiązan[eoy]|решен[ао]?|дата решения|解決日|已解决|解决(日期|时间)|해결일|해결됨"
    "|geschlossen( am)?|fermée?|date de (clôture|fermeture)|cerrad[ao]|fecha de (cierre|resolución)"
    "|concluído|fechad[ao]|data de (fechamento|resolução)|chius[ao]|data zamknięcia|закрыт[ао]?"
    "|заверш[её]н(ная|а|о)?|дата завершения"
    "|дата закрытия|(終了|完了|修正|対応完了)日|(关闭|修复)(日期|时间)|关闭于|완료일"
    "|löst|vyřešeno|çözüldü|вирішено|behoben( am)?|ngày (đóng|sửa)",
    "changed": "aktualisiert|mise? à jour|actualizad[ao]|atualizad[ao]|aggiornat[aio]|bijgewerkt"
    "|zaktualizowan[eoy]|обновлен[ао]?|更新日時?|已更新|更新(日期|时间)|변경일|업데이트됨"
    "|更新于|zuletzt (aktualisiert|geändert)",
    "type": "vorgangstyp|typ|type de (ticket|demande)|tipo( d[eio] | )?(incidencia|item|problema"
    "|pendência|ticket)?|typ zgłoszenia|тип( задачи| запроса| проблемы)?|課題タイプ|(问题|事务)类型"
    "|이슈 유형|議題類型|typ požadavku|ärendetyp|sakstype|tyyppi|konu türü",
    "label": "stichwörter|étiquettes|etiquetas|rótulos|etichette|etykiety|метки|ラベル|标签|레이블",
    "title": "zusammenfassung|résumé|resumen|resumo|riepilogo|samenvatting|podsumowanie|тема"
    "|заголовок|要約|概要|摘要|요약|thema|titel|sujet|titre|asunto|título|oggetto|題名|件名|主题"
    "|(bug|缺陷)?标题|缺陷名称|제목",
    "detail": "beschreibung|descripción|descrição|descrizione|описание"
    "|説明|(问题|缺陷)?(描述|说明)|설명",
    "resolution": "lösung|résolution|resolución|resolução|risoluzione|oplossing|rozwiązanie"
    "|решение|резолюция|解決状況|完了理由|解决(结果|方案)|해결책",
    "status": "état|statut|estado|stato|статус|состояние|ステータス|(bug|缺陷)?状态|狀態|상태"
    "|状態|対応状況|zustand|estatus|situação|stav|durum|tila|trạng thái",
    # Some of these are other words in English, so they count only over dates.
    "date": "datum|fecha|data|дата|日付|日時|日期|时间|날짜|일시",
}


def merged(*tables: Mapping[str, str]) -> dict[str, str]:
    """Return for each key one pattern, which matches what any of the tables has under it."""
    patterns: dict[str, list[str]] = {}
    for table in tables:
        for key, pattern in table.items():
            patterns.setdefault(key, []).append(pattern)
    return {key: "|".join(alternatives) for key, alternatives in patterns.items()}


ROLES = merged(_ENGLISH, _TRANSLATED, *(tracker.headings for tracker in TRACKERS))
TIME_ROLES = ("failure time", "time", "gap", "gap or time", "length")
FAILURE_ROLES = ("count", "count or cumulative", "cumulative")
DATE_ROLES = ("created", "resolved", "changed", "status changed", "date")
ID_ROLES = ("key", "number")
# Only a list of bugs has these.
BUG_ROLES = (*ID_ROLES, "title", "status", "detail")
# These tell whether a bug is open, or how it was closed.
STATE_ROLES = (
    "status", "status category", "open flag", "closed flag", "resolution", "reason", "resolved",
)  # fmt: skip

# Under such a heading, a number may be a failure's code as well as a count.
ONE_FAILURE = "failure|fault|error|crash|incident"

# Words within a heading.
NOT_NEW = "open|backlog|outstanding|unresolved|remaining|fixed|resolved|closed|passed"
_FIXED = (
    "(fixed|fixes|resolved|solved|closed|closures|corrected|repaired|removed|outflow|behoben"
    "|geschlossen|corrigés|résolus|corregidos|resueltos|cerrados|corrigidos|resolvidos"
    "|исправлено|закрыто|(修正|解決)件?数|(关闭|解决|修复)(缺陷|bug)?数?)"
)
# A whole heading over the number of fixes in each period, or so far.
FIXED = (
    f"({_CUMULATIVE} |new |daily |weekly |monthly )?{_NUMBER_OF}({_FAILURE} )?{_FIXED}"
    f"( {_FAILURE})?( (counts?|{_CUMULATIVE}|to date|so far|(per|in|this) (period|{_UNIT})))?"
)
# The same over the bugs that are open at the end of each period, and over those reopened in it.
STILL_OPEN = (
    f"(total |still |currently |noch )?{_NUMBER_OF}({_FAILURE} )?"
    "(open|backlog|outstanding|unresolved|remaining|active|pending|offen|ouverts|abiertos|abertos"
    f"|открыто|(残|未(解決|対応|修正))件?数?|(遗留|未解决)(缺陷|bug)?数?)"
    f"( {_FAILURE}| blockers)?( (counts?|total|at end.*))?"
)
REOPENED = (
    f"({_CUMULATIVE} )?{_NUMBER_OF}({_FAILURE} )?(re ?open(ed|s)?|reactivated|wiedereröffnet"
    f"|rouverts|reabiertos|reabertos|переоткрыто)( {_FAILURE})?( (counts?|{_CUMULATIVE}))?"
)
# A date of fixing under such a heading has not happened.
PLANNED = (
    "plan(ned)?|target(ed)?|expected|estimated?|est|eta|due|deadline|scheduled|forecast|promised"
    "|proposed|tentative|goal|geplant|soll|prévue?|previst[ao]|план.*|.*(予定|计划|预计|예정).*"
)
# A column of numbers under one of these holds neither failures nor their times.
PROPERTY = (
    "versions?|ver|release|versión|versão|версия|.*版本.*|.*バージョン.*|priority|severity|prio"
    "|优先级|優先度|points|votes|watchers|comments|ids?|phone|zip|k?s?loc"
)
SHARE = "percent(age)?|pct|ratio|(pass|success) rate|progress|coverage|prozent|.*率|.*完成度.*"
TESTS = f"{_NUMBER_OF}(total )?(tests?|test ?cases)( (run|executed|planned|passed))?"
WORK = r"\w*hours?|hrs?|effort|estimated?|spent|cost|.*工时.*|.*工数.*|.*时间|.*時間"
# The heading of the likeliest date of discovery, among several that are not known.
BEGINNING = (
    f"{_CREATED}|{_CREATION}|start(ed)?|first|begin|entered|received|added|.*(创建|开始|開始).*"
)
# A status under such a heading is not the bug's own, or not its present one.
OTHER_STATUS = (
    "milestone|parent|epic|sprint|project|test|run|build|pr|pull|old|previous|from|initial"
)
LATEST = "final|current|latest"
NEGATION = "non?|not|never|ex|nicht|keine?|pas|não|не"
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
    "component ?s|(.* )?version ?s|komponente ?n|composants|componentes|(.* )?versions|components"
)
# What a bug is chosen by, under the names that trackers show. Unlike a role, it decides no reading.
FIELDS = {
    "severity": f"({_FAILURE} )?(severity|sev)( level)?|schweregrad|sévérité|gravité|severidade?"
    "|gravedad|gravità|серь[её]зность|критичность|重要度|重大度|严重(程度|性|级别)|심각도",
    "priority": f"({_FAILURE} )?(priority|prio)( level| label)?|priorität|priorité|prioridade?"
    "|priorità|prioriteit|priorytet|приоритет|優先度|优先级|우선 ?순위",
    "labels": f"labels?|tags?|keywords?|(status )?whiteboard|flags?|flagged|schlagw(orte|örter)"
    f"|{_TRANSLATED['label']}",
    "found in": "(affect(s|ed) )?versions?( s)?|found in( version| build| release)?|product version"
    "|(reported|detected) in( version| release)?|betrifft version( en)?|versions? affectées?"
    "|version s affectée s|versión es afectada s|影響バージョン|影响版本|затронутые версии",
    "fixed in": "fix(ed)? versions?( s)?|fixed in( version| build| release)?"
    "|target (version|release)( s)?|integrat(ion|ed in) build|lösungsversion( en)?|zielversion"
    "|versions? (corrigées?|cible)"
    "|version s corrigée s|versión es correctora s|(修正|対象)バージョン|(修复|目标|解决)版本",
    "milestone": "(target |project )?milestone( title)?|release|meilenstein|jalon|hito"
    "|マイルストーン|里程碑",
}
# What Jira writes before the bracketed name of a custom field.
CUSTOM_FIELD = (
    "custom field|benutzerdefiniertes? feld(?:er)?|champs? personnalisés?|campo personalizado"
    "|campo personalizzato|пользовательское поле|カスタム ?フィールド|自定义字段"
)

# Whole cells.
TOTAL = (
    r"((grand |sub ?)?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计|average|mean)( \w+)?"
)
FOOTNOTE = r"(generated|exported|source|notes?) .+|\d+ rows?( .+)?"
BLANK = "|none|null|nat|nan|n a|na|false|0|no"
UNSET = (
    "none|null|nan|n a|tbd|not set|unset|unspecified|undefined|undecided|unknown|unscheduled"
    "|(un|not )(prioriti[sz]ed|triaged|classified|assigned|rated)|(needs )?triage|to be determined"
    "|no (priority|severity|milestone|version|component)"
    "|keine?|aucune?|ningun[ao]|nenhuma?|nessun[ao]|не (задан|указан)[ао]?|なし|未(設定|设置)|없음"
)
BUG = "bug|defect|fehler|bogue|anomalie|error|erro|defeito|błąd|ошибка|баг|バグ|故障|缺陷|버그"
NOT_BUG = (
    "enhancement|feature|feature request|question|documentation|task|sub ?task|story|user story"
    "|epic|improvement|new feature|pull request|aufgabe|tâche|récit|tarea|historia|tarefa|história"
    "|attività|taak|zadanie|задача|история|タスク|ストーリー|任务|故事|작업|스토리"
)
PASSED = "pass|passed|success|ok"
FAILED = "fail|failed|failure"
YES = "true|yes|y|1|x|ja|oui|sí|si|sim|да|是|はい"
NO = "false|no|n|0|nein|non|não|нет|否|いいえ"
YES_SIGNS, NO_SIGNS = "✅✔✓☑", "❌✖✗✘☐"
# What people write for a date that has not come yet.
NO_DATE = f"{BLANK}|tb[acd]|not yet|unknown|never|0+( 0+)*"
# What databases and spreadsheets write for it: the start or the end of their calendar.
NULL_DATES = (
    "0000-00-00", "1753-01-01", "1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01",
    "1969-12-31", "9999-12-31",
)  # fmt: skip

# Where month names are looked up, if they are not English.
LANGUAGES = (
    "de", "de_AT", "fr", "es", "pt", "it", "nl", "pl", "ru", "uk", "cs", "sk", "sv", "da", "nb",
    "fi", "hu", "ro", "tr", "zh",
)  # fmt: skip
# Java and Excel write these, and the Unicode tables lack them.
OTHER_MONTHS = {"de": {"mrz": 3}}
