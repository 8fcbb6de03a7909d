"""Lays one table out on a worksheet. Text is always written as text, so it never runs as a formula."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import wrap
from typing import Any

from skewci.core.errors import InputError
from skewci.report.formats.headers import header_rows
from skewci.report.formats.panels import columns_of
from skewci.report.model import BLANK, Cell, Column, Display, Grid, Report, RowGroup, Topic
from skewci.report.words import Words

_MOST_ROWS, _NAME_LENGTH = 1_048_576, 31
# Half of Excel's columns, since each may need another for its footnote marks.
_MOST_COLUMNS = 8_000
# A column's in characters, and a line's in points.
_LEAST_WIDTH, _LINE_HEIGHT, _NOTE_HEIGHT = 12, 15, 12.5
# In characters: a paragraph, and the most that a page holds upright and on its side.
_PROSE_WIDTH, _UPRIGHT, _SIDEWAYS = 80, 120, 200
_DEEPEST = 15
_PAPERS = {"Letter": 1, "A4": 9}
_NAVY = "#14375A"
_HEADER = {"bold": True, "text_wrap": True, "bg_color": "#E8EEF4", "bottom": 1}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": _NAVY},
    "heading": {"bold": True, "font_color": _NAVY},
    "prose": {"text_wrap": True, "valign": "top"},
    "note": {"font_size": 9, "font_color": "#4A5662"},
    "footnote": {"font_size": 9, "font_color": "#4A5662", "text_wrap": True, "valign": "top"},
    "link": {"font_color": "#0B6580", "underline": 1},
    "stub": _HEADER,
    "spanner": _HEADER | {"align": "center"},
    "header": _HEADER | {"align": "right"},
    "plain": {},
    **{f"indent {depth}": {"indent": depth} for depth in range(1, _DEEPEST + 1)},
    "mark": {"font_script": 1},
    "symbol": {"align": "right"},
}


def sheet_names(wanted: list[str]) -> list[str]:
    """Names that Excel accepts: short, without its reserved signs, and distinct whatever their case."""
    # Excel counts a character beyond U+FFFF as two.
    plain = [
        re.sub(r"[][:*?/\\'\x00-\x1f\U00010000-\U0010ffff]", "_", text).strip() or "_" for text in wanted
    ]
    return distinct(["history", *plain], _NAME_LENGTH)[1:]


def distinct(wanted: list[str], length: int) -> list[str]:
    """Cuts the names to `length`, and numbers those that repeat."""
    names, taken = [], set[str]()
    for base in wanted:
        name, copy = base[:length], 1
        while name.lower() in taken:
            copy += 1
            name = base[: length - len(f" ({copy})")] + f" ({copy})"
        taken.add(name.lower())
        names.append(name)
    return names


class Styles:
    """A workbook's cell formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
        self._numbers: dict[str, Any] = {}

    def number(self, cell: Cell) -> Any:
        """Shows as many decimals as the value was rounded to, and any brackets."""
        assert cell.value is not None
        form = f"#,##0.{'0' * -int(cell.value.as_tuple().exponent)}".rstrip(".")
        if cell.inner_mark:
            start, end = cell.inner_mark[0], cell.inner_mark[-1]
            form = f'"{start}"{form}"{end}";"{start}-"{form}"{end}"'
        if form not in self._numbers:
            self._numbers[form] = self._book.add_format({"num_format": form})
        return self._numbers[form]


