"""Puts the cells under the `section` that each part states, and checks that no two want one place."""

from collections.abc import Hashable, Sequence

from skewci.core.config.run import TableSettings
from skewci.core.errors import InputError
from skewci.report.layout.place import HEADING_ROW, MISSING_ROW, Entry, Named
from skewci.report.model import Cell
from skewci.report.part import Part


def in_stated_places(entries: Sequence[tuple[Part, Entry]]) -> list[tuple[Part, Entry]]:
    inner: dict[str | None, set[Hashable]] = {}
    for part, entry in entries:
        inner.setdefault(part.table.section, set()).update(
            [entry.place.section.key] * bool(entry.place.section.label)
        )
    moved = [(part, _in_section(part, entry, len(inner[part.table.section]) > 1)) for part, entry in entries]
    _refuse_clashes([each for each in moved if _is_stated(each[0].table)])
    return moved


def _is_stated(table: TableSettings) -> bool:
    return bool(table.column or table.section or table.layout.rows or table.layout.columns)


def _in_section(part: Part, entry: Entry, is_shared: bool) -> Entry:
    """The stated heading takes the place of the rows' own. If it is over several, they stand under it."""
    if not (stated := part.table.section):
        return entry
    _, own, row, _, above = entry.place
    if is_shared and own.label:
        row, above = (own, above) if row == HEADING_ROW else (row, (own, *above))
    elif row.key == MISSING_ROW and not own.label:
        # A lone row's section has that row's key.
        above = (own,)
    section = Named(("stated", stated), stated)
    return entry._replace(place=entry.place._replace(section=section, row=row, above=above))


def _refuse_clashes(entries: Sequence[tuple[Part, Entry]]) -> None:
    taken: dict[Hashable, tuple[Part, Cell]] = {}
    for part, ((block, section, row, group, above), cells, *_) in entries:
        for column, cell in cells.items():
            place = (
                block[:2],
                section.key,
                *(tuple(each.key for each in own) for own in ((*above, row), group)),
                column,
            )
            first, held = taken.setdefault(place, (part, cell))
            if first is not part and held.text != cell.text:
                raise InputError(
                    f"the parts '{first.table.name}' and '{part.table.name}' both have a number for the row "
                    f"'{row.label or section.label}' in one column. Give one of them another `column`, "
                    "`section` or `label`."
                )
