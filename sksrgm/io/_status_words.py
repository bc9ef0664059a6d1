"""The statuses and resolutions that the reader knows, as patterns like those of `_words.py`.

A word that teams use for open and for closed bugs alike, such as "Shipped", is left out on purpose:
the reader then asks.
"""
# ruff: noqa: RUF001

from __future__ import annotations

from sksrgm.io._trackers import TRACKERS
from sksrgm.io._words import merged

# By meaning. The first that matches decides.
_ENGLISH = {
    # Closed, and never a fault of its own.
    "no fault": "dup(licated?|e)?( (bug|issue|defect))?|invalid( (bug|issue|defect))?|rejected"
    "|not (an? )?(bug|defect|issue|problem|error)|(works |working )?as (designed|intended|expected)"
    "|by ?design|expected behaviou?r|user error|false (positive|alarm)|spam",
    "closed": "done|closed?|resolved|fixed|verified|completed?|finished|solved|corrected"
    "|cancell?ed|declined|won ?t ?(fix|do)|will not (fix|do)|won ?t be fixed"
    "|(can ?t|can ?not|could not|unable to) reproduce|(not|non) ?reproducible|works for me"
    "|obsolete|expired|no longer (valid|relevant)|withdrawn|abandoned|dropped"
    "|fix (verified|released)|re ?test(ed)? (pass(ed)?|ok)",
    "open": "new|(still )?open(ed)?|(.+ )?re ?open(ed)?|unresolved|unfixed|active|submitted"
    "|reported|not (yet )?(fixed|resolved|done|started)|yet to start|partially (fixed|resolved)"
    "|to ?do|to be (fixed|done|tested|verified)|backlog|icebox|(needs |in )?triaged?|untriaged"
    "|assigned|unassigned|confirmed|accepted|(work |fix )?in ?(progress|process)|wip|doing|fixing"
    "|in (dev|development|analysis|work)|investigating|under (investigation|analysis)"
    "|blocked|on ?hold|hold|pending( .+)?|(waiting|awaiting)( .+)?"
    "|needs? (more )?(info|information|review)|(in |code |peer |under )?review"
    "|(in )?(test|testing|qa)|re ?test( fail(ed)?)?"
    "|ready (for|to) (dev|development|review|test|testing|qa|re ?test)",
    # Open with some teams and closed with others, so that a date of closing has to decide.
    "undecided": "deferred|postponed|suspended|later|archived",
}

