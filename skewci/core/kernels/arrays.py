"""Array types, and the few array operations that every stage needs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]
Objects = NDArray[np.object_]
# Equally long arrays by name: a table without a DataFrame's overhead.
Columns = dict[str, NDArray[Any]]

# Counting over the whole key space beats sorting while the space is at most this many times the keys.
_COUNTING_REACH = 8
_RUN = 65_536
_RUN_PER_TOTAL = 8


def sums(index: Ints, values: NDArray[Any], size: int) -> Floats:
    """The sum of `values` at each of `size` indices."""
    totals = np.zeros(size)
    # In the same runs as every other sum, so that Σw·1 equals Σw and a proportion can be exactly 1.
    for run in runs(len(values), size):
        accumulate(totals, index[run], values[run].astype(float, copy=False))
    return totals


def accumulate(totals: Floats, index: Ints, values: Floats) -> None:
    """Adds each value to `totals` at its index."""
    if len(totals) == 1:
        totals += values.sum()
    else:
        # np.add.at is a little faster alone, but it keeps the other thread waiting.
        totals += np.bincount(index, values, len(totals))


def runs(length: int, totals: int) -> Iterator[slice]:
    """Slices that cover `length` values: short enough for the cache, yet worth a pass over the `totals`."""
    step = max(_RUN, _RUN_PER_TOTAL * totals)
    return (slice(start, start + step) for start in range(0, length, step))


def spread(values: NDArray[Any], index: Ints) -> NDArray[Any]:
    """`values[index]`, for use in arithmetic: a single value is left to broadcast."""
    return values if len(values) == 1 else values.take(index, mode="clip")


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


def order_of(index: Ints, size: int) -> Ints:
    """The stable order of indices in [0, size). NumPy sorts narrow integers by counting, in linear time."""
    return np.argsort(index.astype(np.min_scalar_type(size)), kind="stable")


def equal_runs(labels: NDArray[Any]) -> Iterator[slice]:
    """The runs of equal neighbours."""
    edges = [0, *(np.flatnonzero(np.diff(labels)) + 1).tolist(), len(labels)]
    return map(slice, edges[:-1], edges[1:])


def divide(top: Any, bottom: Any, otherwise: float = np.nan) -> Floats:
    """`top / bottom`, with `otherwise` where the bottom is 0."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    return np.divide(top, bottom, out=result, where=np.asarray(bottom) != 0)


def repeated(value: object, size: int) -> Objects:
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

    Raw power sums lose every digit when the mean is large against the spread, so the values are centred
    first. That pass is spared where most of every set is zeros: then nū² ≤ Σu²/2, and one bit is lost.
    """
    mean = sums(index, values, len(count))
    mean /= count
    mostly_zeros = len(values) < absent.sum() and bool((absent + absent >= count).all())
    squares, cubes = np.zeros((2, len(count)))
    for run in runs(len(values), len(count)):
        centred = values[run] if mostly_zeros else values[run] - spread(mean, index[run])
        power = centred * centred
        accumulate(squares, index[run], power)
        power *= centred
        accumulate(cubes, index[run], power)
    term = (count if mostly_zeros else absent) * mean
    term *= mean
    if mostly_zeros:
        squares -= term
        term += 3 * squares
    else:
        squares += term
    term *= mean
    cubes -= term
    return mean, squares, cubes


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The runs start, start + 1, ... of the given lengths, end to end."""
    ends = np.cumsum(lengths)
    return np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - (ends - lengths), lengths)
