"""The report as every output and every template sees it: rounded, labelled and already suppressed."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

Look = Literal["plain", "heading", "nested"]


# In pixels, what a page leaves for a figure's charts between its title and its notes.
_PAGE_HEIGHT = 760
# A figure's type is then 6 points high.
LEAST_FIGURE_SIZE = 0.72


class Cell(NamedTuple):
    """A cell of a published table.

    `value` is the number that `text` spells; None for a symbol or several numbers. `marks`: footnotes.
    """

    text: str
    value: Decimal | None = None
    marks: str = ""
    # The key of the symbol that it is or holds, if any: `suppressed`, `not_available` or `no_data`.
    symbol: str = ""
    # The cells that a `text` of several numbers was made of, by field.
    numbers: tuple[tuple[str, "Cell"], ...] = ()
    # The mark of a footnote that is a part of `text`: brackets, or a rule's own symbol.
    inner_mark: str = ""


BLANK = Cell("")


class Row(NamedTuple):
    """A `heading` row stands level with the sections' headings, and a `nested` one under a heading."""

    label: str
    cells: list[Cell]
    look: Look = "plain"
    # How many other rows it is indented under.
    depth: int = 0

    @property
    def indent(self) -> int:
        return self.depth + (self.look == "nested")


class RowGroup(NamedTuple):
    """Rows under a heading, which may be empty. `cells` stand beside the heading, such as a test's."""

    heading: str
    rows: list[Row]
    cells: Sequence[Cell] = ()

    @property
    def lines(self) -> list[Row]:
        """The heading as a row, and then the rows."""
        return [Row(self.heading, list(self.cells), "heading"), *self.rows] if self.heading else self.rows


class Column(NamedTuple):
    """A column of a published table.

    `group` is the spanning headings that name a value or variable; `heading` names the measure.

    A heading may have several lines.
    """

    group: tuple[str, ...]
    heading: tuple[str, ...]
    # How many characters of footnote marks reach past the cells' usual padding.
    mark_room: int = 0


@dataclass(frozen=True)
class Grid:
    """One block of rows and columns. `stub` heads the rows' labels."""

    title: str
    stub: str
    columns: list[Column]
    sections: list[RowGroup]
    continued: bool = False
    # False if the title only says that the cells are estimates.
    shows_title: bool = True
    # The page's width in digits of a table's usual type, and the size of this one's type against that.
    page_width: float = 104
    type_size: float = 1

    @property
    def caption(self) -> str:
        return self.title if self.shows_title else ""

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def lines(self) -> list[Row]:
        """The rows and the sections' headings. A heading may have no cells."""
        return [line for section in self.sections for line in section.lines]


class Remark(NamedTuple):
    """What a footnote says of an estimate. Without a `mark` of its own it gets the next letter.

    If it is not raised, the cell's text holds its mark, or it has none and is said once for the table.
    """

    text: str
    mark: str = ""
    is_raised: bool = True


class Code(NamedTuple):
    """An estimate's place in one dimension of a databank, which has a label too. A total has no `code`."""

    dimension: str
    code: str | None
    label: str


class Observation(NamedTuple):
    """An estimate's codes `by` column, those of what is `measured`, and the published `numbers` it has."""

    by: dict[str, Code]
    measured: dict[str, Code]
    numbers: dict[str, Decimal]
    power_of_ten: int


class Record(NamedTuple):
    """One estimate or test for the tidy file.

    `keys` and `labels` give its variable, category, domain and versus.
    """

    table: str
    part: str
    statistic: str
    kind: str
    keys: tuple[str, str, str, str]
    labels: tuple[str, str, str, str]
    cells: dict[str, Cell]
    status: str
    notes: list[Remark]
    unit: str = ""
    method: str = ""
    level: float | None = None
    side: str = ""
    # In a series' report: the period, for a change the earlier one, and what it is `Over`.
    periods: tuple[str, str, str] | None = None
    # It is made only for a databank.
    observation: Observation | None = None


