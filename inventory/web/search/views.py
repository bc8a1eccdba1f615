from typing import Any

from django.core.paginator import Page
from django.http import HttpResponse
from django.shortcuts import render

from inventory.accounts.access import UserRequest, requires
from inventory.ui.paging import long_page_of, page_of
from inventory.web.search.finding import Search
from inventory.web.search.words import printable

_FIRST_FEW = 10
_SORTS = ("drives", "parts", "orders", "reports")


@requires("view")
def search(request: UserRequest) -> HttpResponse:
    """The first few of each sort, or with `only` all of one."""
    text = printable(request.GET.get("q", ""))
    found, only = Search(text, request.user), request.GET.get("only", "")
    size = 0 if only in _SORTS else _FIRST_FEW
    names = {only: "page"} if only in _SORTS else {sort: sort for sort in _SORTS}
    pages = {sort: _page(request, found, sort, size=size, name=name) for sort, name in names.items() if text}
    pages = {name: page for name, page in pages.items() if page.paginator.count}
    return render(request, "search/results.html", {"searched": text, "only": only in _SORTS, "found": pages})


def _page(request: UserRequest, found: Search, sort: str, **options: Any) -> Page[Any]:
    if sort == "drives":
        return long_page_of(request, found.drives(), "area", "current", "condition", **options)
    if sort == "orders":
        return long_page_of(request, found.orders(), "drive", "flag", **options)
    return page_of(request, found.parts() if sort == "parts" else found.reports(), **options)
