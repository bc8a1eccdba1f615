"""From a frozen document to a PDF/A-3u, with that document attached."""

import gc
import io
import json
import threading
import warnings
from collections.abc import Callable, Collection
from contextlib import redirect_stdout
from functools import cache
from types import ModuleType
from typing import Any, NamedTuple

from django.template.loader import render_to_string

from drives.errors import InputError
from inventory.ui.font_files import font_file
from reports import fonts, parts
from reports.content.freezing import digest
from reports.last_page import mark_tail
from reports.lettering import is_symbol, spelled_out

ATTACHMENT = "report.json"
_LaidOut = Callable[[bool], object]

# A layout takes much memory and holds the interpreter, so nothing is gained by two at once.
_one_at_a_time = threading.Lock()


class Signed(NamedTuple):
    """What an approval adds to the page."""

    name: str
    time: str
    meaning: str


class Rendered(NamedTuple):
    pdf: bytes
    missing_font: str  # what to install, if some letter could not be printed


class _Part(NamedTuple):
    pdf: bytes
    missing: set[str]
    pages: int
    size: str  # of a page, in CSS


@cache
def load_weasyprint() -> ModuleType:
    try:
        # It prints advice of its own, and warns of a machine with no fonts, though we bring ours.
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            import weasyprint
    except OSError as error:
        raise InputError(
            "PDF reports need the Pango library, which could not be loaded. On Debian or Ubuntu: "
            "apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0. On Fedora: dnf install pango. "
            "On macOS: brew install pango."
        ) from error
    # A line for every missing letter, which `render` reports in one sentence.
    weasyprint.LOGGER.addFilter(lambda record: not str(record.msg).startswith(".notdef"))
    module: ModuleType = weasyprint
    return module


def html_parts(frozen: str, signed: Signed | None = None, unprintable: Collection[str] = ()) -> list[str]:
    """Emoji and the `unprintable` symbols are written as their names. The attachment keeps them as typed."""
    report = json.loads(spelled_out(frozen, unprintable))
    signed = signed and signed._replace(name=spelled_out(signed.name, unprintable))
    context = {"report": report, "digest": digest(frozen), "signed": signed, "fonts": fonts}
    pieces = parts.split(report["sections"])
    written: list[str] = []
    for sections in pieces:
        mark_tail(sections)
        place = {"sections": sections, "is_first": not written, "is_one_of_several": len(pieces) > 1}
        written.append(render_to_string("reports/pdf/document.html", context | place))
    return written


def own_assets_only() -> Any:
    """A fetcher for `data:` URLs and our fonts. The default one reads any file or address."""
    weasyprint = load_weasyprint()
    assets = {f"font:{name}": font_file(name) for name, _, _ in fonts.FACES}

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in assets:
                return weasyprint.urls.URLFetcherResponse(url, assets[url].read_bytes())
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols=("data",), allow_redirects=False, fail_on_errors=True)


def render(frozen: str, signed: Signed | None = None, *, laid_out: _LaidOut | None = None) -> Rendered:
    """`frozen` is the JSON text. Without `signed` it is a draft.

    `laid_out` is called as each part has been laid out, and told whether that was the last.
    """
    with _one_at_a_time:
        pdf, missing = _write(html_parts(frozen, signed), frozen, laid_out)
        if symbols := set(filter(is_symbol, missing)):  # seldom, and known only once the PDF is written
            pdf, missing = _write(html_parts(frozen, signed, symbols), frozen, laid_out)
        return Rendered(pdf, fonts.missing_font_message(missing, _can_print))


def lacking_fonts() -> list[str]:
    """The packages of fonts that are not installed, by making a PDF that needs each."""
    with _one_at_a_time:
        return fonts.lacking_packages(_can_print)


def _can_print(letter: str) -> bool:
    trial = json.dumps({"title": letter, "as_of": "2000", "sections": []}, ensure_ascii=False)
    return not _write(html_parts(trial), trial)[1]


def _write(html: list[str], attached: str, laid_out: _LaidOut | None = None) -> tuple[bytes, set[str]]:
    """The PDF, and the letters that no font has."""
    attachment = load_weasyprint().Attachment(
        file_obj=io.BytesIO(attached.encode()),
        name=ATTACHMENT,
        description="The frozen data that this report was made from",
        relationship="Source",
    )
    written: list[_Part] = []
    for number, part in enumerate(html, 1):
        if written:
            gc.collect()  # a layout is full of cycles
        written.append(_write_part(part, [] if written else [attachment], laid_out, number == len(html)))
    first, *rest = written
    missing = set().union(*(part.missing for part in written))
    if not rest:
        return first.pdf, missing
    context = {"fonts": fonts, "size": first.size, "pages": range(sum(part.pages for part in written))}
    numbers = _write_part(render_to_string("reports/pdf/page_numbers.html", context), [])
    return parts.bind(first.pdf, (part.pdf for part in rest), numbers.pdf), missing


def _write_part(
    html: str, attachments: list[object], laid_out: _LaidOut | None = None, is_last: bool = True
) -> _Part:
    weasyprint = load_weasyprint()
    try:
        document = weasyprint.HTML(string=html, url_fetcher=own_assets_only()).render()
        if laid_out:
            laid_out(is_last)
        pdf = document.write_pdf(pdf_variant="pdf/a-3u", attachments=attachments)
    except weasyprint.urls.FatalURLFetchingError as error:
        raise InputError(
            "The report names a picture or font that is missing or not one of our own."
        ) from error
    missing = {chr(codepoint) for font in document.fonts.values() for codepoint in font.missing}
    page = document.pages[0]
    return _Part(pdf, missing, len(document.pages), f"{page.width}px {page.height}px")
