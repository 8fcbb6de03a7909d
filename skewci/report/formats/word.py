"""Writes the report as a Word document, with real tables and named styles that an editor can change."""

import io
import re
import zipfile
from typing import Any

from docx import Document
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from skewci.core.errors import InputError
from skewci.report.dating import package_date
from skewci.report.figures.files import NO_FONT, has_font, png_files, sheet_of
from skewci.report.formats.headers import header_slots
from skewci.report.formats.panels import on_pages, shares_of_page
from skewci.report.formats.templating import environment
from skewci.report.model import Block, Display, Footnote, Report, Span
from skewci.report.words import Words

_PAPERS = {"A4": (Mm(210), Mm(297)), "Letter": (Mm(215.9), Mm(279.4))}
_MARGIN = Mm(18)
_PIXEL = Pt(0.75)
_INK = RGBColor(0x14, 0x37, 0x5A)
# Each style's size in points, whether it is bold, and the points of space before and after it.
_STYLES = {
    "Normal": (10, False, 0, 6),
    "Title": (20, True, 0, 8),
    "Subtitle": (12, False, 0, 8),
    "Heading 1": (13, True, 20, 4),
    "Heading 2": (11, True, 10, 2),
    **{f"Heading {level}": (10, True, 8, 2) for level in (3, 4, 5)},
    "Caption": (10.5, True, 18, 2),
    "Table Subtitle": (9, False, 2, 4),
    "Table Text": (8.5, False, 1.5, 1.5),
    "Table Number": (8.5, False, 1.5, 1.5),
    "Table Heading": (8.5, True, 2, 2),
    "Table Note": (8, False, 3, 0),
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def render_word(report: Report, words: Words) -> bytes:
    writer = _Writer(report, words)
    writer.paragraph(report.title, "Title")
    for text in filter(None, [report.subtitle, report.publisher]):
        writer.paragraph(text, "Subtitle")
    for text in report.introduction:
        writer.paragraph(text)
    tables = on_pages(report).tables
    for block in (each for each in report.body if each.kind != "contents"):
        writer.turn_page(block.kind == "table" and tables[block.number - 1].is_landscape)
        if block.kind == "table":
            writer.table(tables[block.number - 1])
        if block.kind == "figure" or block.has_figure:
            writer.figure(tables[block.number - 1], is_apart=not block.has_figure)
        writer.text(block)
    if report.topics:
        writer.turn_page(False)
        writer.paragraph(words("technical_notes"), "Heading 1")
    for topic in report.topics:
        writer.paragraph(topic.heading, "Heading 2")
        facts = (words("labelled", name=name, value=value) for name, value in topic.facts)
        for text in topic.paragraphs:
            writer.paragraph(text)
        for text in facts:
            writer.paragraph(text, "List Bullet")
    return writer.content()


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


class _Writer:
    def __init__(self, report: Report, words: Words) -> None:
        self._document, self._report, self._words = Document(), report, words
        self._grid = environment().get_template("word-table.xml.j2")
        page, self._is_landscape = self._document.sections[0], False
        page.page_width, page.page_height = _PAPERS[report.paper]
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _add_field(footer, "PAGE", "1")
        self._define_styles(report.language)
        properties = self._document.core_properties
        properties.title, properties.author = _legal(report.title)[:255], _legal(report.publisher)[:255]
        properties.comments, properties.last_modified_by = "Made with skewci", ""
        properties.created = properties.modified = package_date()

    def _define_styles(self, language: str) -> None:
        styles = self._document.styles
        for name, (size, is_bold, before, after) in _STYLES.items():
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            style, spacing = styles[name], styles[name].paragraph_format
            # The built-in headings name the theme's font, which would win over ours.
            style.element.get_or_add_rPr()._remove_rFonts()
            style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), is_bold
            style.font.italic, style.font.color.rgb = False, _INK if is_bold else RGBColor(0, 0, 0)
            spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
        styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        for name in ("Caption", "Table Subtitle"):
            styles[name].paragraph_format.keep_with_next = True
        for tag in styles.element.iter(qn("w:lang")):
            tag.set(qn("w:val"), language)
        # Finding a style by its name is slow, and a report has thousands of paragraphs.
        self._style_ids = {style.name: style.style_id for style in styles}

    def paragraph(self, text: str, style: str = "Normal") -> Any:
        paragraph = self._document.add_paragraph(_legal(text))
        paragraph._p.style = self._style_ids[style]
        return paragraph

    def turn_page(self, is_landscape: bool) -> None:
        """Starts a page that lies the other way, if the present one does not lie that way already."""
        if is_landscape != self._is_landscape:
            page, self._is_landscape = self._document.add_section(), is_landscape
            page.orientation = WD_ORIENT.LANDSCAPE if is_landscape else WD_ORIENT.PORTRAIT
            page.page_width, page.page_height = page.page_height, page.page_width

    def text(self, block: Block, style: str = "Normal", depth: int = 0, numbering: int | None = None) -> None:
        """A block of the publication's text. In a list, `style` and `numbering` are its items'."""
        if block.kind in ("heading", "paragraph"):
            paragraph = self.paragraph(
                "", f"Heading {block.number - 1}" if block.kind == "heading" else style
            )
            if numbering is not None:
                paragraph._p.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = numbering
            for span in block.spans:
                _add_span(paragraph, span)
        elif block.kind == "rule":
            self.paragraph("* * *").alignment = WD_ALIGN_PARAGRAPH.CENTER
        elif block.kind == "quote":
            for child in block.children:
                self.text(child, "Quote", depth)
        elif block.children:
            level = ("", " 2", " 3")[min(depth, 2)]
            style = f"List {'Number' if block.kind == 'numbers' else 'Bullet'}{level}"
            numbering = self._numbering(style, block.number) if block.kind == "numbers" else None
            for item in block.children:
                first, *rest = item.children or [Block("paragraph")]
                self.text(first, style, depth + 1, numbering)
                for child in rest:
                    self.text(child, f"List Continue{level}", depth + 1)

    def _numbering(self, style: str, start: int) -> int:
        """Without a numbering of its own, a list would count on from the one before."""
        every = self._document.part.numbering_part.element
        usual = every.num_having_numId(self._document.styles[style].element.pPr.numPr.numId.val)
        own = every.add_num(usual.abstractNumId.val)
        own.add_lvlOverride(ilvl=0).add_startOverride(start)
        return int(own.numId)

    def _caption(self, kind: str, number: int, title: str) -> None:
        before, _, after = self._words(kind, number="\0").partition("\0")
        caption = self.paragraph(before, "Caption")
        _add_field(
            caption,
            rf"SEQ {kind.title()} \r {number} \* ARABIC"
            if self._report.text
            else rf"SEQ {kind.title()} \* ARABIC",
            str(number),
        )
        caption.add_run(_legal(f"{after}. {title}"))

    def figure(self, table: Display, is_apart: bool) -> None:
        """The charts are pictures, and the caption and notes text. One `is_apart` repeats its table's."""
        if (figure := table.figure) is None:
            return
        if not has_font():
            raise InputError(f"report.docx: {NO_FONT}. Install one, or set `figure: false`.")
        self.turn_page(False)
        size = figure.size_on_page
        self._caption("figure", figure.number, figure.title)
        if is_apart and table.subtitles:
            self.paragraph(" · ".join(table.subtitles), "Table Subtitle")
        image, sheet = png_files(self._report)[table.number], sheet_of(table)
        for at, chart in enumerate(figure.charts):
            paragraph = self.paragraph("")
            paragraph.paragraph_format.keep_with_next = bool(size) or chart is figure.charts[-1]
            picture = paragraph.add_run().add_picture(
                io.BytesIO(image),
                *(round(side * (size or 1) * _PIXEL) for side in (chart.width, chart.height)),
            )
            _crop(picture, *sheet.around(at, chart))
            picture._inline.docPr.set("descr", _legal(chart.description))
        self._notes(figure.footnotes, [figure.note, *(figure.table_notes if is_apart else ())])

    def table(self, table: Display) -> None:
        self._caption("table", table.number, table.title)
        if table.subtitles:
            self.paragraph(" · ".join(table.subtitles), "Table Subtitle")
        for at, grid in enumerate(table.grids):
            title = (
                f"{grid.caption} ({self._words('continued')})".lstrip() if grid.continued else grid.caption
            )
            # Word joins two tables that no paragraph parts.
            if title or at:
                self.paragraph(title, "Table Subtitle").paragraph_format.space_before = Pt(10 if at else 0)
            room = _PAPERS[self._report.paper][self._is_landscape].twips - 2 * _MARGIN.twips
            widths = [round(share * room) for share in shares_of_page(grid)]
            markup = self._grid.render(
                grid=grid, title=table.title, widths=widths, headers=header_slots(grid)
            )
            self._document.element.body.sectPr.addprevious(parse_xml(_legal(markup)))
        self._notes(table.footnotes, table.notes)

    def _notes(self, footnotes: list[Footnote], notes: list[str]) -> None:
        for mark, text in footnotes:
            note = self.paragraph("", "Table Note")
            note.paragraph_format.keep_with_next = bool(notes)
            note.add_run(mark).font.superscript = mark.islower()
            note.add_run(_legal(f" {text}"))
        for text in notes:
            self.paragraph(text, "Table Note").paragraph_format.keep_with_next = text is not notes[-1]

    def content(self) -> bytes:
        """The file, packed again so that its parts do not carry the clock's time."""
        saved, packed = io.BytesIO(), io.BytesIO()
        self._document.save(saved)
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(packed, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return packed.getvalue()


def _crop(picture: Any, sides: float, above: float, under: float) -> None:
    """Shows one chart of a figure's picture. Drawing each by itself would take as long again."""
    cuts = {"l": sides, "r": sides, "t": above, "b": under}
    cropping = OxmlElement("a:srcRect", {edge: str(round(100_000 * share)) for edge, share in cuts.items()})
    next(picture._inline.iter(qn("a:blip"))).addnext(cropping)


def _add_span(paragraph: Any, span: Span) -> None:
    run = paragraph.add_run(_legal(span.text))
    run.bold, run.italic = span.is_bold or None, span.is_italic or None
    run.font.name = "Courier New" if span.is_code else None
    if span.link and not span.link.startswith("#"):
        address = paragraph.part.relate_to(span.link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        link = OxmlElement("w:hyperlink", {qn("r:id"): address})
        run.underline = True
        run._r.addprevious(link)
        link.append(run._r)


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """A number that Word keeps up to date."""
    code = OxmlElement("w:instrText")
    code.text = instruction
    begin, separate, end = (
        OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}) for kind in ("begin", "separate", "end")
    )
    for element in (begin, code, separate):
        paragraph.add_run()._r.append(element)
    paragraph.add_run(shown)
    paragraph.add_run()._r.append(end)
