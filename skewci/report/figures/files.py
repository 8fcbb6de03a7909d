"""A figure as a file that stands alone, with its title and notes: SVG, and PNG made from that."""

import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple
from urllib.parse import quote
from xml.etree import ElementTree

from markupsafe import Markup

from skewci.report.figures.canvas import BRAND, DRAWING_CLASS, FONT_SIZE, MUTED, WIDTH, Canvas, legal
from skewci.report.figures.raster import Drawing, on_two_cores, rasterize
from skewci.report.model import Chart, Display, Report, file_names

NO_FONT = (
    "the figures' PNG files need the font Arial, Liberation Sans or DejaVu Sans, and none is installed "
    "(Debian, Ubuntu: apt install fonts-liberation)"
)
_FONTS = "Arial, Liberation Sans, Helvetica Neue, DejaVu Sans, sans-serif"
_MARGIN, _NOTE_SIZE = 16, 9.5
# A PNG has this many dots to the pixel, but fewer if it would be taller than programs can open.
_ZOOM, _TALLEST = 2, 30_000
_PIXELS_PER_METRE = 96 / 0.0254
# The PNG's signature and header.
_HEADER_BYTES = 33


def as_svg(chart: Chart) -> Markup:
    """The element, for a page or a file."""
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{chart.width}" height="{chart.height}" '
        f'viewBox="0 0 {chart.width} {chart.height}" font-family="{_FONTS}" font-size="{FONT_SIZE}" '
        f'class="{DRAWING_CLASS}">\n'
        f"<title>{legal(chart.description)}</title>\n{chart.shapes}\n</svg>"
    )


def as_wrapped_svg(chart: Chart) -> Markup:
    """For the PDF. Its renderer reads shapes far faster from an embedded file than as parts of the page."""
    address = f"data:image/svg+xml,{quote(as_svg(chart), safe=' =/,:')}"
    return as_svg(
        chart._replace(shapes=f'<image width="{chart.width}" height="{chart.height}" href="{address}"/>')
    )


class WholeFigure(NamedTuple):
    """A whole figure as one drawing, and how far down it each of the figure's charts starts."""

    drawing: Chart
    tops: list[float]

    def around(self, at: int, chart: Chart) -> tuple[float, float, float]:
        """The shares of the drawing that lie to each side of chart number `at`, above it and under it."""
        _, width, height, _ = self.drawing
        return _MARGIN / width, self.tops[at] / height, 1 - (self.tops[at] + chart.height) / height


def figure_files(report: Report, with_png: bool = True) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content. There is no PNG without a font."""
    pictures = png_files(report) if with_png and has_font() else {}
    drawn = [each for each in report.tables if each.figure]
    for table, name in zip(drawn, file_names(drawn, "figure"), strict=True):
        yield f"{name}.svg", svg_file(table)
        if pictures:
            yield f"{name}.png", pictures[table.number]


def sheet_of(table: Display) -> WholeFigure:
    """The table's charts one under another, between its title and its notes."""
    figure, canvas, tops = table.figure, Canvas(), []
    assert figure is not None
    canvas.paragraph(figure.title, BRAND, 14, bold=True)
    canvas.paragraph(" · ".join(table.subtitles), MUTED)
    for chart in figure.charts:
        top = round(canvas.top) + 8
        canvas.add("g", chart.shapes, transform=f"translate(0 {top})")
        canvas.top = top + chart.height + 2
        tops.append(float(top + _MARGIN))
    for note in [*(" ".join(each) for each in figure.footnotes), figure.note, *figure.table_notes]:
        canvas.paragraph(note, MUTED, _NOTE_SIZE)
        canvas.top += 1
    width, height, sheet = WIDTH + 2 * _MARGIN, round(canvas.top) + 2 * _MARGIN, Canvas()
    sheet.box(0, 0, width, height, "#fff")
    sheet.add("g", canvas.markup, transform=f"translate({_MARGIN} {_MARGIN})")
    return WholeFigure(
        Chart(" ".join(each.description for each in figure.charts), width, height, sheet.markup), tops
    )


def svg_file(table: Display) -> bytes:
    drawing = as_svg(sheet_of(table).drawing)
    return f'<?xml version="1.0" encoding="utf-8"?>\n<!-- Made with skewci -->\n{drawing}\n'.encode()


def png_files(report: Report) -> dict[int, bytes]:
    """By the table's number. They are slow to make, so the report keeps them for the next format."""
    if not report.pictures:
        files = {table.number: svg_file(table) for table in report.tables if table.figure}
        report.pictures.update(zip(files, as_png(files.values()), strict=True))
    return report.pictures


def as_png(
    svg_files: Iterable[bytes], draw: Callable[[list[Drawing]], list[bytes]] = on_two_cores
) -> list[bytes]:
    texts = [each.decode() for each in svg_files]
    heights = (float(ElementTree.fromstring(each).attrib["height"]) for each in texts)
    zooms = [min(_ZOOM, _TALLEST / each) for each in heights]
    return list(map(_labelled, draw(list(zip(texts, zooms, strict=True))), zooms))


def _labelled(image: bytes, zoom: float) -> bytes:
    """With its maker, and its resolution, so that a document takes it at the drawing's own size."""
    density = round(zoom * _PIXELS_PER_METRE)
    chunks = (b"pHYs" + struct.pack(">IIB", density, density, 1), b"tEXtComment\0Made with skewci")
    added = (struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks)
    return image[:_HEADER_BYTES] + b"".join(added) + image[_HEADER_BYTES:]


@cache
def has_font() -> bool:
    """The renderer leaves out, without a word, text that it has no font for."""
    canvas = Canvas()
    canvas.text(0, 6, "M")
    written, blank = rasterize([(str(as_svg(Chart("", 12, 12, each))), 1) for each in (canvas.markup, "")])
    return written != blank
