"""Cuts a grid that is wider than the page into panels that each repeat the rows' labels."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from skewci.report.headers import column_groups
from skewci.report.model import Grid, Row, Section

# Widths are counted in digits of the printed table's type.
_PAGE = 104.0
_STUB = 22.0
_PADDING, _INDENT = 1.8, 2.2
_HEADING_SIZE = 0.92
# The templates let a longer word break.
LONGEST_WORD = 18


def fit_page(grid: Grid) -> list[Grid]:
    """Keeps each group of columns whole if it can, and makes the panels about equally wide."""
    rows, groups = grid.rows, column_groups(grid.columns)
    widths, room = _widths(grid, rows, groups), _PAGE - _stub_width([grid.stub, *(row.label for row in rows)])
    if sum(widths) <= room:
        return [grid]
    if all(sum(widths[at] for at in group) <= room for group in groups):
        spans = _pack_evenly(groups, widths, room)
    else:
        spans = [span for group in groups for span in _pack_evenly(_measures(grid, group), widths, room)]
    return [columns_of(grid, span) for span in spans]


def _measures(grid: Grid, group: range) -> list[range]:
    """A group's columns one by one, but with an interval's bounds together."""
    runs = (list(run) for _, run in groupby(group, lambda at: grid.columns[at].heading[:-1] or at))
    return [range(run[0], run[-1] + 1) for run in runs]


def _widest_word(texts: Iterable[str]) -> float:
    """How narrow the texts can get by wrapping, with a generous guess at each letter's width."""
    words = {word[:LONGEST_WORD] for text in texts for word in text.split()}
    return max((sum(map(_letter_width, word)) for word in words), default=0)


def _letter_width(letter: str) -> float:
    if letter in "WMmw%@" or letter >= "\N{HANGUL CHOSEONG KIYEOK}":
        return 1.7
    return 0.6 if letter in "fijlrtI.,:;()" else 1.3 if letter.isupper() else 1.0


def _stub_width(labels: list[str]) -> float:
    return max(
        min(_STUB, max(map(len, labels)) + _PADDING + _INDENT), _widest_word(labels) + _PADDING + _INDENT
    )


def _widths(grid: Grid, rows: list[Row], groups: list[range]) -> list[float]:
    widths = []
    for column, cells in zip(grid.columns, zip(*(row.cells for row in rows), strict=True), strict=True):
        content = max(len(cell.text) for cell in cells)
        widths.append(
            max(_widest_word(column.heading[-1:]) * _HEADING_SIZE, content) + _PADDING + column.mark_room
        )
    for group in groups:
        spanner = _widest_word(grid.columns[group.start].group) + _PADDING
        widths[group.start] += max(0, spanner - sum(widths[at] for at in group))
    return widths


def _pack_evenly(blocks: list[range], widths: list[float], room: float) -> list[range]:
    """The fewest panels, each as narrow as that number allows."""
    spans = _pack(blocks, widths, room)
    for less in range(int(room), 0, -5):
        if len(narrower := _pack(blocks, widths, less)) == len(spans):
            spans = narrower
    return spans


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
