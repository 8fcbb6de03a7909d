"""Leaves out and renames the rows and columns that the user names as they are printed."""

from collections.abc import Iterable, Mapping, Sequence

from skewci.core.errors import InputError, nearest
from skewci.report.layout.place import Entry, Named, Place
from skewci.report.naming import Naming


def _plain(text: str) -> str:
    return " ".join(text.split())


class Edits:
    """A name is a heading, or `Outer: Inner` for one under another. The outer may be `row` or `column`."""

    def __init__(self, leave_out: Iterable[str], rename: Mapping[str, str]) -> None:
        self._left_out = {_plain(name) for name in leave_out}
        self._new = {_plain(name): new for name, new in rename.items()}
        self.asked = [*sorted(self._left_out), *self._new]
        self.seen: dict[str, None] = {}

    @classmethod
    def of(cls, naming: Naming, also_left_out: Iterable[str] = ()) -> "Edits":
        """Those of the table's `layout`. Its values have their new names already."""
        layout, done = naming.table.layout, naming.labels.renamed_values
        left_out = (layout.rename.get(name, name) if name in done else name for name in layout.leave_out)
        return cls(
            [*left_out, *also_left_out], {old: new for old, new in layout.rename.items() if old not in done}
        )

    def _names(self, side: str, labels: Sequence[str]) -> list[list[str]]:
        """What each heading answers to, the most exact first. A sample size under it does not count."""
        path = [side, *(_plain(label.partition("\n")[0]) for label in labels)]
        names = [
            [*(f"{outer}: {own}" for outer in reversed(path[:at]) if outer), own] if own else []
            for at, own in enumerate(path[1:], 1)
        ]
        self.seen |= dict.fromkeys(name for own in names for name in reversed(own))
        return names

    def leaves_out(self, side: str, labels: Sequence[str]) -> bool:
        """`labels` run from the outside in."""
        return any(not self._left_out.isdisjoint(own) for own in self._names(side, labels))

    def renamed(self, side: str, labels: Sequence[str]) -> list[str]:
        new = (
            next((self._new[name] for name in own if name in self._new), None)
            for own in self._names(side, labels)
        )
        return [
            label if own is None else own + "".join(label.partition("\n")[1:])
            for label, own in zip(labels, new, strict=True)
        ]

    def columns_left_out(self, entry: Entry) -> set[str]:
        block, section, row, group, above = entry.place
        over = [each.label for each in group]
        columns = {key for key, own in entry.headings.items() if self.leaves_out("column", [*over, *own])}
        is_row = self.leaves_out("row", [block.title, *(each.label for each in (section, *above, row))])
        return {*entry.headings, *entry.cells} if is_row else columns

    def with_new_names(self, entry: Entry) -> Entry:
        block, section, row, group, above = entry.place
        down, over = (section, *above, row), [each.label for each in group]
        title, *labels = self.renamed("row", [block.title, *(each.label for each in down)])
        section, *parents, row = map(Named, (each.key for each in down), labels)
        place = Place(
            block._replace(title=title, stub=self.renamed("column", [block.stub])[0]),
            section,
            row,
            tuple(map(Named, (each.key for each in group), self.renamed("column", over))),
            tuple(parents),
        )
        headings = {
            key: tuple(filter(None, self.renamed("column", [*over, *own])[len(over) :]))
            for key, own in entry.headings.items()
        }
        return entry._replace(place=place, headings=headings)

    def edited(self, entry: Entry, left_out: set[str]) -> Entry | None:
        """The entry without those columns, under its new names. None if nothing is left of it."""
        if not self.asked:
            return entry
        cells = {key: cell for key, cell in entry.cells.items() if key not in left_out}
        headings = {key: own for key, own in entry.headings.items() if key not in left_out}
        return self.with_new_names(entry._replace(cells=cells, headings=headings)) if cells else None


def refuse_unknown(edits: Sequence[Edits], table: str, what: str) -> None:
    """A name must be of use in at least one of a table's parts."""
    seen = [name for each in edits for name in each.seen]
    for name in (name for each in edits for name in each.asked if name not in seen):
        advice = nearest(name, list(dict.fromkeys(sorted(seen, key=len))))
        raise InputError(
            f"table '{table}': {what} names '{name}', and nothing is printed under that name. {advice}"
        )
