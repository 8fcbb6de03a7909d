"""Renders a page as a PDF/UA file that is the same on every run. It reads nothing but that page."""

import gc
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from skewci.core.errors import InputError, listing
from skewci.report.dating import VARIABLE

_INSTALL_PANGO = (
    "the PDF needs the Pango library, which could not be loaded. Install it "
    "(Debian, Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation; "
    "Fedora: dnf install pango; macOS: brew install pango), or remove pdf from `report.formats`."
)
_NO_GLYPH = ".notdef glyph"


def render_pdf(page: str) -> bytes:
    try:
        from weasyprint import HTML
        from weasyprint.urls import FatalURLFetchingError, URLFetcher

        from skewci.report.formats.pdf_floats import floating_figures
        from skewci.report.formats.pdf_labels import whole_labels
        from skewci.report.formats.pdf_tags import mend_tags
    except OSError:
        raise InputError(_INSTALL_PANGO) from None
    _allow_shaded_columns()
    fetcher = URLFetcher(allowed_protocols=["data"], fail_on_errors=True)
    try:
        with _stopped_clock(), _no_collections(), floating_figures(), whole_labels():
            # With a base, a relative link reaches the fetcher and is refused, rather than dropped.
            document = HTML(string=page, url_fetcher=fetcher, base_url="file:///")
            return document.write_pdf(pdf_variant="pdf/ua-1", finisher=mend_tags)
    except FatalURLFetchingError as error:
        raise InputError(
            f"report.template or report.stylesheet links to something outside the page ({error}). "
            "The report is one file, so embed each image or font as a data: URL."
        ) from None


def _allow_shaded_columns() -> None:
    """A user's stylesheet may shade a `colgroup`.

    WeasyPrint then paints behind a row that it has moved to the next page too, and crashes because it has
    not given that row's cells their corners.
    """
    from weasyprint.formatting_structure.boxes import TableCellBox

    for corner in ("top_left", "top_right", "bottom_left", "bottom_right"):
        setattr(TableCellBox, f"border_{corner}_radius", (0, 0))


@contextmanager
def missing_characters() -> Iterator[set[str]]:
    """Gathers the characters that are printed as boxes in the block, which WeasyPrint only logs."""
    missing: set[str] = set()

    def note(record: logging.LogRecord) -> bool:
        if str(record.msg).startswith(_NO_GLYPH) and isinstance(record.args, tuple):
            missing.add(str(record.args[0]))
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(note)
    try:
        yield missing
    finally:
        logger.removeFilter(note)


def font_warning(missing: set[str], file: str, retry: str) -> str:
    named = (f"{sign if sign.isprintable() else ''} U+{ord(sign):04X}".strip() for sign in sorted(missing))
    return (
        f"{file} shows a box for each character that no installed font has: {listing(named)}. "
        f"Install a font (Debian, Ubuntu: fonts-noto-cjk or fonts-noto-core), and {retry}."
    )


@contextmanager
def _stopped_clock() -> Iterator[None]:
    """Embedded fonts are stamped with the present time unless this variable is set."""
    if os.environ.get(VARIABLE):
        yield
        return
    os.environ[VARIABLE] = "0"
    try:
        yield
    finally:
        del os.environ[VARIABLE]


@contextmanager
def _no_collections() -> Iterator[None]:
    """The layout makes millions of objects that stay in use, so a search for garbage is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # This counts them as old. As young objects they would all be searched at once.
        gc.freeze()
        gc.unfreeze()
        if was_enabled:
            gc.enable()
