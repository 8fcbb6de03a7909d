"""A chart's horizontal axis. Positions are percentages of the width, so a chart fits any page."""

import math
from collections.abc import Iterable

from skewci.report.model import Bar, Tick
from skewci.report.numbers import NumberStyle, decimals_for

# The labels lie to the left of the plot.
_LEFT = 44.0
# The margin on the right holds half of the last tick's number.
_LEAST_MARGIN, _MOST_MARGIN = 5, 20
# The width of one character of a tick's number in the narrowest chart.
_CHARACTER = 1.9


class Axis:
    """Spans the finite `values` with round ticks, and takes in 0 if asked to."""

    def __init__(self, values: Iterable[float], with_zero: bool, style: NumberStyle) -> None:
        finite = [value for value in values if math.isfinite(value)] + [0.0] * with_zero or [0.0]
        least, greatest = min(finite), max(finite)
        if math.isclose(least, greatest, rel_tol=1e-12, abs_tol=1e-300):
            greatest = least + (abs(least) or 1)
        self._step = _round_step((greatest - least) / 6)
        self._first = math.floor(least / self._step + 1e-9)
        self._last = math.ceil(greatest / self._step - 1e-9)
        places = decimals_for(self._step, 1)
        self._texts = {at: style.fixed(at * self._step, places) for at in range(self._first, self._last + 1)}
        half_of_last = math.ceil(len(self._texts[self._last]) * _CHARACTER / 2)
        self._right = 100 - min(max(half_of_last, _LEAST_MARGIN), _MOST_MARGIN)

    def position(self, value: float) -> float:
        share = (value / self._step - self._first) / (self._last - self._first)
        return round(_LEFT + (self._right - _LEFT) * min(max(share, 0), 1), 2)

    def bar(self, lower: float, upper: float) -> Bar | None:
        """An end that is infinite or absent is open. With neither end there is no bar."""
        if math.isnan(lower) and math.isnan(upper):
            return None
        open_start, open_end = not math.isfinite(lower), not math.isfinite(upper)
        start = _LEFT - 1 if open_start else self.position(lower)
        return Bar(start, self._right + 1 if open_end else self.position(upper), open_start, open_end)

    def ticks(self) -> list[Tick]:
        """Long numbers are written at only some of the ticks, but at two or more."""
        gap = (self._right - _LEFT) / (self._last - self._first)
        every = math.ceil((max(map(len, self._texts.values())) + 1) * _CHARACTER / gap)
        anchor = 0 if 0 in self._texts else self._first
        every = min(every, max(anchor - self._first, self._last - anchor))
        return [
            Tick(self.position(at * self._step), text if (at - anchor) % every == 0 else "", at == 0)
            for at, text in self._texts.items()
        ]


def _round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
