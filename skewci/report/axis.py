"""A chart's horizontal axis. Positions are percentages of the width, so a chart fits any page."""

import math
from collections.abc import Iterable

from skewci.report.model import Bar, Tick
from skewci.report.numbers import NumberStyle, decimals_for

# The labels lie to the left of the plot.
_LEFT, _RIGHT = 44.0, 95.0
# How many characters of tick labels, with their gaps, fit under the narrowest plot.
_TICK_ROOM = 30


class Axis:
    """Spans the finite `values` with round ticks, and takes in 0 if asked to."""

    def __init__(self, values: Iterable[float], with_zero: bool) -> None:
        finite = [value for value in values if math.isfinite(value)] + [0.0] * with_zero or [0.0]
        least, greatest = min(finite), max(finite)
        if math.isclose(least, greatest, rel_tol=1e-12, abs_tol=1e-300):
            greatest = least + (abs(least) or 1)
        self._step = _round_step((greatest - least) / 6)
        self._first = math.floor(least / self._step + 1e-9)
        self._last = math.ceil(greatest / self._step - 1e-9)

    def position(self, value: float) -> float:
        share = (value / self._step - self._first) / (self._last - self._first)
        return round(_LEFT + (_RIGHT - _LEFT) * min(max(share, 0), 1), 2)

    def bar(self, lower: float, upper: float) -> Bar | None:
        """An end that is infinite or absent is open. With neither end there is no bar."""
        if math.isnan(lower) and math.isnan(upper):
            return None
        open_start, open_end = not math.isfinite(lower), not math.isfinite(upper)
        start = _LEFT - 1 if open_start else self.position(lower)
        return Bar(start, _RIGHT + 1 if open_end else self.position(upper), open_start, open_end)

    def ticks(self, style: NumberStyle) -> list[Tick]:
        """Long numbers are written at only some of the ticks."""
        steps = range(self._first, self._last + 1)
        texts = [style.fixed(at * self._step, decimals_for(self._step, 1)) for at in steps]
        widest = max(map(len, texts))
        every = math.ceil((widest + 2) * (len(steps) - 1) / _TICK_ROOM)
        anchor = 0 if 0 in steps else self._first
        return [
            Tick(self.position(at * self._step), text if (at - anchor) % every == 0 else "", at == 0)
            for at, text in zip(steps, texts, strict=True)
        ]


def _round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
