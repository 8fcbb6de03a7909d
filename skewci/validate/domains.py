"""Spells out a table's domains and the comparisons between them."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skewci.core.cells import Domain
from skewci.core.config.estimates import Contrast, Request, is_difference
from skewci.core.config.spelling import Matcher
from skewci.core.data.dataset import Dataset
from skewci.core.errors import Faults, InputError, listing, nearest
from skewci.core.kernels.arrays import Ints
from skewci.core.records.plan import Comparisons, Partition


class _Combination(NamedTuple):
    """`terms` holds each domain's multiplier, by the domain's number."""

    name: str
    terms: dict[int, float]


def count_cells(data: Dataset, table: Request) -> int:
    """At most how many domains and comparisons there are, found without listing them."""

    def sizes(entry: list[str]) -> dict[str, int]:
        """A classification has as many domains as its finest level."""
        implied = table.nesting_of(entry)[:-1]
        return {column: 1 if column in implied else len(data.factor(column).levels) for column in entry}

    levels = list(map(sizes, table.by))
    domains = sum(math.prod(entry.values()) for entry in levels)

    def pairs(within: list[str]) -> int:
        return sum(
            math.prod(entry.values()) * (math.prod(entry[each] for each in entry.keys() - within) - 1) // 2
            for entry in levels
            if entry.keys() >= set(within)
        )

    stated = (
        domains if each.reference else pairs(each.within) if each.within else 1 for each in table.contrasts
    )
    return 1 + domains + pairs([]) * table.differences + sum(stated)


def partitions(data: Dataset, table: Request) -> list[Partition]:
    found = [Partition(), *(_partition(data, entry, table.nesting_of(entry)) for entry in table.by)]
    counts = Counter(name for partition in found for name in partition.names)
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise InputError(f"two domains would both be named {listing(repeated)}; recode values with ; or =.")
    return found


def _partition(data: Dataset, columns: list[str], nesting: list[str]) -> Partition:
    for column in columns:
        if not data.factor(column).levels:
            raise InputError(f"column '{column}' is missing in every row, so it defines no domains.")
    whole = Partition(tuple(columns), tuple(data.factor(column).levels for column in columns))
    if not nesting:
        return whole
    shape = [len(levels) for levels in whole.levels]
    if math.prod(shape) > np.iinfo(np.intp).max:
        raise InputError(
            f"the classification {listing(nesting)} has too many levels and codes; leave a level out."
        )
    branches = _branches(data, nesting)
    others = [column for column in columns if column not in nesting]
    grid = np.indices([len(branches[nesting[0]]), *(len(data.factor(each).levels) for each in others)])
    codes = {column: own[grid[0]] for column, own in branches.items()} | dict(
        zip(others, grid[1:], strict=True)
    )
    held = np.ravel_multi_index([codes[column].ravel() for column in columns], shape)
    return replace(whole, held=tuple(np.sort(held).tolist()))


def _branches(data: Dataset, nesting: list[str]) -> dict[str, Ints]:
    """For each code that the file has at the finest level, its code at every level."""
    finest = data.factor(nesting[-1]).codes
    found = {nesting[-1]: np.flatnonzero(np.bincount(finest + 1)[1:])}
    for wider, finer in reversed(list(pairwise(nesting))):
        parent, child = data.factor(wider), data.factor(finer)
        rows, parent_of = child.codes >= 0, np.full(len(child.levels), -1)
        parent_of[child.codes[rows]] = parent.codes[rows]
        for at in child.codes[rows & ((parent.codes != parent_of[child.codes]) | (parent.codes < 0))][:1]:
            names = [
                parent.levels[each] if each >= 0 else "none"
                for each in np.unique(parent.codes[child.codes == at])
            ]
            raise InputError(
                f"nested: each code of '{finer}' must have one value of '{wider}', but '{child.levels[at]}' "
                f"has {listing(names)}. Correct it, or cross the two as [{wider}, {finer}]."
            )
        found[wider] = parent_of[found[finer]]
    return found


def comparisons(table: Request, found: list[Partition]) -> Comparisons:
    """All pairs within each entry of `by`, if asked for, then the stated pairs, and then the combinations."""
    owner = np.repeat(np.arange(len(found)), [len(partition) for partition in found])
    faults, named, pairs = Faults(), list[_Combination](), [np.empty((0, 3), dtype=np.intp)]
    if table.differences:
        pairs += [_marked(_every_pair(numbers.reshape(1, -1)), False) for numbers in _numbered(found)]
    for number, contrast in enumerate(table.contrasts, 1):
        with faults.gather(f"contrasts[{number}]"):
            if contrast.terms:
                named.append(_combination(contrast.name or "", contrast.terms, found))
            else:
                pairs.append(_marked(_pairs(contrast, found), contrast.divides))
    faults.refuse()
    every = np.concatenate(pairs)
    if table.contrasts:
        every = every[np.sort(np.unique(every, axis=0, return_index=True)[1])]
    first, second, is_ratio = every.T
    lengths = np.array([2] * len(every) + [len(terms) for _, terms in named], dtype=np.intp)
    return Comparisons(
        name=np.array([""] * len(every) + [name for name, _ in named], dtype=object),
        is_pair=np.arange(len(lengths)) < len(every),
        start=np.concatenate([[0], np.cumsum(lengths)]),
        domain=np.concatenate([every[:, :2].ravel(), *(list(terms) for _, terms in named)]),
        multiplier=np.concatenate([np.tile([1.0, -1.0], len(every)), *(list(t.values()) for _, t in named)]),
        disjoint=np.array(
            [*(owner[first] == owner[second]), *(len(set(owner[list(t)])) == 1 for _, t in named)], dtype=bool
        ),
        is_ratio=np.concatenate([is_ratio, np.zeros(len(named))]).astype(bool),
        is_sum=np.array([False] * len(every) + [not is_difference(t.values()) for _, t in named], dtype=bool),
    )


def _numbered(found: list[Partition]) -> list[Ints]:
    """Each partition's domain numbers."""
    ends = np.cumsum([len(partition) for partition in found])
    return [np.arange(end - len(each), end) for each, end in zip(found, ends, strict=True)]


