"""What a figure shows, before it has any geometry: points, in panels, on scales."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from skewci.core.config.figure import Kind
from skewci.report.figures.canvas import (
    FILLS,
    FONT_SIZE,
    LINE_HEIGHT,
    NEUTRAL,
    STROKES,
    WALD,
    WIDTH,
    Canvas,
    text_width,
    wrap,
)
from skewci.report.layout.place import NO_HEADING, Named, joined
from skewci.report.model import BLANK, Cell, Remark

MOST_SERIES = len(FILLS)


class Numbers(NamedTuple):
    """An estimate as it is drawn and printed. Without a `value`, `text` is a `symbol` or a word."""

    text: str
    with_interval: str = ""
    symbol: Cell = BLANK
    remarks: Sequence[Remark] = ()
    value: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    wald_lower: float = math.nan
    wald_upper: float = math.nan
    marks: str = ""

    @property
    def has_value(self) -> bool:
        return math.isfinite(self.value)

    @property
    def has_interval(self) -> bool:
        return not (math.isnan(self.lower) and math.isnan(self.upper))


class AxisScale(NamedTuple):
    """Points on equal scales share an axis. `key` parts those that have the same label but other units."""

    kind: Kind
    label: str
    key: object = None
    with_origin: bool = True
    is_log: bool = False
    # Whether a dot's number comes with its bounds, as in a forest plot.
    prints_bounds: bool = True
    # For a curve: the name of the numbers along its other axis, and whether it falls in steps.
    across: str = ""
    is_stepped: bool = False


class Point(NamedTuple):
    """A `row` is a place along the axis of categories, and a `series` is a colour."""

    scale: AxisScale
    panel: Named
    section: Named
    row: Named
    series: Named
    numbers: Numbers


class Slot(NamedTuple):
    """The points of one row, in the order of the series."""

    section: Named
    row: Named
    points: list[Point]


@dataclass(frozen=True)
class Panel:
    title: str
    slots: list[Slot]
    series: list[Named]

    @classmethod
    def of(cls, points: list[Point]) -> "Panel":
        """Sections, rows and series keep the order in which they first appear. A repeat counts once."""
        series = list(dict.fromkeys(point.series for point in points))
        sections: dict[Named, dict[Named, dict[Named, Point]]] = {}
        for point in points:
            sections.setdefault(point.section, {}).setdefault(point.row, {})[point.series] = point
        slots = [
            Slot(section, row, [own[each] for each in series if each in own])
            for section, rows in sections.items()
            for row, own in rows.items()
        ]
        named = [each for each in series if each != NO_HEADING]
        # A lone series needs no legend.
        title = joined(points[0].panel, *series) if len(series) == 1 else points[0].panel
        return cls(title.label, slots, named if len(series) > 1 else [])

    @property
    def points(self) -> list[Point]:
        return [point for slot in self.slots for point in slot.points]

    def number(self, series: Named) -> int:
        return self.series.index(series) if series in self.series else 0

    def colour(self, series: Named, kind: Kind) -> str:
        """Among several series, a point that belongs to none is grey."""
        if series == NO_HEADING and self.series:
            return NEUTRAL
        return (FILLS if kind == "bars" else STROKES)[self.number(series)]

    def draw_legend(self, canvas: Canvas, kind: Kind, wald: tuple[str, str] | None = None) -> None:
        """`wald` names the published interval and the one that is drawn beside it."""
        keys = [(each.label, self.colour(each, kind), self.number(each)) for each in self.series]
        if wald:
            keys += [(wald[0], STROKES[0], 0)] * (not keys) + [(wald[1], WALD, -1)]
        left = 0.0
        for label, colour, number in keys:
            lines = wrap(label, WIDTH - 20)
            if left and left + 20 + text_width(label) > WIDTH:
                left, canvas.top = 0, canvas.top + LINE_HEIGHT + 3
            middle = canvas.top + FONT_SIZE - 2
            if kind == "bars":
                canvas.box(left + 4, middle - 5, left + 14, middle + 5, colour)
            else:
                canvas.line(left, middle, left + 15, middle, colour, 1.3)
                if number >= 0:
                    canvas.marker(left + 7.5, middle, number, colour)
            canvas.lines(left + 19, middle, lines)
            canvas.top += LINE_HEIGHT * (len(lines) - 1)
            left += text_width(label) + 36
        canvas.top += (LINE_HEIGHT + 8) * bool(keys)


def by_scale(points: Iterable[Point]) -> Iterator[tuple[AxisScale, list[Panel]]]:
    """Each scale's panels. A panel with more series than there are colours becomes several."""
    scales: dict[AxisScale, dict[Named, list[Point]]] = {}
    for point in points:
        scales.setdefault(point.scale, {}).setdefault(point.panel, []).append(point)
    for scale, panels in scales.items():
        if any(point.numbers.has_value for own in panels.values() for point in own):
            yield scale, [Panel.of(part) for own in panels.values() for part in _in_few_series(own)]


def _in_few_series(points: list[Point]) -> list[list[Point]]:
    series = {each: at for at, each in enumerate(dict.fromkeys(point.series for point in points))}
    count = math.ceil(len(series) / MOST_SERIES)
    parts: list[list[Point]] = [[] for _ in range(count)]
    for point in points:
        parts[series[point.series] // math.ceil(len(series) / count)].append(point)
    return [part for part in parts if part]
