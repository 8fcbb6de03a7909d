"""Finds the data among what people put around it: titles above, units below the header, totals at the end."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skewci.errors import InputError
from skewci.ingest.table import Opening, Raw, Table, fold
from skewci.spelling import NUMBER

SEARCHED_ROWS = 200
_SUMMARY = re.compile(
    r"((grand|sub|overall)[ -]?)?(totals?|totaal|totale|totalt|sum|summe|summa|suma|somme|gesamt|insgesamt"
    r"|average|mean)( ?\(.*\))?:?"
)
# With fewer rows above it, a value could equal their sum by chance.
_FEWEST_SUMMED = 8


class Record(NamedTuple):
    """A row of cells, and its line in the file or row in the sheet."""

    line: int
    cells: Sequence[Any]

    def filled(self) -> list[str]:
        return [text for cell in self.cells if (text := str(cell).strip())]

    def is_blank(self) -> bool:
        return not any(str(cell).strip() for cell in self.cells)

    def names_found(self, expected: frozenset[str]) -> int:
        return len(expected.intersection(map(fold, self.filled())))


def find_header(records: Sequence[Record], opening: Opening) -> Record | None:
    """The first row with the most of the config's names; with none, the first as wide as the data."""
    if opening.settings.header_line:
        return next((each for each in records if each.line == opening.settings.header_line), None)
    records = [each for each in records[:SEARCHED_ROWS] if not each.is_blank()]
    if not records:
        return None
    usual = Counter(len(each.filled()) for each in records[len(records) // 2 :]).most_common(1)[0][0]

    def rank(record: Record) -> tuple[int, bool]:
        return record.names_found(opening.expected), len(record.filled()) >= usual * 0.75

    return max(records, key=rank)


def check_titles(records: Sequence[Record], header: Record, table: Table) -> None:
    """Notes the rows above the header, and refuses one that looks like data."""
    above = [each for each in records if each.line < header.line and not each.is_blank()]
    for record in above if not table.opening.settings.header_line else ():
        cells = record.filled()
        if len(cells) >= max(3, len(header.filled()) * 0.75) and any(map(NUMBER.fullmatch, cells)):
            raise InputError(
                f"{table.name}: {table.row_word} {record.line} looks like data, but the header is in "
                f"{table.row_word} {header.line}. Move the header to the top, or set "
                f"{table.key('header_line')} to leave out what is above it."
            )
    if above:
        table.notes.append(
            f"{table.name}: the header is in {table.row_word} {header.line}; what is above it was left out."
        )


def body(records: Iterable[Record], header: Record, table: Table) -> Iterator[Record]:
    """The rows under the header, without the empty ones and those that the settings leave out."""
    settings = table.opening.settings
    held: deque[Record] = deque()
    skipping = settings.skip_first
    for record in records:
        if record.line <= header.line or record.is_blank():
            continue
        if skipping:
            skipping -= 1
            continue
        held.append(record)
        if len(held) > (settings.skip_last or 0):
            yield held.popleft()


def refuse_totals(first: Sequence[Record], last: Record, numbers: Iterable[Raw], table: Table) -> None:
    """Refuses a last row that is labelled as a summary unlike the `first` rows, or sums a column."""
    if table.opening.settings.skip_last is not None or table.rows < 3:
        return
    earlier = first[: table.rows - 1]
    labelled = any(
        _SUMMARY.fullmatch(fold(str(cell))) and not any(cell in each.cells[at : at + 1] for each in earlier)
        for at, cell in enumerate(last.cells)
    )
    if labelled or any(map(_ends_in_sum, numbers)):
        raise InputError(
            f"{table.name}: {table.place([table.rows - 1])} looks like a total of the rows above it. Set "
            f"{table.key('skip_last')} to the number of such rows to leave them out, or to 0 if it is data."
        )


def _ends_in_sum(column: Raw) -> bool:
    if not pa.types.is_floating(column.type) or not (last := column[-1].as_py()):
        return False
    above = column[:-1]
    if not np.isclose(pc.sum(above, min_count=0).as_py(), last, rtol=1e-7, atol=0):
        return False
    return bool(pc.min(above).as_py() >= 0 and pc.sum(pc.greater(above, 0)).as_py() >= _FEWEST_SUMMED)
