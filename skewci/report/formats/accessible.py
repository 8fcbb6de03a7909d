"""The workbook that follows the UK Analysis Function's guidance, "Releasing statistics in spreadsheets"."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

from skewci.core.config.cell import RATIOS
from skewci.core.errors import InputError
from skewci.report.formats.sheet import Sheet, Styles, distinct, sheet_names
from skewci.report.model import BLANK, Cell, Display, Grid, Report, Row
from skewci.report.words import Words

# The guidance's letters, by the key of their explanation.
_SHORTHAND = {"confidential": "[c]", "suppressed": "[u]", "not_available": "[x]", "not_applicable": "[z]"}
# Excel's limits.
_MOST_COLUMNS, _LONGEST_HEADING = 16_384, 255
# What Excel would not read back alike from a heading's cell and from its table's definition.
_UNFIT = re.compile(r"[\x00-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)|(?<=^<r)(?=>)")


class _Field(NamedTuple):
    """A column of a marked-up table."""

    heading: str
    cells: list[Cell]
    holds_numbers: bool = False


def write_accessible(book: Any, report: Report, words: Words) -> None:
    """A cover, contents, the numbered notes, a sheet per table, and the technical notes."""
    front = [words("cover"), words("contents"), words("notes")]
    names = sheet_names([*front, *(each.name for each in report.tables), words("technical_notes")])
    styles = Styles(book)
    cover, contents, notes, *sheets, topics = (
        Sheet(book.add_worksheet(name), styles, report.paper) for name in names
    )
    markers: dict[str, str] = {}

    def marker(text: str) -> str:
        return markers.setdefault(text, f"[{words('note_marker', number=len(markers) + 1)}]")

    titles = [f"{words('table', number=table.number)}. {table.title}" for table in report.tables]
    for sheet, title, table in zip(sheets, titles, report.tables, strict=True):
        _write_table(sheet, title, table, marker, words)
    cover.front_matter(report)
    topics.topics(report.topics, words, is_spaced=False)
    listed = {words("sheet"): names[2:], words("description"): [front[2], *titles, words("technical_notes")]}
    # A table cannot be without rows.
    by_text = markers or {words("not_applicable"): _SHORTHAND["not_applicable"]}
    explained = {words("note"): list(by_text.values()), words("description"): list(by_text)}
    for sheet, key, columns in ((contents, "contents", listed), (notes, "notes", explained)):
        sheet.line(words(key), "title")
        sheet.line(words("one_table"), "plain")
        _mark_up(sheet, key, [_Field(name, [*map(Cell, texts)]) for name, texts in columns.items()])
    contents.link_last_rows(names[2:])


def _write_table(
    sheet: Sheet, title: str, table: Display, marker: Callable[[str], str], words: Words
) -> None:
    """All that a reader needs comes before the table, where a screen reader meets it first."""
    general = " ".join(map(marker, table.notes))
    fields = list(_fields(table, marker, words))
    if len(fields) > _MOST_COLUMNS:
        raise InputError(
            f"table '{table.name}' needs {len(fields):,} columns, and a worksheet holds {_MOST_COLUMNS:,}. "
            "Split the table, or set `report.workbook: formatted`."
        )
    used = {_symbol(cell) for field in fields if field.holds_numbers for cell in field.cells}
    has_markers = any(not field.holds_numbers for field in fields[1:])
    lines = [
        words("one_table"),
        table.whole.caption,
        *table.subtitles,
        *(f"{short} {words(key)}" for key, short in _SHORTHAND.items() if key in used),
        words("about_markers", sheet=words("notes")) if general or has_markers else "",
        words("labelled", name=words("notes"), value=general) if general else "",
    ]
    sheet.line(title, "title")
    for text in filter(None, lines):
        sheet.line(text, "plain")
    name = re.sub("[^A-Za-z0-9]+", "_", f"table_{table.number}_{table.name}")[:_LONGEST_HEADING]
    _mark_up(sheet, name, [*map(_in_shorthand, fields)])
    sheet.refuse_overflow(table.name)


def _symbol(cell: Cell) -> str:
    """Why the cell has no number, as a key of `_SHORTHAND`; empty if it has something to say."""
    return {"no_data": "not_available"}.get(cell.symbol, cell.symbol) or (
        "" if cell.text else "not_applicable"
    )


def _in_shorthand(field: _Field) -> _Field:
    if not field.holds_numbers:
        return field
    cells = [Cell(_SHORTHAND[key]) if (key := _symbol(cell)) else cell for cell in field.cells]
    return field._replace(cells=cells)


def _whole_rows(grid: Grid, words: Words) -> Iterator[Row]:
    """Each row's label names its section, so a heading needs a row only if it has cells."""
    for heading, rows, cells in ((each.heading, each.rows, each.cells) for each in grid.sections):
        if heading and any(cell != BLANK for cell in cells):
            yield Row(heading, list(cells))
        path = [heading]
        for row in rows:
            path[row.depth + 1 :] = [row.label]
            label = reduce(
                lambda outer, own: words("labelled", name=outer, value=own), [*filter(None, path)] or [""]
            )
            if any(cell != BLANK for cell in row.cells):
                yield Row(label, row.cells)


