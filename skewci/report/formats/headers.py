"""Turns columns' headings into rows of spanning header cells."""

from itertools import groupby
from typing import NamedTuple

from skewci.report.model import Column, Grid

# The headings from the top down to one, its height, and the column if it is that column's alone.
_Piece = tuple[tuple[str, ...], int, int | None]


class Header(NamedTuple):
    """A header cell whose top left corner is over column `start`. A spanner has others under it."""

    text: str
    start: int
    columns: int
    rows: int
    is_spanner: bool


def header_rows(columns: list[Column]) -> list[list[Header]]:
    """Neighbours share the headings above their own; a column's own heading reaches down to the body."""
    group_depth = max(len(column.group) for column in columns)
    depth = max(group_depth * bool(column.group) + len(column.heading) for column in columns)
    deepest = {
        column.group[:end]
        for column in columns
        if len(column.group) == group_depth
        for end in range(group_depth)
    }
    stacks = [_stack(column, at, group_depth, depth, deepest) for at, column in enumerate(columns)]
    rows: list[list[Header]] = [[] for _ in range(depth)]
    for level, row in enumerate(rows):
        found = [stack.get(level) for stack in stacks]
        for cell, run in groupby(range(len(columns)), found.__getitem__):
            if cell is not None:
                (*_, text), height, own = cell
                start, *others = run
                row.append(Header(text, start, 1 + len(others), height, own is None))
    return rows


def _stack(
    column: Column, at: int, group_depth: int, depth: int, deepest: set[tuple[str, ...]]
) -> dict[int, _Piece]:
    """By the level where it starts, each heading over the column. Groups end level with each other.

    A short group stretches its first heading that is not among those over the `deepest` groups.
    """
    stretched = sum(column.group[: end + 1] in deepest for end in range(len(column.group)))
    path = (*column.group, *column.heading)
    stack, level = {}, 0
    for index in range(len(path)):
        is_last = index == len(path) - 1
        height = group_depth - len(column.group) + 1 if index == stretched and column.group else 1
        stack[level] = path[: index + 1], depth - level if is_last else height, at if is_last else None
        level += height
    return stack


def column_groups(columns: list[Column]) -> list[range]:
    """The runs of columns that belong to one variable, category or value."""
    runs = (list(run) for _, run in groupby(range(len(columns)), lambda at: columns[at].group))
    return [range(run[0], run[-1] + 1) for run in runs]


class HeaderSlot(NamedTuple):
    """A header cell's part in one row, for a format that lists every row's columns. The stub starts at −1."""

    header: Header
    is_top: bool
    is_bottom: bool


def header_slots(grid: Grid) -> list[list[HeaderSlot]]:
    rows = header_rows(grid.columns)
    rows[0].insert(0, Header(grid.stub, -1, 1, len(rows), False))
    slots: list[list[HeaderSlot]] = [[] for _ in rows]
    for level, row in enumerate(rows):
        for header in row:
            for down in range(header.rows):
                slots[level + down].append(HeaderSlot(header, down == 0, down == header.rows - 1))
    return [sorted(row, key=lambda slot: slot.header.start) for row in slots]