def _every_pair(groups: Ints) -> Ints:
    """All pairs of the domains in each row of `groups`."""
    return groups[:, np.transpose(np.triu_indices(groups.shape[1], 1))].reshape(-1, 2)


def _marked(pairs: Ints, is_ratio: bool) -> Ints:
    return np.column_stack([pairs, np.full(len(pairs), int(is_ratio))])


def _against(groups: Ints, reference: int) -> Ints:
    """In each row of `groups`, every other domain with the one in the column `reference`."""
    others = np.delete(groups, reference, axis=1)
    return np.column_stack([others.ravel(), np.repeat(groups[:, reference], others.shape[1])])


def _pairs(contrast: Contrast, found: list[Partition]) -> Ints:
    if contrast.within:
        return _pairs_within(contrast.within, contrast.reference, found)
    if contrast.reference is not None:
        reference, siblings = _locate(contrast.reference, found)
        others = siblings if reference else range(sum(map(len, found)))
        return _against(np.array([others]), reference - others.start)
    return np.array([_distinct(list(contrast.pair or contrast.ratio or ()), found)])


def _pairs_within(within: list[str], reference: str | None, found: list[Partition]) -> Ints:
    """In each crossing with those columns, the pairs of domains that have the same values of them."""
    pairs, known = [], []
    for partition, numbers in zip(found, _numbered(found), strict=True):
        if not set(within) < set(partition.columns):
            continue
        free = [column for column in partition.columns if column not in within]
        alike: dict[tuple[int, ...], dict[Domain, int]] = {}
        places = zip(
            *(partition.level_of(numbers - numbers[0], column).tolist() for column in within), strict=True
        )
        for place, domain, number in zip(places, partition.domains, numbers.tolist(), strict=True):
            alike.setdefault(place, {})[domain.only(free)] = number
        rest = Partition.of([domain for own in alike.values() for domain in own])
        known += rest.names
        at = None if reference is None else _place(reference, rest)
        for _, own in sorted(alike.items()):
            group = np.array([list(own.values())])
            if reference is None:
                pairs.append(_every_pair(group))
            elif at is not None and rest.domains[at] in own:
                pairs.append(_against(group, list(own).index(rest.domains[at])))
    if not known:
        raise InputError(
            f"`within` needs an entry of `by` that crosses {listing(within)} with the column to compare, "
            f"such as [{', '.join(within)}, COLUMN]."
        )
    if not pairs:
        raise InputError(
            f"within {listing(within)} there is no domain '{reference}'. {nearest(str(reference), known)}"
        )
    return np.concatenate(pairs)


def _combination(name: str, terms: dict[str, float], found: list[Partition]) -> _Combination:
    if any(name in partition.names for partition in found):
        raise InputError(f"'{name}' is a domain's name; give the contrast another.")
    located = zip(_distinct(list(terms), found), terms.values(), strict=True)
    return _Combination(name, {domain: multiplier for domain, multiplier in located if multiplier})


def _distinct(names: list[str], found: list[Partition]) -> list[int]:
    numbers = [_locate(name, found)[0] for name in names]
    if len(set(numbers)) < len(numbers):
        raise InputError("a domain appears twice; name each once.")
    return numbers


def _locate(name: str, found: list[Partition]) -> tuple[int, range]:
    """The domain's number, and the numbers of its partition."""
    offset = 0
    for partition in found:
        if (at := _place(name, partition)) is not None:
            return offset + at, range(offset, offset + len(partition))
        offset += len(partition)
    known = [each for partition in found for each in partition.names]
    raise InputError(f"the table's `by` gives no domain '{name}'. {nearest(name, known)}")


def _place(name: str, partition: Partition) -> int | None:
    """A crossing's parts may come in any order."""
    before_column = rf";(?=\s*(?:{'|'.join(map(re.escape, partition.columns))})\s*=)"
    pairs = (each.partition("=") for each in re.split(before_column, name))
    parts = {key.strip(): value.strip() for key, _, value in pairs}
    if name not in partition.names and set(parts) == set(partition.columns):
        name = ";".join(_spelled_part(partition, column, parts[column]) for column in partition.columns)
    return partition.names.index(name) if name in partition.names else None


def _spelled_part(partition: Partition, column: str, value: str) -> str:
    levels = partition.levels[partition.columns.index(column)]
    at = Matcher(levels).find(value)
    return f"{column}={value if at is None else levels[at]}"
