"""Writes a table as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from skewci.report.model import Display, Grid

_LINE = 100


def as_text(table: Display) -> str:
    notes = [*(f"{mark} {text}" for mark, text in table.footnotes), *table.notes]
    lines = [table.title, *filter(None, [" · ".join(table.subtitles)])]
    lines += [line for grid in table.grids for line in _grid(grid)]
    return "\n".join([*lines, "", *(textwrap.fill(note, _LINE) for note in notes)])


def _grid(grid: Grid) -> Iterator[str]:
    """Each column repeats the headings that span it."""
    headings = ["\n".join((*column.group, *column.heading)).split("\n") for column in grid.columns]
    upwards = zip_longest([grid.stub], *(each[::-1] for each in headings), fillvalue="")
    head = [list(row) for row in upwards][::-1]
    body = [
        [
            "  " * line.indent + line.label,
            *(f"{cell.text} {cell.marks}".rstrip() for cell in line.cells),
        ]
        for line in grid.lines
    ]
    widths = [max(map(len, column)) for column in zip_longest(*head, *body, fillvalue="")]

    def spaced(row: list[str]) -> str:
        return "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()

    yield from ["", grid.caption] if grid.caption else [""]
    yield from (*map(spaced, head), "-" * (sum(widths) + 2 * len(grid.columns)), *map(spaced, body))
