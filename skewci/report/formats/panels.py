"""Fits a grid to the page. One that is too wide is cut into panels that each repeat the rows' labels."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from heapq import nlargest
from itertools import groupby

from skewci.core.errors import InputError
from skewci.report.formats.headers import column_groups
from skewci.report.model import Display, Grid, Report, Row, RowGroup

# Widths are counted in digits of the printed table's type.
_LANDSCAPE = 146.0
# The type of a table that stays whole is no smaller than this share of the usual, which is 5.5 points.
_SMALLEST_TYPE = 0.65
_STUB = 22.0
_PADDING, _INDENT = 1.8, 2.2
_HEADING_SIZE, _BOLD = 1.0, 1.08
# Where a cell of several numbers can go on to a second line.
_BREAK = re.compile(r" (?=[(\[±])")
# The templates let a longer word break.
LONGEST_WORD = 18


def on_pages(report: Report) -> Report:
    return replace(report, tables=[replace(table, grids=[*_fitted(table)]) for table in report.tables])


def _fitted(table: Display) -> Iterator[Grid]:
    for grid in table.grids:
        grid = replace(grid, page_width=_LANDSCAPE) if table.is_landscape else grid
        if table.has_panels or _fits(grid):
            yield from fit_page(grid)
            continue
        narrow = _on_two_lines(grid)
        size = min(1, grid.page_width / (sum(_widths(narrow)) + _stub_width(narrow)))
        if size < _SMALLEST_TYPE:
            raise InputError(
                f"table '{table.name}' is too wide to stay whole: its type would be {size:.0%} of the usual "
                f"size. Remove `layout.panels`, or leave columns out."
                + " `layout.orientation: landscape` gives it more room."
                * (not table.is_landscape)
            )
        yield replace(narrow, page_width=grid.page_width / size, type_size=size)


def fit_page(grid: Grid) -> list[Grid]:
    """The grid if it fits, or else the fewest panels. Cells take two lines where that saves one."""
    if _fits(grid):
        return [grid]
    narrow = _on_two_lines(grid)
    spans = [range(len(grid.columns))] if _fits(narrow) else _spans(narrow)
    panels = [columns_of(grid, span) for span in spans]
    return panels if all(map(_fits, panels)) else [columns_of(narrow, span) for span in spans]


def _fits(grid: Grid) -> bool:
    return sum(_widths(grid)) <= grid.page_width - _stub_width(grid)


def _spans(grid: Grid) -> list[range]:
    groups, widths, room = column_groups(grid.columns), _widths(grid), grid.page_width - _stub_width(grid)
    if all(sum(widths[at] for at in group) <= room for group in groups):
        return _pack_evenly(groups, widths, room)
    return [span for group in groups for span in _pack_evenly(_measures(grid, group), widths, room)]


def shares_of_page(grid: Grid) -> list[float]:
    """How much of the page's width the labels and then each column take, for a format that must be told."""
    widths, least = _widths(grid), _stub_width(grid)
    longest = (
        max(_text_width(line.label) + _INDENT * line.depth for line in grid.lines) * _BOLD
        + _PADDING
        + _INDENT
    )
    stub = max(least, min(longest, grid.page_width - sum(widths)))
    spare = max(0, grid.page_width - stub - sum(widths)) / (len(widths) + 1)
    wanted = [width + spare for width in (stub, *widths)]
    return [width / sum(wanted) for width in wanted]


def _on_two_lines(grid: Grid) -> Grid:
    def broken(row: Row) -> Row:
        return row._replace(cells=[cell._replace(text=_BREAK.sub("\n", cell.text, 1)) for cell in row.cells])

    return replace(grid, sections=[each._replace(rows=[*map(broken, each.rows)]) for each in grid.sections])


def _measures(grid: Grid, group: range) -> list[range]:
    """A group's columns one by one, but with an interval's bounds together."""
    runs = (list(run) for _, run in groupby(group, lambda at: grid.columns[at].heading[:-1] or at))
    return [range(run[0], run[-1] + 1) for run in runs]


def _widest_word(texts: Iterable[str]) -> float:
    """How narrow the texts can get by wrapping, with a generous guess at each letter's width."""
    words = {word[:LONGEST_WORD] for text in texts for word in re.split("[ \n]", text)}
    return max(map(_text_width, words), default=0)


@lru_cache(maxsize=4096)
def _text_width(text: str) -> float:
    return max(sum(map(_letter_width, line)) for line in text.split("\n"))


def _letter_width(letter: str) -> float:
    if letter in "WMmw%@−±<>=∞…" or letter >= "\N{HANGUL CHOSEONG KIYEOK}":
        return 1.7
    return 0.6 if letter in "fijlrtI.,:;() \N{NO-BREAK SPACE}" else 1.3 if letter.isupper() else 1.0


def _stub_width(grid: Grid) -> float:
    labels = [grid.stub, *(line.label for line in grid.lines if line.cells)]
    return max(
        min(_STUB, max(map(len, labels)) + _PADDING + _INDENT),
        _widest_word(labels) * _BOLD + _PADDING + _INDENT,
    )


def _widths(grid: Grid) -> list[float]:
    widths, lines = [], (line.cells for line in grid.lines if line.cells)
    for column, cells in zip(grid.columns, zip(*lines, strict=True), strict=True):
        # Only the longest texts can be the widest, and measuring every one is slow.
        content = max(map(_text_width, nlargest(5, (cell.text for cell in cells), key=len)))
        heading = _widest_word(column.heading[-1:]) * _HEADING_SIZE
        widths.append(max(heading, content) + _PADDING + column.mark_room)
    for group in column_groups(grid.columns):
        spanner = _widest_word(grid.columns[group.start].group) * _BOLD + _PADDING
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
        RowGroup(
            section.heading,
            [row._replace(cells=row.cells[part]) for row in section.rows],
            section.cells[part],
        )
        for section in grid.sections
    ]
    return replace(grid, columns=grid.columns[part], sections=sections, continued=span.start > 0)
