"""Gathers placed cells into grids."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

from skewci.core.cells import Kind
from skewci.report.layout.place import HEADING_ROW, MISSING_ROW, Block, Entry, Named
from skewci.report.model import BLANK, Cell, Column, Grid, Look, Row, RowGroup

_Path = tuple[Hashable, ...]
# A column is its group's keys and its own.
_Cells = dict[tuple[_Path, str], Cell]


def gather(entries: Iterable[Entry]) -> list[Grid]:
    """A grid per block. Sections, rows and columns keep the order and labels with which they first appear."""
    blocks: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        blocks.setdefault(entry.place.block[:2], []).append(entry)
    return [_grid(own) for own in sorted(blocks.values(), key=lambda own: own[0].place.block.rank)]


def as_one_block(entries: Iterable[Entry]) -> list[Entry]:
    """The same entries in one block, where each block's title leads its sections' headings."""
    ordered = sorted(entries, key=lambda entry: entry.place.block.rank)
    whole = Block(Kind.ESTIMATE, (), "", ordered[0].place.block.stub)
    moved = []
    for entry in ordered:
        block, section = entry.place.block, entry.place.section
        heading = Named((block[:2], section.key), " · ".join(filter(None, [block.title, section.label])))
        moved.append(entry._replace(place=entry.place._replace(block=whole, section=heading)))
    return moved


def _grid(entries: list[Entry]) -> Grid:
    columns: dict[_Path, dict[str, Column]] = {}
    labels: dict[_Path, str] = {}
    found: dict[Hashable, dict[_Path, _Cells]] = {}
    for (_, section, row, group, above), cells, headings, *_ in entries:
        path = tuple(each.key for each in group)
        own = columns.setdefault(path, {})
        for key in headings:
            if key not in own:
                own[key] = Column(tuple(each.label for each in group if each.label), headings[key])
        labels.setdefault((section.key,), section.label)
        rows, branch = found.setdefault(section.key, {}), tuple[Hashable, ...]()
        for each in (*above, row):
            branch += (each.key,)
            labels.setdefault((section.key, *branch), each.label)
            line = rows.setdefault(branch, {})
        line.update({(path, key): cell for key, cell in cells.items()})
    order = [(path, key) for path in _nested_order(list(columns)) for key in columns[path]]
    has_headings = any(labels[key,] for key in found)

    def section_of(key: Hashable) -> RowGroup:
        rows = {row: [cells.get(column, BLANK) for column in order] for row, cells in found[key].items()}
        beside, heading = rows.pop((HEADING_ROW.key,), ()), labels[key,]
        look: Look = "nested" if heading else "heading" if has_headings else "plain"
        lines = [
            Row(labels[key, *row], rows[row], "nested" if row[-1] == MISSING_ROW else look, len(row) - 1)
            for row in (_nested_order(list(rows)) if any(len(each) > 1 for each in rows) else rows)
        ]
        return RowGroup(heading, lines, beside)

    block = entries[0].place.block
    grid = Grid(
        block.title, block.stub, [columns[path][key] for path, key in order], [*map(section_of, found)]
    )
    return _with_room_for_marks(grid)


def _nested_order(paths: list[_Path]) -> list[_Path]:
    """Keeps together what stands under one heading."""
    first: dict[_Path, int] = {}
    for at, path in enumerate(paths):
        for depth in range(len(path)):
            first.setdefault(path[: depth + 1], at)
    ranks = {
        path: [*(first[path[: depth + 1]] for depth in range(len(path))), at] for at, path in enumerate(paths)
    }
    return sorted(paths, key=ranks.__getitem__)


def _with_room_for_marks(grid: Grid) -> Grid:
    longest = [1] * len(grid.columns)
    for row in grid.rows:
        for at, cell in enumerate(row.cells):
            if len(cell.marks) > longest[at]:
                longest[at] = len(cell.marks)
    columns = [
        column._replace(mark_room=size - 1) for column, size in zip(grid.columns, longest, strict=True)
    ]
    return replace(grid, columns=columns)