def _fields(table: Display, marker: Callable[[str], str], words: Words) -> Iterator[_Field]:
    """The labels, then a column for each number. A column's footnotes follow it in one of their own."""
    grid, footnotes = table.whole, dict(table.footnotes)
    rows = list(_whole_rows(grid, words))
    yield _Field(grid.stub or words("characteristic"), [Cell(row.label) for row in rows])
    for at, column in enumerate(grid.columns):
        heading = ", ".join(filter(None, [*column.group, *column.heading])) or grid.title
        cells = [row.cells[at] for row in rows]
        apart = _numbers_apart(cells)
        for name, own in apart.items():
            yield _Field(heading if len(apart) == 1 else f"{heading}, {_number_name(name, words)}", own, True)
        if any(cell.marks or cell.inner_mark for cell in cells):
            marks = (filter(None, [*cell.marks.split(","), cell.inner_mark]) for cell in cells)
            texts = (" ".join(marker(footnotes[mark]) for mark in own) for own in marks)
            yield _Field(f"{heading}, {words('notes')}", [*map(Cell, texts)])


def _numbers_apart(cells: Sequence[Cell]) -> dict[str, list[Cell]]:
    """Makes three columns of "8.1 (7.3–8.9)". A symbol for a whole cell stands in each of them."""
    numbers = [*map(_numbers, cells)]
    return {
        name: [
            own.get(name, cell._replace(marks="") if _symbol(cell) else BLANK)
            for cell, own in zip(cells, numbers, strict=True)
        ]
        for name in _names(cells, numbers)
    }


def _names(cells: Sequence[Cell], numbers: list[dict[str, Cell]]) -> list[str]:
    """In the order of the cells that have several."""
    several = (own for cell, own in zip(cells, numbers, strict=True) if cell.numbers)
    return list(dict.fromkeys(name for own in (*several, *numbers) for name in own)) or ["estimate"]


def _numbers(cell: Cell) -> dict[str, Cell]:
    """An odds or rate ratio that stands without its coefficient is the cell's estimate."""
    numbers = dict(cell.numbers)
    if not numbers:
        return {} if _symbol(cell) else {"estimate": cell._replace(marks="")}
    ratio = next((name for name in RATIOS if name in numbers and "estimate" not in numbers), "")
    return {name.removeprefix(ratio).lstrip("_") or "estimate": each for name, each in numbers.items()}


def _number_name(name: str, words: Words) -> str:
    """A bound's name, such as `wald_lower`, may start with what it is a bound of."""
    owner, _, end = name.rpartition("_")
    if owner and end in ("lower", "upper"):
        return f"{_number_name(owner, words)}, {words(end)}"
    return words.get(name, name)


def _mark_up(sheet: Sheet, name: str, fields: list[_Field]) -> None:
    wanted = [" ".join(_UNFIT.sub(" ", field.heading).split()) or "_" for field in fields]
    headings = distinct([*map(_shortened, wanted)], _LONGEST_HEADING)
    looks = ["header" if field.holds_numbers else "stub" for field in fields]
    sheet.marked_table(name, dict(zip(headings, looks, strict=True)), [field.cells for field in fields])


def _shortened(heading: str) -> str:
    """Keeps the end, which names the number."""
    half = _LONGEST_HEADING // 2 - 5
    return heading if len(heading) <= _LONGEST_HEADING else f"{heading[:half]}…{heading[-half:]}"
