"""Charts whose categories run across the page: upright bars or dots, and lines with bands."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from skewci.report.figures.axis import Axis
from skewci.report.figures.canvas import (
    INK,
    LINE_HEIGHT,
    MUTED,
    RULE,
    WIDTH,
    Canvas,
    marked_width,
    text_width,
    wrap,
)
from skewci.report.figures.plot import AxisScale, Numbers, Panel, Slot
from skewci.report.layout.place import NO_HEADING, Named

_HEIGHT, _HEADROOM, _VALUE_SIZE = 200, 20, 10.5
_WIDEST_BAR, _MOST_LINES = 52, 3
# The gap between two rows' bars, in widths of a bar.
_GAP = 0.7


class Upright:
    """The frame of a chart with its axis of values on the left."""

    def __init__(self, scale: AxisScale, axis: Axis) -> None:
        self._scale, self._axis = scale, axis
        self._left, self._bottom = min(axis.widest_text + 10, WIDTH / 2), 0.0

    def _y(self, share: float) -> float:
        return self._bottom - share * _HEIGHT

    def _frame(self, canvas: Canvas, has_grid: bool) -> None:
        canvas.paragraph(self._scale.label, MUTED)
        canvas.top = self._bottom = canvas.top + _HEADROOM + _HEIGHT
        if not has_grid:
            canvas.line(self._left, self._y(1), self._left, self._bottom, MUTED, 0.8)
        for tick in self._axis.ticks:
            y, is_base = self._y(tick.share), tick.is_origin or not tick.share
            colour = RULE if has_grid and not is_base else MUTED
            canvas.line(self._left - 4, y, WIDTH if has_grid or is_base else self._left, y, colour, 0.8)
            canvas.text(self._left - 7, y, tick.text, "end", MUTED)

    def _interval(self, canvas: Canvas, x: float, numbers: Numbers, colour: str) -> float:
        """Gives the share of the axis that it reaches up to."""
        axis = self._axis
        if not numbers.has_interval:
            return axis.share(numbers.value)
        low, high = axis.span(numbers.lower, numbers.upper)
        is_open = not axis.holds(numbers.lower), not axis.holds(numbers.upper)
        canvas.interval(complex(x, self._y(low)), complex(x, self._y(high)), is_open, colour)
        return max(high, axis.share(numbers.value))

    def _band(self, canvas: Canvas, run: list[tuple[float, Numbers]], colour: str) -> None:
        for has_interval, group in groupby(run, lambda each: each[1].has_interval):
            own = list(group)
            if has_interval and len(own) == 1:
                self._interval(canvas, *own[0], colour)
            elif has_interval:
                spans = [(x, *map(self._y, self._axis.span(each.lower, each.upper))) for x, each in own]
                outline = [(x, low) for x, low, _ in spans] + [(x, high) for x, _, high in reversed(spans)]
                canvas.add("polygon", points=listed(outline), fill=colour, fill_opacity=0.14)


class Standing(Upright):
    """Bars, or dots with their intervals."""

    def pieces(self, panel: Panel) -> Iterator[list[Slot]]:
        """The panel's rows in the fewest runs of equal length that fit, or one by one."""
        slots = panel.slots
        for count in range(1, len(slots) + 1):
            size = math.ceil(len(slots) / count)
            runs = [slots[start : start + size] for start in range(0, len(slots), size)]
            if size == 1 or all(self.fits(replace(panel, slots=run)) for run in runs):
                yield from runs
                return

    def _widths(self, panel: Panel) -> tuple[float, float]:
        """Of a row's room, and of one bar."""
        room = (WIDTH - self._left) / len(panel.slots)
        return room, min(room / (max(len(slot.points) for slot in panel.slots) + _GAP), _WIDEST_BAR)

    def fits(self, panel: Panel) -> bool:
        """Whether every number has room over its bar, and every label under it without a broken word."""
        room, bar = self._widths(panel)

        def has_room(label: str, width: float, bold: bool) -> bool:
            lines = wrap(label, width - 6, bold=bold)
            return len(lines) <= _MOST_LINES and " ".join(lines).split() == label.split()

        numbers = [point.numbers for point in panel.points]
        widest = max(marked_width(each.text, each.marks, _VALUE_SIZE) for each in numbers)
        sections = [(key, len(list(run))) for key, run in groupby(slot.section for slot in panel.slots)]
        return (
            widest <= (bar if len(numbers) > len(panel.slots) else room)
            and all(has_room(slot.row.label, room, False) for slot in panel.slots)
            and all(has_room(section.label, room * count, True) for section, count in sections)
        )

    def draw(self, canvas: Canvas, panel: Panel) -> None:
        kind = self._scale.kind
        self._frame(canvas, has_grid=kind != "bars")
        (room, bar), base = self._widths(panel), self._axis.share(self._axis.origin)
        labels = [wrap(slot.row.label, room - 6) for slot in panel.slots]
        for at, (slot, label) in enumerate(zip(panel.slots, labels, strict=True)):
            middle = self._left + (at + 0.5) * room
            canvas.lines(middle, self._bottom + 12, label, "middle")
            for place, point in enumerate(slot.points):
                x, numbers, top = middle + (place - (len(slot.points) - 1) / 2) * bar, point.numbers, base
                if numbers.has_value:
                    top, colour = self._y(self._axis.share(numbers.value)), panel.colour(point.series, kind)
                    if kind == "bars":
                        canvas.box(x - bar / 2 + 0.5, self._y(base), x + bar / 2 - 0.5, top, colour)
                        top = max(base, self._interval(canvas, x, numbers, INK))
                    else:
                        canvas.marker(x, top, panel.number(point.series), colour)
                        top = self._interval(canvas, x, numbers, colour)
                canvas.text(
                    x, self._y(top) - 8, numbers.text, "middle", size=_VALUE_SIZE, marks=numbers.marks
                )
        canvas.top += 10 + LINE_HEIGHT * max(map(len, labels))
        start, depth = self._left, 0
        for section, run in groupby(slot.section for slot in panel.slots):
            end = start + room * len(list(run))
            if section.label:
                lines = wrap(section.label, end - start - 6, bold=True)
                canvas.line(start + 6, canvas.top, end - 6, canvas.top, RULE)
                canvas.lines((start + end) / 2, canvas.top + 10, lines, "middle", bold=True)
                depth = max(depth, len(lines))
            start = end
        canvas.top += LINE_HEIGHT * depth + 6


