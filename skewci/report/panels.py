"""Cuts a grid that is wider than the page into panels that each repeat the rows' labels."""

from dataclasses import replace
from itertools import groupby

from skewci.report.model import Grid, Row, Section

# Widths are counted in digits of the printed table's type.
_PAGE = 104.0
_STUB = 22
_PADDING = 1.8
_HEADING_LETTER = 0.85
# The templates let a longer word break.
LONGEST_WORD = 18


def fit_page(grid: Grid) -> list[Grid]:
    """Keeps each group of columns whole if it can, and makes the panels about equally wide."""
    rows = grid.rows
    room = _PAGE - min(_STUB, max(len(grid.stub), *(len(row.label) for row in rows)) + _PADDING)
    widths = _widths(grid, rows)
    if sum(widths) <= room:
        return [grid]
    blocks: list[range] = []
    for _, run in groupby(range(len(widths)), lambda at: grid.columns[at].group):
        members = list(run)
        whole = range(members[0], members[-1] + 1)
        blocks += [whole] if sum(widths[at] for at in whole) <= room else [range(at, at + 1) for at in whole]
    spans = _pack(blocks, widths, room)
    while len(narrower := _pack(blocks, widths, room := room - 5)) == len(spans) and room > 0:
        spans = narrower
    return [columns_of(grid, span) for span in spans]


def _widths(grid: Grid, rows: list[Row]) -> list[float]:
    widths = []
    for column, cells in zip(grid.columns, zip(*(row.cells for row in rows), strict=True), strict=True):
        word = min(max(map(len, column.heading[-1].split()), default=0), LONGEST_WORD)
        content = (
            max(len(cell.text) for cell in cells) + max(len(cell.marks) for cell in cells) * _HEADING_LETTER
        )
        widths.append(max(word * _HEADING_LETTER, content) + _PADDING)
    # A group is at least as wide as the longest word over it.
    for group, run in groupby(range(len(widths)), lambda at: grid.columns[at].group):
        members = list(run)
        word = min(max(map(len, " ".join(group).split()), default=0), LONGEST_WORD)
        widths[members[0]] += max(0, word + _PADDING - sum(widths[at] for at in members))
    return widths


def _pack(blocks: list[range], widths: list[float], room: float) -> list[range]:
    spans = [blocks[0]]
    for block in blocks[1:]:
        if sum(widths[spans[-1].start : block.stop]) <= room:
            spans[-1] = range(spans[-1].start, block.stop)
        else:
            spans.append(block)
    return spans


def columns_of(grid: Grid, span: range) -> Grid:
    """The panel with those columns."""
    part = slice(span.start, span.stop)
    sections = [
        Section(section.heading, [Row(row.label, row.cells[part]) for row in section.rows])
        for section in grid.sections
    ]
    return replace(grid, columns=grid.columns[part], sections=sections, continued=span.start > 0)