_GERMANIC = {
    "no fault": "duplikat|doppelt|ungültig|abgewiesen|abgelehnt|kein fehler|duplicaat|afgewezen"
    "|dubblett",
    "closed": "fertig|erledigt|geschlossen|abgeschlossen|gelöst|behoben|abgebrochen|storniert"
    "|entfernt"
    "|gereed|gesloten|opgelost|geannuleerd|klart?|stängd|löst|lukket|færdig|ferdig",
    "open": "neu|offen|aktiv|zu erledigen|aufgaben|zugewiesen|bestätigt|in (arbeit|bearbeitung)"
    "|(wieder|erneut) ?(geöffnet|eröffnet)|nieuw|te doen|heropend|in uitvoering|actief"
    "|ny|(åter)?öppn(a|ad)|öppen|att göra|pågår|åben|åpen",
}
_ROMANCE = {
    "no fault": "doublon|rejetée?|duplicad[ao]|rechazad[ao]|rejeitad[ao]|inválid[ao]|duplicat[ao]"
    "|rifiutat[ao]",
    "closed": "terminée?( e)?|fermée?|clos|clôturée?|résolue?|corrigée?|annulée?"
    "|finalizad[ao]|cerrad[ao]|resuelt[ao]|listo|hecho|cancelad[ao]|corregid[ao]|solucionad[ao]"
    "|concluíd[ao]|fechad[ao]|resolvid[ao]|corrigid[ao]|itens concluídos"
    "|chius[ao]|risolt[ao]|completat[ao]|fatto|annullat[ao]",
    "open": "nouveau|ouverte?|[àa] faire|en (cours|attente)|r(é)?ouverte?|affectée?"
    "|nuev[ao]|(re)?abiert[ao]|(tareas )?por hacer|en (curso|progreso|proceso)|pendiente"
    "|asignad[ao]|nov[ao]|(re)?abert[ao]|a fazer|pendente|(tarefas|itens) pendentes|atribuíd[ao]"
    "|em (andamento|progresso|aberto)|nuov[ao]|(ri)?apert[ao]|da (fare|completare)|in corso",
}
_SLAVIC = {
    "no fault": "дубликат|дубль|отклон[её]н[ао]?|не (баг|ошибка)|odrzucon[ey]|duplicitní",
    "closed": "готово|выполнен[ао]?|закрыт[ао]?|реш[её]н[ао]?|исправлен[ао]?|отмен[её]н[ао]?"
    "|закрито|вирішено|виправлено|gotowe|zamknięt[ey]|rozwiązan[ey]|anulowan[ey]"
    "|hotovo|uzavřeno|vyřešeno",
    "open": "нов(ая|ый)|зарегистрирован[ао]?|подлежит обсуждению|в обработке"
    "|(пере)?открыт[ао]?|сделать|к выполнению|в работе|(на )?тестировани[еи]"
    "|відкрито|в роботі|nowy|(ponownie )?otwart[ey]|do zrobienia|w toku|nový|otevřeno",
}
_EAST_ASIAN = {
    "no fault": "重複|却下|仕様(通り|どおり)?|重复(bug)?|已?拒[绝絕]|设计如此|(非|不是)(bug|缺陷)"
    "|중복",
    "closed": "完了|終了|クローズ|(解決|対応|修正)済み?|解決|対応(不要|しない)"
    "|已?(完成|关闭|關閉|解决|解決)|已(修复|修復|取消|验证)|不予解决|无法重现"
    "|완료|해결됨?|닫힘|종료|취소",
    "open": "新規|(再)?オープン|未(着手|対応)|(進行|対応|処理|調査)中|フィードバック"
    "|新建?|激活|(重新)?打开|开放|待(办|处理|修复|解决|验证)|未(解决|修复)|(进行|处理|修复)中|反馈"
    "|正在进行"
    "|신규|(다시 )?열림|재오픈|(해야 )?할 일|진행 ?중",
}
_OTHER = {
    "closed": "tamam(landı)?|kapalı|çözüldü|selesai|đã (đóng|sửa)|hoàn thành",
    "open": "açık|yeniden açıldı|yapılacaklar|devam ediyor|mới|đang (mở|xử lý)",
}

# Words within a closed status that say that nothing was fixed.
NEVER_FIXED = (
    "cancell?ed|declined|won ?t|not|can ?t|cannot|unable|non|works ?for ?me|obsolete|expired|longer"
    "|withdrawn|abandoned|dropped|removed|skipped|incomplete|cantfix|eol|insufficient|abgebrochen"
    "|storniert|entfernt|geannuleerd|annul+\\w+|cancelad[ao]|отмен\\w+|anulowan[ey]|対応(不要|しない)"
    "|已?取消|不予解决|无法重现|취소"
)
# Words within an unknown status that keep it from being taken for a team's word for closed.
SETBACK = (
    "fail\\w*|rework|redo|reject\\w*|return\\w*|back|again|needs?|not|regress\\w*|revert\\w*"
    "|rollback|fehlgeschlagen|nicht|zurück\\w*|nacharbeit|échec|échouée?|refusée?|non|fallid[ao]"
    "|falhou|re?provad[ao]|devuelt[ao]|devolvid[ao]|não|не|доработк[аеуи]"
    "|\\w*(失败|不通过|差し?戻)\\w*"
)

# Words that take back a closed word beside them, as in "Rejected by QA" or "Fixed, not verified".
FIX_TURNED_DOWN = (
    "rejected ((by|in|at|on) )?(qa|test\\w*|uat|fix|review\\w*|customer|client|reporter|user)"
    "|fail(ed|s|ing)|rework"
    "|(not|un) ?(yet )?(verified|tested|confirmed|deployed|merged)|partial(ly)?|partly"
    "|(needs?|to be) (re ?)?(test|verif|review|qa)\\w*|reverted|regressed|roll(ed)? ?back"
)

STATUSES = merged(
    _ENGLISH, _GERMANIC, _ROMANCE, _SLAVIC, _EAST_ASIAN, _OTHER,
    *(tracker.statuses for tracker in TRACKERS),
)  # fmt: skip
CLOSING_RESOLUTIONS = "|".join(x.closing_resolutions for x in TRACKERS if x.closing_resolutions)
