"""Where a cell stands in a published table."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from skewci.core.cells import Kind
from skewci.report.footnotes import Marks
from skewci.report.model import Cell, Remark
from skewci.report.rounding import enclosed


class Named(NamedTuple):
    """Two things can share a label, so the key tells them apart."""

    key: Hashable
    label: str


NO_HEADING = Named("", "")
# The row that a section's heading stands in.
HEADING_ROW = Named(None, "")
# The key of the row that counts a variable's missing answers.
MISSING_ROW = ("missing",)


def joined(*names: Named) -> Named:
    """One name for them all, such as `Sex · Men`."""
    labels = dict.fromkeys(each.label for each in names if each.label)
    return Named(tuple(each.key for each in names), " · ".join(labels))


class Block(NamedTuple):
    """One grid of a table. `key` is empty for the main one."""

    kind: Kind
    key: tuple[Hashable, ...]
    title: str
    stub: str

    @property
    def rank(self) -> tuple[int, bool]:
        return list(Kind).index(self.kind), bool(self.key)


class Place(NamedTuple):
    """Where a cell stands in a published table.

    `group` names the spanning headings over the cell's column, from the top down. `above` has the rows that
    its own is indented under, from the outside in.
    """

    block: Block
    section: Named
    row: Named
    group: tuple[Named, ...] = ()
    above: tuple[Named, ...] = ()


class Entry(NamedTuple):
    """Cells in one row and group of columns. `cells` and `headings` are by the columns' keys.

    `about` is the same in every layout. The marks of the `remarks` go on the cell of the column `lead`.
    """

    place: Place
    cells: dict[str, Cell]
    headings: dict[str, tuple[str, ...]]
    about: Hashable = None
    remarks: Sequence[Remark] = ()
    lead: str = ""

    def marked(self, marks: Marks) -> "Entry":
        """If the lead's column is left out, the first that remains has the marks."""
        if not (self.remarks and self.cells):
            return self
        key = self.lead if self.lead in self.cells else next(iter(self.cells))
        cell = enclosed(self.cells[key], (each.mark for each in self.remarks))
        return self._replace(cells=self.cells | {key: cell._replace(marks=marks.of(self.remarks))})