class Sheet:
    """Writes a worksheet from the top down."""

    def __init__(self, sheet: Any, styles: Styles, paper: str) -> None:
        self._sheet, self._styles, self._looks = sheet, styles, styles.looks
        self._row = 0
        sheet.hide_gridlines(2)
        sheet.set_paper(_PAPERS[paper])
        sheet.fit_to_pages(1, 0)

    def front_matter(self, report: Report) -> None:
        self._sheet.set_column(0, 0, _PROSE_WIDTH)
        self.line(report.title, "title")
        for text in filter(None, [report.subtitle, report.publisher, *report.introduction]):
            self.paragraph(text)

    def topics(self, topics: list[Topic], words: Words, is_spaced: bool) -> None:
        self._sheet.set_column(0, 0, _PROSE_WIDTH)
        self.line(words("technical_notes"), "title")
        for topic in topics:
            if is_spaced:
                self.skip()
            self.line(topic.heading, "heading")
            facts = (words("labelled", name=name, value=value) for name, value in topic.facts)
            for text in [*topic.paragraphs, *facts]:
                if text or is_spaced:
                    self.paragraph(text)

    def paragraph(self, text: str) -> None:
        """LibreOffice does not fit a row to its wrapped text."""
        self._sheet.set_row(self._row, _LINE_HEIGHT * max(1, _line_count(text, _PROSE_WIDTH)))
        self.line(text, "prose")

    def skip(self) -> None:
        self._row += 1

    def line(self, text: str, look: str) -> None:
        self._text(self._row, 0, text, look)
        self._row += 1

    def link(self, text: str, sheet_name: str) -> None:
        self._sheet.write_url(self._row, 0, f"internal:'{sheet_name}'!A1", self._looks["link"], text)
        self._row += 1

    def table(self, table: Display, title: str, words: Words) -> None:
        self.line(title, "title")
        for text in table.subtitles:
            self.line(text, "note")
        grids = [_with_note_columns(panel, words("note")) for panel in _panels(table.whole)]
        for grid in grids:
            self.skip()
            self._grid(grid, is_first=grid is grids[0])
        columns, width = self._size_columns(grids)
        self.skip()
        for text in [*(f"{mark}  {text}" for mark, text in table.footnotes), *table.notes]:
            self._note(text, columns, width)
        self.refuse_overflow(table.name)

    def marked_table(self, name: str, headings: dict[str, str], columns: list[list[Cell]]) -> None:
        """An Excel table, whose header row a screen reader announces. `headings` gives each one's look."""
        widths = [
            min(
                max([_LEAST_WIDTH, len(heading) // 3 + 4, *(len(cell.text) + 2 for cell in cells)]),
                _PROSE_WIDTH,
            )
            for heading, cells in zip(headings, columns, strict=True)
        ]
        self._set_widths(widths)
        self._sheet.repeat_rows(self._row)
        header = [{"header": text, "header_format": self._looks[look]} for text, look in headings.items()]
        options = {"name": name, "columns": header, "style": None, "autofilter": False, "first_column": True}
        self._sheet.add_table(self._row, 0, self._row + len(columns[0]), len(columns) - 1, options)
        self._fit_row(list(headings), widths)
        looks = ["prose" if look == "stub" else "symbol" for look in headings.values()]
        for cells in zip(*columns, strict=True):
            for at, cell in enumerate(cells):
                if cell.value is not None and cell.value.is_finite():
                    self._sheet.write_number(
                        self._row, at, float(cell.value), self._styles.number(cell._replace(inner_mark=""))
                    )
                elif cell.text:
                    self._text(self._row, at, cell.text, looks[at])
            self._fit_row([cell.text for cell in cells], widths)

    def _fit_row(self, texts: list[str], widths: list[int]) -> None:
        """Ends the row, which is as high as its wrapped texts."""
        pairs = zip(texts, widths, strict=True)
        if lines := [_line_count(text, width - 2) for text, width in pairs if len(text) > width - 2]:
            self._sheet.set_row(self._row, _LINE_HEIGHT * max(1, *lines))
        self._row += 1

    def link_last_rows(self, names: list[str]) -> None:
        """Turns the first cells of the rows just written into links to these sheets."""
        self._row -= len(names)
        for name in names:
            self.link(name, name)

    def refuse_overflow(self, table_name: str) -> None:
        if self._row > _MOST_ROWS:
            raise InputError(
                f"table '{table_name}' needs {self._row:,} rows, and a worksheet holds {_MOST_ROWS:,}. "
                "Split the table, or remove xlsx from `report.formats`."
            )

    def _note(self, text: str, columns: int, width: int) -> None:
        """Wraps under the table, so that a long note does not shrink the printed page."""
        self._span(text, 0, columns, 1, "footnote")
        self._sheet.set_row(self._row, _NOTE_HEIGHT * max(1, _line_count(text, width)))
        self._row += 1

    def _text(self, row: int, column: int, text: str, look: str) -> None:
        # XlsxWriter takes text of this form for its own markup, and would not escape it.
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "
        self._sheet.write_string(row, column, text, self._looks[look])

    def _grid(self, grid: Grid, is_first: bool) -> None:
        if grid.caption:
            self.line(grid.caption, "heading")
        top = self._row
        self._header(grid)
        if is_first:
            self._sheet.freeze_panes(self._row, 1)
            self._sheet.repeat_rows(top, self._row - 1)
        for line in grid.lines:
            self._cells(line.cells)
            self.line(line.label, f"indent {min(line.indent, _DEEPEST)}" if line.indent else line.look)

    def _header(self, grid: Grid) -> None:
        rows = header_rows(grid.columns)
        self._span(grid.stub, 0, 1, len(rows), "stub")
        for row in rows:
            for header in row:
                look = "spanner" if header.is_spanner else "header"
                self._span(header.text, header.start + 1, header.columns, header.rows, look)
            # Excel does not fit a row to merged cells.
            lines = (_line_count(each.text, _LEAST_WIDTH * each.columns) / each.rows for each in row)
            self._sheet.set_row(self._row, _LINE_HEIGHT * max([1, *lines]))
            self._row += 1

    def _span(self, text: str, column: int, columns: int, rows: int, look: str) -> None:
        if columns * rows > 1:
            last = self._row + rows - 1, column + columns - 1
            self._sheet.merge_range(self._row, column, *last, "", self._looks[look])
        self._text(self._row, column, text, look)

    def _cells(self, cells: list[Cell]) -> None:
        for column, cell in enumerate(cells, 1):
            text, value, marks, *_ = cell
            if value is not None and value.is_finite():
                self._sheet.write_number(self._row, column, float(value), self._styles.number(cell))
            elif text and marks:
                looks = self._looks
                self._sheet.write_rich_string(self._row, column, text, looks["mark"], marks, looks["symbol"])
            elif text:
                self._text(self._row, column, text, "symbol")
            elif marks:
                self._text(self._row, column, marks, "note")

    def _size_columns(self, grids: list[Grid]) -> tuple[int, int]:
        """Returns how many columns a note may span, and their width."""
        rows = [line for grid in grids for line in grid.lines if line.cells]
        labels = max((len(row.label) for row in rows), default=0)
        widths = [_LEAST_WIDTH] * max((len(grid.columns) for grid in grids), default=1)
        for at, cell in (each for row in rows for each in enumerate(row.cells)):
            widths[at] = max(widths[at], len(cell.text + cell.marks) + 2)
        widths.insert(0, min(max(labels + 4, 24), 70))
        self._set_widths(widths)
        spanned = widths[:9]
        return len(spanned), sum(spanned)

    def _set_widths(self, widths: list[int]) -> None:
        for at, width in enumerate(widths):
            self._sheet.set_column(at, at, width)
        if sum(widths) > _UPRIGHT:
            self._sheet.set_landscape()
            self._sheet.fit_to_pages(math.ceil(sum(widths) / _SIDEWAYS), 0)
            self._sheet.repeat_columns(0)


def _line_count(text: str, width: int) -> int:
    return sum(len(wrap(line, width)) for line in text.splitlines())


def _panels(grid: Grid) -> list[Grid]:
    starts = range(0, len(grid.columns), _MOST_COLUMNS)
    return [columns_of(grid, range(start, start + _MOST_COLUMNS)) for start in starts]


def _with_note_columns(grid: Grid, heading: str) -> Grid:
    """Moves footnote marks into columns of their own, so that the numbers stay numbers."""
    cells = (each for row in grid.rows for each in enumerate(row.cells))
    marked = {at for at, cell in cells if cell.marks and cell.value is not None}
    if not marked:
        return grid
    columns = []
    for at, column in enumerate(grid.columns):
        if at in marked:
            own = column.heading or (grid.title,)
            columns += [column._replace(heading=own), Column(column.group, (*own[:-1], heading))]
        else:
            columns.append(column)

    def widened(cells: Sequence[Cell]) -> list[Cell]:
        wide = []
        for at, cell in enumerate(cells):
            wide += [cell._replace(marks=""), BLANK._replace(marks=cell.marks)] if at in marked else [cell]
        return wide

    sections = [
        RowGroup(
            each.heading, [row._replace(cells=widened(row.cells)) for row in each.rows], widened(each.cells)
        )
        for each in grid.sections
    ]
    return replace(grid, columns=columns, sections=sections)
