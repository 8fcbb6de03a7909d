"""Finds the data among what people put around it: titles above, units below the header, totals at the end."""

import math
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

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
        return len(expected.intersection(map(fold, set(self.filled()))))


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


def refuse_labelled_total(first: Sequence[Record], last: Record, table: Table) -> None:
    """Refuses a last row that starts with a word such as Total, unless one of the `first` rows does too."""
    if table.rows < 3 or not _SUMMARY.fullmatch(label := fold("".join(last.filled()[:1]))):
        return
    if not any(label in map(fold, each.filled()) for each in first[: table.rows - 1]):
        _refuse_total(table)


def refuse_summed_total(numbers: Raw, table: Table) -> None:
    """Refuses a last row that holds the sum of a column."""
    if table.rows <= _FEWEST_SUMMED or not (last := numbers[-1].as_py()):
        return
    above = numbers[:-1]
    # A sum may have been rounded for display.
    is_sum = math.isclose(pc.sum(above, min_count=0).as_py(), last, rel_tol=1e-5)
    if is_sum and pc.min(above).as_py() >= 0 and pc.sum(pc.greater(above, 0)).as_py() >= _FEWEST_SUMMED:
        _refuse_total(table)


def _refuse_total(table: Table) -> None:
    if table.opening.settings.skip_last != 0:
        raise InputError(
            f"{table.name}: {table.place([table.rows - 1])} looks like a total of the rows above it. Set "
            f"{table.key('skip_last')} to the number of such rows to leave them out, or to 0 if it is data."
        )
