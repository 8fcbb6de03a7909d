"""Array types, and the few array operations that every stage needs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]
# Equally long arrays by name: a table without a DataFrame's overhead.
Columns = dict[str, NDArray[Any]]

# Counting over the whole key space beats sorting while the space is at most this many times the keys.
_COUNTING_REACH = 8
_RUN = 65_536


def sums(index: Ints, values: NDArray[Any], size: int) -> Floats:
    """The sum of `values` at each of `size` indices."""
    totals = np.zeros(size)
    # In the same runs as every other sum, so that Σw·1 equals Σw and a proportion can be exactly 1.
    for run in runs(len(values)):
        accumulate(totals, index[run], values[run].astype(float, copy=False))
    return totals


def accumulate(totals: Floats, index: Ints, values: Floats) -> None:
    """Adds each value to `totals` at its index."""
    if len(totals) == 1:
        totals += values.sum()
    else:
        np.add.at(totals, index, values)


def runs(length: int) -> Iterator[slice]:
    """Slices that cover `length` values, each short enough for its temporaries to stay in the cache."""
    return (slice(start, start + _RUN) for start in range(0, length, _RUN))


def spread(values: NDArray[Any], index: Ints) -> NDArray[Any]:
    """`values[index]`, for use in arithmetic: a single value is left to broadcast."""
    return values if len(values) == 1 else values.take(index, mode="wrap")


def compress(keys: Ints, space: int) -> tuple[Ints, Ints]:
    """The distinct keys in order, and each key's place among them. Keys lie in [0, space)."""
    if space > _COUNTING_REACH * len(keys) + 1024:
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(space, dtype=bool)
    seen[keys] = True
    distinct = np.flatnonzero(seen)
    if len(distinct) == space:
        return distinct, keys
    place = np.empty(space, dtype=np.intp)
    place[distinct] = np.arange(len(distinct))
    return distinct, place.take(keys)


def divide(top: Any, bottom: Any, otherwise: float = np.nan) -> Floats:
    """`top / bottom`, with `otherwise` where the bottom is 0."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    return np.divide(top, bottom, out=result, where=np.asarray(bottom) != 0)


def texts(value: str, size: int) -> Texts:
    result = np.empty(size, dtype=object)
    result.fill(value)
    return result


def stack(parts: list[Columns]) -> Columns:
    """Joins tables end to end. A column that a part lacks is NaN there."""
    if len(parts) == 1:
        return parts[0]
    sizes = [len(next(iter(part.values()))) for part in parts]
    return {
        name: np.concatenate(
            [
                part[name] if name in part else np.full(size, np.nan)
                for part, size in zip(parts, sizes, strict=True)
            ]
        )
        for name in dict.fromkeys(name for part in parts for name in part)
    }


def select(columns: Columns, rows: Ints | Bools | slice) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def central_sums(index: Ints, values: Floats, count: Floats, absent: Floats) -> tuple[Floats, Floats, Floats]:
    """Per set: the mean, Σ(u − ū)² and Σ(u − ū)³ of `count` values, `absent` of which are unlisted zeros.

    The values are centred before they are raised, since raw power sums lose every digit when the mean
    is large against the spread.
    """
    mean = sums(index, values, len(count))
    mean /= count
    squares, cubes = np.zeros((2, len(count)))
    for run in runs(len(values)):
        centred = values[run] - spread(mean, index[run])
        power = centred * centred
        accumulate(squares, index[run], power)
        power *= centred
        accumulate(cubes, index[run], power)
    zeros = absent * mean
    zeros *= mean
    squares += zeros
    zeros *= mean
    cubes -= zeros
    return mean, squares, cubes


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The runs start, start + 1, ... of the given lengths, end to end."""
    ends = np.cumsum(lengths)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - (ends - lengths), lengths)
