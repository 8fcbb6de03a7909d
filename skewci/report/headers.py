"""Turns columns' headings into rows of spanning header cells."""

from itertools import groupby
from typing import NamedTuple

from skewci.report.model import Column


class Header(NamedTuple):
    """A header cell whose top left corner is over column `start`. A spanner has others under it."""

    text: str
    start: int
    columns: int
    rows: int
    is_spanner: bool


def header_rows(columns: list[Column]) -> list[list[Header]]:
    """Neighbours share the headings above their own; a column's own heading reaches down to the body."""
    paths = [(*column.group, *column.heading) for column in columns]
    depth = max(map(len, paths))
    rows: list[list[Header]] = [[] for _ in range(depth)]
    for level, row in enumerate(rows):
        keys = [path[: level + 1] if level < len(path) - 1 else at for at, path in enumerate(paths)]
        for _, run in groupby(range(len(paths)), keys.__getitem__):
            start, *others = run
            path = paths[start]
            if level < len(path) - 1:
                row.append(Header(path[level], start, 1 + len(others), 1, True))
            elif level == len(path) - 1:
                row.append(Header(path[level], start, 1, depth - level, False))
    return rows


def column_groups(columns: list[Column]) -> list[range]:
    """The runs of columns that belong to one variable, category or value."""
    runs = (list(run) for _, run in groupby(range(len(columns)), lambda at: columns[at].group))
    return [range(run[0], run[-1] + 1) for run in runs]
