"""The report as every output and every template sees it: rounded, labelled and already suppressed."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple


class Cell(NamedTuple):
    """`value` is the number that `text` spells, or None for a symbol. `marks` point to footnotes."""

    text: str
    value: Decimal | None = None
    marks: str = ""


class Row(NamedTuple):
    label: str
    cells: list[Cell]


class Section(NamedTuple):
    """Rows under a heading, which may be empty."""

    heading: str
    rows: list[Row]


class Column(NamedTuple):
    """`group` is the spanning headings that name a value or variable; `heading` names the measure."""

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
    sections: list[Section]
    continued: bool = False

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]


class Record(NamedTuple):
    """One estimate for the tidy file. `keys` and `labels` give its variable, category, domain and versus."""

    keys: tuple[str, str, str, str]
    labels: tuple[str, str, str, str]
    unit: str
    level: float
    cells: dict[str, Cell]
    status: str
    notes: list[str]


class Footnote(NamedTuple):
    mark: str
    text: str


class Bar(NamedTuple):
    """An interval, in percent of the chart's width. An open end runs to the edge."""

    start: float
    end: float
    open_start: bool
    open_end: bool


class ChartRow(NamedTuple):
    """A heading or an estimate, centred `y` pixels down. `remark` stands in for a missing `point`."""

    lines: list[str]
    y: float
    is_heading: bool = False
    point: float | None = None
    interval: Bar | None = None
    wald: Bar | None = None
    remark: str = ""


class Tick(NamedTuple):
    x: float
    text: str
    is_zero: bool


@dataclass(frozen=True)
class Chart:
    """Estimates on one axis, which lies `height` pixels down."""

    title: str
    description: str
    axis: str
    height: float
    ticks: list[Tick]
    rows: list[ChartRow]


@dataclass(frozen=True)
class Figure:
    """`method` and `comparison` are the legend's entries; there is no comparison for a Wald interval."""

    caption: str
    method: str
    comparison: str
    charts: list[Chart]
    note: str


@dataclass(frozen=True)
class Table:
    number: int
    name: str
    statistic: str
    method: str
    side: str
    title: str
    subtitles: list[str]
    grids: list[Grid]
    records: list[Record]
    footnotes: list[Footnote]
    notes: list[str]
    figure: Figure | None
    # What the printed form leaves out.
    omissions: tuple[str, ...] = ()


class Topic(NamedTuple):
    """A part of the technical notes: paragraphs, then named facts."""

    heading: str
    paragraphs: list[str]
    facts: list[tuple[str, str]]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    publisher: str
    introduction: list[str]
    language: str
    paper: str
    tables: list[Table]
    topics: list[Topic]
