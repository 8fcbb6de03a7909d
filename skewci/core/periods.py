"""The key of a number that is made from several periods of a series."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple


class Over(StrEnum):
    """How an estimate is taken over time."""

    PERIOD = ""
    AVERAGE = "average"
    TREND = "trend"


class TimeKey(NamedTuple):
    """An estimate `over` those `periods`, or its change from the same over those of `versus`, `lag` back."""

    over: Over
    periods: tuple[str, ...]
    versus: tuple[str, ...] = ()
    lag: int = 0

    @property
    def names(self) -> tuple[str, str]:
        """Its `period` and `versus_period` in the stored files: the last of each."""
        return self.periods[-1], self.versus[-1] if self.versus else ""

    @property
    def compares(self) -> bool:
        return bool(self.versus) or self.over is Over.TREND

    @property
    def multipliers(self) -> dict[str, float]:
        """Of each period's estimate, from the latest. A trend is the least-squares slope on 1, 2, 3, …"""
        count = len(self.periods)
        own = [1 / count] * count
        if self.over is Over.TREND:
            own = [12 * (at - (count - 1) / 2) / (count**3 - count) for at in range(count)]
        pairs = [
            *zip(self.versus, (-each for each in own), strict=False),
            *zip(self.periods, own, strict=True),
        ]
        return dict(reversed(pairs))


def changes_of(periods: Sequence[str], lags: Sequence[int]) -> Iterator[TimeKey]:
    for lag in lags:
        yield from (
            TimeKey(Over.PERIOD, (new,), (old,), lag)
            for old, new in zip(periods, periods[lag:], strict=False)
        )


def averages_of(periods: Sequence[str], span: int, is_rolling: bool) -> Iterator[TimeKey]:
    """The averages, and then their changes."""
    spans = {
        start: tuple(periods[start : start + span])
        for start in range(0, len(periods) - span + 1, 1 if is_rolling else span)
    }
    yield from (TimeKey(Over.AVERAGE, each) for each in spans.values())
    yield from (
        TimeKey(Over.AVERAGE, own, spans[start - span], span) for start, own in spans.items() if start >= span
    )
