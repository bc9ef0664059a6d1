"""What the object around a page of issues says about the other pages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sksrgm.io._grids._grid import Extent
from sksrgm.io._headings import plain
from sksrgm.io._trackers import TRACKERS


def _spelling(key: str) -> str:
    """Return a key so that total_count, totalCount and TotalCount are alike."""
    return plain(key).replace(" ", "")


def _keys(of_trackers: Iterable[tuple[str, ...]], of_other_apis: str) -> set[str]:
    return {_spelling(key) for keys in (*of_trackers, of_other_apis.split()) for key in keys}


_TOTAL = _keys(
    (tracker.total_keys for tracker in TRACKERS),
    "total_results total_entries total_elements total_items total_records total_size total_issues",
)
_MORE_PAGES = _keys(
    (tracker.more_pages_keys for tracker in TRACKERS),
    "next next_page next_cursor next_link next_url next_collection_link has_more has_next",
)
_LAST_PAGE = _keys((tracker.last_page_keys for tracker in TRACKERS), "last last_page is_last_page")
# Objects beside the list that may hold those keys.
_PAGING = _keys([], "page_info paging pagination meta metadata links")


class Page(NamedTuple):
    """What one page says about the answer to its query, and how many issues it holds."""

    total: int | None = None
    has_more: bool | None = None
    # How many issues come before it.
    offset: int | None = None
    length: int = 0


def page_of(wrapper: dict[str, Any], outer: Page) -> Page:
    """Return what a wrapper says about all issues, or else what the `outer` ones have said."""
    own = {_spelling(key): value for key, value in wrapper.items()}
    paging = [own[key] for key in sorted(_PAGING) if isinstance(own.get(key), dict)]
    fields = {_spelling(key): value for part in paging for key, value in part.items()} | own
    # Azure's count is only the length of its page.
    if isinstance(fields.get("value"), list) and fields.get("count") == len(fields["value"]):
        del fields["count"]
    totals = [total for key in _TOTAL if (total := _whole_number(fields.get(key))) is not None]
    has_more, offset = _has_more(fields), _whole_number(fields.get("startat", fields.get("offset")))
    return Page(
        max(totals, default=outer.total),
        outer.has_more if has_more is None else has_more,
        outer.offset if offset is None else offset,
    )


def extent_of(pages: Sequence[Page]) -> Extent:
    """Return what the pages say together. They may answer several queries, each perhaps in part."""
    queries = _queries(pages)
    total = max((query[-1].total or 0 for query in queries), default=None)
    lacking = sum(max((query[-1].total or 0) - _length(query), 0) for query in queries)
    if total is not None and lacking:
        total = max(total, _length(pages) + lacking)
    if all(page.has_more is None for page in pages):
        return Extent(total)
    # A page that says nothing may be the last, wherever it stands.
    may_be_whole = any(page.has_more is None and page.total is None for page in pages)
    stated = [page.has_more for page in pages if page.has_more is not None]
    return Extent(total, stated[-1] and not may_be_whole)


def _length(pages: Sequence[Page]) -> int:
    return sum(page.length for page in pages)


def _queries(pages: Sequence[Page]) -> list[list[Page]]:
    """Return the pages that state a total, by the query that they answer."""
    by_total: dict[int, list[Page]] = {}
    query, previous = list[Page](), 0
    for page in pages:
        if page.total is None:
            continue
        # A total drifts a little if bugs are filed or deleted while the pages are fetched.
        is_close = abs(page.total - previous) <= max(previous / 20, 2)
        goes_on = bool(query) and (is_close if page.offset is None else page.offset > 0)
        query = by_total.setdefault(page.total, query if goes_on else [])
        query.append(page)
        previous = page.total
    return list({id(query): query for query in by_total.values()}.values())


def _has_more(fields: dict[str, Any]) -> bool | None:
    for key in sorted(_LAST_PAGE):
        if isinstance(fields.get(key), bool):
            return not fields[key]
    if signs := [bool(fields[key]) for key in _MORE_PAGES if key in fields]:
        return any(signs)
    page, pages = _whole_number(fields.get("page")), _whole_number(fields.get("totalpages"))
    if page is None or pages is None:
        return None
    # Pages are taken to be counted from 1, unless this one is page 0.
    return max(page, 1) < pages


def _whole_number(value: Any) -> int | None:
    if isinstance(value, dict):  # As in Elasticsearch's {"total": {"value": 70}}.
        value = value.get("value")
    if isinstance(value, str) and value.isdecimal() and len(value) <= 12:
        return int(value)
    return value if type(value) is int else None