class LineChart(Upright):
    """A line breaks where a value is missing or suppressed, and between sections."""

    def pieces(self, panel: Panel) -> Iterator[list[Slot]]:
        yield panel.slots

    def draw(self, canvas: Canvas, panel: Panel) -> None:
        self._frame(canvas, has_grid=True)
        places, gap = self._places(panel)
        courses: dict[Named, list[list[tuple[float, Numbers]]]] = {}
        for series in dict.fromkeys(point.series for point in panel.points):
            found = [
                next((p.numbers for p in slot.points if p.series == series), None) for slot in panel.slots
            ]
            keys = [
                each is not None and each.has_value and slot.section
                for each, slot in zip(found, panel.slots, strict=True)
            ]
            runs = groupby(zip(keys, places, found, strict=True), lambda each: each[0])
            courses[series] = [[(x, each) for _, x, each in run if each] for key, run in runs if key]
        for series, course in courses.items():
            for run in course:
                self._band(canvas, run, panel.colour(series, "lines"))
        for series, course in courses.items():
            colour = panel.colour(series, "lines")
            for run in course:
                corners = [(x, self._y(self._axis.share(each.value))) for x, each in run]
                canvas.add("polyline", points=listed(corners), fill="none", stroke=colour, stroke_width=1.8)
                for x, y in corners:
                    canvas.marker(x, y, panel.number(series), colour)
        self._values(canvas, panel, places, gap)
        self._categories(canvas, panel, places, gap)

    def _places(self, panel: Panel) -> tuple[list[float], float]:
        """Each row's x, and the least gap between two. Rising numbers, such as years, are to scale."""
        labels = [slot.row.label for slot in panel.slots]
        at = [float(each) for each in labels if re.fullmatch(r"\d+(\.\d+)?", each, re.ASCII)]
        if len(at) < len(labels) or any(later <= earlier for earlier, later in pairwise(at)):
            at = [float(each) for each in range(len(labels))]
        texts = (marked_width(each.numbers.text, each.numbers.marks) for each in panel.points)
        margin = min(max(max(texts) + 12, (WIDTH - self._left) / len(at) / 2), (WIDTH - self._left) / 3)
        length = WIDTH - self._left - 2 * margin
        shares = [(each - at[0]) / (at[-1] - at[0]) for each in at] if len(at) > 1 else [0.5]
        places = [self._left + margin + share * length for share in shares]
        return places, min((later - earlier for earlier, later in pairwise(places)), default=length)

    def _values(self, canvas: Canvas, panel: Panel, places: list[float], gap: float) -> None:
        """Over every point of a lone line if there is room, and otherwise beside each line's ends."""
        widest = max(marked_width(each.numbers.text, each.numbers.marks) for each in panel.points)
        labels_all = len(panel.series) <= 1 and widest + 4 <= gap
        for at, (x, slot) in enumerate(zip(places, panel.slots, strict=True)):
            absent = [point for point in slot.points if not point.numbers.has_value]
            for level, point in enumerate(absent):
                colour = panel.colour(point.series, "lines")
                canvas.text(x, self._bottom - 7 - 10 * level, point.numbers.text, "middle", colour, bold=True)
            if not labels_all and at not in (0, len(places) - 1):
                continue
            floor = self._bottom + LINE_HEIGHT / 2
            drawn = (point for point in slot.points if point.numbers.has_value)
            for point in sorted(drawn, key=lambda point: point.numbers.value):
                numbers, colour = point.numbers, panel.colour(point.series, "lines")
                y = self._y(self._axis.share(numbers.value))
                if labels_all:
                    top = self._y(self._axis.share(numbers.upper)) if math.isfinite(numbers.upper) else y
                    spot = x, min(top, y - 3) - 8, numbers.text, "middle"
                    # Keeps a line of the grid from striking the number through.
                    half = marked_width(numbers.text, numbers.marks, _VALUE_SIZE) / 2 + 2
                    canvas.box(x - half, spot[1] - 5, x + half, spot[1] + 5, "#fff")
                else:
                    floor = min(y, floor - LINE_HEIGHT + 1)
                    spot = x + (7 if at else -7), floor, numbers.text, "start" if at else "end"
                canvas.text(*spot, colour, _VALUE_SIZE, marks=numbers.marks)

    def _categories(self, canvas: Canvas, panel: Panel, places: list[float], gap: float) -> None:
        """Where labels would touch, only some of the ticks have one."""
        words = (word for slot in panel.slots for word in slot.row.label.split())
        room = max(gap, min(max(map(text_width, words), default=0) + 8, WIDTH / 4))
        depth, free = 1, -math.inf
        for x, slot in zip(places, panel.slots, strict=True):
            canvas.line(x, self._bottom, x, self._bottom + 4, MUTED, 0.8)
            if x >= free - 1e-6:
                lines = wrap(slot.row.label, room - 6)
                half = max(map(text_width, lines)) / 2
                canvas.lines(min(max(x, half), WIDTH - half), self._bottom + 13, lines, "middle")
                depth, free = max(depth, len(lines)), x + room
        canvas.top += 10 + LINE_HEIGHT * depth
        for section, run in groupby(zip(places, panel.slots, strict=True), lambda each: each[1].section):
            own = [x for x, _ in run]
            canvas.text((own[0] + own[-1]) / 2, canvas.top + 6, section.label, "middle", MUTED)
        canvas.top += 16 * any(slot.section != NO_HEADING for slot in panel.slots)


def listed(corners: list[tuple[float, float]]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in corners)
