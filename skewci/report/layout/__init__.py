"""Decides where each estimate stands in its table, and gathers the cells into grids."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from skewci.core.errors import InputError
from skewci.report.estimates import Significance
from skewci.report.footnotes import Marks
from skewci.report.layout.balance import standardized_differences
from skewci.report.layout.edits import Edits, refuse_unknown
from skewci.report.layout.entries import PartEntries
from skewci.report.layout.grid import as_one_block, gather
from skewci.report.layout.pivot import placers
from skewci.report.layout.place import Entry
from skewci.report.layout.stated import in_stated_places
from skewci.report.model import Grid, Record
from skewci.report.part import Part
from skewci.report.words import Words


class Arrangement(NamedTuple):
    """A table's cells, laid out in grids.

    As in `Display`. `unplaced` are the tests that the grids have no cell for, and `left_out` what the user
    has removed, each with its part.
    """

    grids: list[Grid]
    whole: Grid
    unplaced: list[tuple[Part, Significance]]
    left_out: set[tuple[Part, Hashable]]


def arrange(parts: Sequence[Part], records: Sequence[list[Record]], marks: Marks) -> Arrangement:
    """`records` are each part's, in the order of its estimates."""
    edits = {part: Edits.of(part.naming) for part in parts}
    entries, unplaced = _entries(parts, records, is_stacked=False)
    # The workbook's one grid has other headings, so it goes by what the cells are about.
    columns_out: dict[tuple[Part, Hashable], set[str]] = {}
    left_out = set[tuple[Part, Hashable]]()
    for part, entry in (each for each in entries if edits[each[0]].asked):
        columns_out.setdefault((part, entry.about), set()).update(own := edits[part].columns_left_out(entry))
        if own >= entry.cells.keys():
            left_out.add((part, entry.about))

    def finished(found: list[tuple[Part, Entry]]) -> list[Entry]:
        kept = (
            edits[part].edited(entry, columns_out.get((part, entry.about), set()))
            for part, entry in found
            if not (entry.lead and (part, entry.about) in left_out)
        )
        return [entry.marked(marks) for entry in kept if entry]

    grids = whole = gather(finished(entries))
    name = parts[0].table.whole_name
    refuse_unknown([*edits.values()], name, "`layout`")
    if not grids:
        raise InputError(f"table '{name}': `layout.leave_out` leaves nothing of it.")
    if len(grids) > 1:
        whole = gather(as_one_block(finished(_entries(parts, records, is_stacked=True)[0])))
    *pages, one = (_with_shared_heading(grid, parts[0].naming.words) for grid in (*grids, whole[0]))
    return Arrangement(pages, one, unplaced, left_out)


def _entries(
    parts: Sequence[Part], records: Sequence[list[Record]], is_stacked: bool
) -> tuple[list[tuple[Part, Entry]], list[tuple[Part, Significance]]]:
    entries, tests, unplaced = list[tuple[Part, Entry]](), [], []
    turns_crossings = parts[0].table.crossings == "columns" and not is_stacked
    every = placers(parts, turns_crossings)
    for at, (part, placer, own) in enumerate(zip(parts, every, records, strict=True)):
        source = PartEntries(placer, is_stacked, every[at + 1 :])
        entries += [(part, entry) for entry in (*source.of_estimates(own), *standardized_differences(placer))]
        for test in part.tests:
            if entry := source.of_test(test):
                tests.append((part, entry))
            else:
                unplaced.append((part, test))
    # Columns stand in the order in which they first appear, so those that compare groups come last.
    ordered = sorted(entries, key=lambda each: "smd" in each[1].cells) + tests
    return in_stated_places(ordered), unplaced


def _with_shared_heading(grid: Grid, words: Words) -> Grid:
    """A heading that would stand alone under every group but the tests' is said once, as the grid's title."""
    groups = [column.group for column in grid.columns if column.group]
    shared = [column for column in grid.columns if column.group and column.heading != (words("p_value"),)]
    headings = {column.heading for column in shared}
    if grid.title or len(headings) != 1 or len(shared) < 2 or len(set(groups)) < len(groups):
        return grid
    columns = [column._replace(heading=()) if column in shared else column for column in grid.columns]
    return replace(
        grid, title=" ".join(*headings), columns=columns, shows_title=headings != {(words("estimate"),)}
    )