class Footnote(NamedTuple):
    mark: str
    text: str


class Chart(NamedTuple):
    """One panel of a figure: SVG `shapes` in a box of that many pixels, and its content in words."""

    description: str
    width: int
    height: int
    shapes: str


@dataclass(frozen=True)
class Figure:
    """A table's charts, with their title and notes.

    `footnotes` are those of the table that the charts use, and `note` says how intervals are drawn.

    `table_notes` are those of its table that it needs when it stands apart from that.
    """

    title: str
    charts: list[Chart]
    footnotes: list[Footnote]
    note: str
    table_notes: Sequence[str] = ()
    number: int = 1

    @property
    def size_on_page(self) -> float | None:
        """The share of its size at which it fits one page. None if its type would be too small then."""
        size = min(1, _PAGE_HEIGHT / sum(chart.height + 8 for chart in self.charts))
        return size if size >= LEAST_FIGURE_SIZE else None


@dataclass(frozen=True)
class Display:
    """A published table. `grids` suit a page, and `whole` holds the same cells as one grid for a sheet."""

    number: int
    name: str
    title: str
    subtitles: list[str]
    grids: list[Grid]
    whole: Grid
    records: list[Record]
    footnotes: list[Footnote]
    notes: list[str]
    figure: Figure | None
    # What the printed form leaves out.
    omissions: tuple[str, ...] = ()
    is_landscape: bool = False
    # Whether a grid that is too wide for the page may be cut into panels.
    has_panels: bool = True


def file_names(tables: Iterable[Display], otherwise: str) -> list[str]:
    """The tables' names as any file system takes them."""
    names: dict[str, str] = {}
    for table in tables:
        name = re.sub(r"[^\w-]+", "-", unicodedata.normalize("NFC", table.name)).strip("-")[:60] or otherwise
        while name.casefold() in names:
            name += f"-{table.number}"
        names[name.casefold()] = name
    return list(names.values())


class Topic(NamedTuple):
    """A part of the technical notes: paragraphs, then named facts."""

    heading: str
    paragraphs: list[str]
    facts: list[tuple[str, str]]


class Span(NamedTuple):
    """A run of the publication's text in one look. `link` is an address, or `#table-2`."""

    text: str
    is_bold: bool = False
    is_italic: bool = False
    is_code: bool = False
    link: str = ""


class Block(NamedTuple):
    """A piece of the publication.

    A `heading` or `paragraph` has spans, and `bullets`, `numbers`, an `item` or a `quote` has children. There
    are also a `rule`, the `contents`, a `table` and a `figure`. `number` is a heading's level, a list's first
    number, or that of the table that is shown or drawn.
    """

    kind: str
    spans: tuple[Span, ...] = ()
    children: "tuple[Block, ...]" = ()
    number: int = 1
    # A table's figure stands right under it.
    has_figure: bool = False


class Quotation(NamedTuple):
    """A number that the text looked up, or a claim that it made: a row of the audit's quoted.csv."""

    line: int
    id: int | None
    estimate: str
    asked: str
    answer: str


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    publisher: str
    introduction: list[str]
    language: str
    paper: str
    tables: list[Display]
    topics: list[Topic]
    figures_first: bool = False
    text: Sequence[Block] = ()
    quotations: Sequence[Quotation] = ()
    # The figures as PNG files, by the table's number, once some format has needed them.
    pictures: dict[int, bytes] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def body(self) -> list[Block]:
        """The text, and then the tables and figures that it does not place."""
        tables, figures = (
            [each.number for each in self.tables if Block(kind, number=each.number) not in self.text]
            for kind in ("table", "figure")
        )
        drawn = [number for number in figures if self.tables[number - 1].figure]
        apart = [number for number in drawn if self.figures_first or number not in tables]
        return [
            *self.text,
            *[Block("contents")] * (not self.text or len(tables) > 2),
            *(Block("figure", number=number) for number in apart),
            *(Block("table", number=each, has_figure=each in drawn and each not in apart) for each in tables),
        ]
