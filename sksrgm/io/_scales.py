"""The scales on which trackers rank bugs, from the worst to the least."""

from __future__ import annotations

import re
from collections.abc import Iterable

from sksrgm.io._headings import field_of, is_unset, plain

_SCALES = (
    # Jira's old one, and Bugzilla's severity.
    "Blocker, Critical, Major, Normal, Minor, Trivial, Enhancement",
    # Jira, and Bugzilla's priority.
    "Highest, High, Medium, Low, Lowest",
    "Highest, High, Normal, Low, Lowest",
    "Critical, High, Medium, Low",
    "Critical, High, Moderate, Low, Planning",
    # Linear, Red Hat, Redmine, YouTrack, Azure DevOps, Mantis and Debian.
    "Urgent, High, Medium, Low",
    "Immediate, Urgent, High, Normal, Low",
    "Show-stopper, Critical, Major, Normal, Minor",
    "1 - Critical, 2 - High, 3 - Medium, 4 - Low",
    "1 - Critical, 2 - High, 3 - Moderate, 4 - Low, 5 - Planning",
    "block, crash, major, minor, tweak, text, trivial, feature",
    "critical, grave, serious, important, normal, minor, wishlist",
    "Höchste, Hoch, Mittel, Niedrig, Niedrigste",
    "Kritisch, Hoch, Mittel, Niedrig",
    "Bloquant, Critique, Majeur, Mineur, Trivial",
    "Critique, Haute, Moyenne, Basse",
    "Immédiat, Urgent, Haut, Normal, Bas",
    "Crítica, Alta, Media, Baja",
    "Inmediata, Urgente, Alta, Normal, Baja",
    "Crítica, Alta, Média, Baixa",
    "Критический, Высокий, Средний, Низкий",
    "今すぐ, 急いで, 高め, 通常, 低め",
    "Sofort, Dringend, Hoch, Normal, Niedrig",
    "Неотложная, Критическая, Серьезная, Обычная, Незначительная",
    "致命, 严重, 一般, 轻微, 提示, 建议",
    "最高, 高, 中, 低, 最低",
)
# Jira's old scale with new words in its middle. Only Trivial shows that it goes up to Blocker.
_RENAMED = "Blocker, Critical, High, Medium, Low, Lowest, Trivial"
# Teams mix the words of several scales. Such a mixture has an order, but no known members.
_MIXED = (
    "Show-stopper, Showstopper, Blocker, Immediate, Fatal, Urgent, Critical, Highest, Very high, "
    "Severe, Serious, Major, High, Medium, Moderate, Normal, Minor, Low, Very low, Lowest, "
    "Trivial, Cosmetic, Enhancement"
)
# As in P1, "Sev 2" and GitLab's severity::3. Only a priority starts at 0.
_NUMBERED = re.compile(
    r"(?i)(?P<prefix>((?P<priority>p|prio|priority)|s|sev|severity)\W{0,3}[ps]?)(?P<rank>\d)"
)
_RANK_FIRST = re.compile(r"(?i)(?:p|s|sev)? ?(\d)\b")


def severity_scale(values: Iterable[str], heading: str = "") -> list[str] | None:
    """Return the first known scale that a column's values follow, spelled as they are."""
    values = list(values)
    spellings = {plain(value): value for value in values}
    for scale in scales_of(values, heading):
        return [spellings.get(plain(step), step) for step in scale]
    return None


def scales_of(values: Iterable[str], heading: str = "") -> list[list[str]]:
    """Return every known scale that a column's values follow."""
    values = sorted(value for value in values if not is_unset(value))
    field = field_of(heading)
    numbered = [match for value in values if (match := _NUMBERED.fullmatch(value))]
    scales = [
        [f"{prefix}{rank}" for rank in range(0 if is_priority else 1, 6)]
        for prefix, is_priority in {x["prefix"]: x["priority"] for x in numbered}.items()
    ]
    if field == "labels":
        # Labels rank a bug among much else.
        return scales
    scales += [scale.split(", ") for scale in _SCALES]
    if field in ("severity", "priority"):
        scales.append(list("12345"))
    held = set(map(plain, values))
    if "trivial" in held:
        scales.append(_RENAMED.split(", "))
    return [scale for scale in scales if held and held <= set(map(plain, scale))]


def severity_order(values: Iterable[str], heading: str = "") -> list[str] | None:
    """Return the values with the worst first and the unset last, if they rank severity."""
    values = list(values)
    ranked, unset = ([x for x in values if is_unset(x) == last] for last in (False, True))
    for scale in (*scales_of(ranked, heading), _MIXED.split(", ")):
        ranks = {plain(step): rank for rank, step in enumerate(scale)}
        if ranked and all(plain(value) in ranks for value in ranked):
            return sorted(ranked, key=lambda value: ranks[plain(value)]) + unset
    # As in "P1 - Must fix".
    numbers = {x: match[1] for x in ranked if (match := _RANK_FIRST.match(x)) and not x.isdigit()}
    if field_of(heading) in ("severity", "priority") and ranked and len(numbers) == len(ranked):
        return sorted(ranked, key=numbers.__getitem__) + unset
    return None
