"""Plans a model's predictive margins, and the comparisons that the table asks of them."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from skewci.core.cells import (
    MARGIN_PREFIX,
    Domain,
    InDomain,
    Kind,
    Margin,
    MarginComparison,
    Measure,
    outcome_at,
)
from skewci.core.config.data import columns_read, leading_from, sources_of
from skewci.core.config.estimates import Contrast, Request
from skewci.core.config.formula import Formula
from skewci.core.config.spelling import NUMBER, spell
from skewci.core.data.dataset import Dataset
from skewci.core.data.factor import Factor
from skewci.core.errors import Faults, InputError, data_rows, listing, nearest
from skewci.core.kernels.arrays import Bools, Floats, Ints, divide
from skewci.core.records.plan import Model, Partition
from skewci.validate import domains

# In fewer rows than this, a predictor can be 0 throughout by chance.
_TELLING_ROWS = 20
# About this many rows are searched for a product, which may miss this share of its variance by rounding.
_SEARCHED_ROWS, _ROUNDED = 20_000, 1e-6


def plan_margins(
    data: Dataset, table: Request, formula: Formula, factors: dict[int, Factor], outcome_levels: Sequence[str]
) -> tuple[Measure, ...]:
    """`factors` holds the categorical predictors, with the levels that the rows in use have."""
    if not table.margins:
        return ()
    # The levels are compared as a table's domains are, so they take the same places: after `all`.
    columns = [
        Partition((column,), (_levels(data, table, column, formula, factors),)) for column in table.margins
    ]
    outcome, found = formula.outcome.column, list[Measure]()
    for own in outcome_levels or [""]:
        variable = outcome_at(outcome, own) if outcome_levels else outcome
        single = [Margin(variable, level, own) for each in columns for level in each.domains]
        found += [*single, *_compared(table, [Partition(), *columns], single)]
    groups = [
        Domain((column,), (value,)) for column in table.margins_by for value in data.factor(column).levels
    ]
    return *found, *(InDomain(each.variable, each, group) for group in groups for each in found)


def of_domains(table: Request) -> Request:
    """The table with only the contrasts that compare its domains."""
    return table.model_copy(
        update={"contrasts": [each for each in table.contrasts if not _of_margins(table, each)]}
    )


def _levels(
    data: Dataset, table: Request, column: str, formula: Formula, factors: dict[int, Factor]
) -> tuple[str, ...]:
    """A category's levels, or those that the table names; or the values that it names for a number."""
    if column not in formula.inputs:
        raise InputError(f"margins: '{column}' is not in the formula. {nearest(column, formula.inputs)}")
    if column == table.exposure:
        raise InputError(
            f"margins: '{column}' is the `exposure`, which each row keeps. For it to follow the margin, "
            f"write offset(log({column})) in the formula."
        )
    named = table.margins[column] if isinstance(table.margins, dict) else []
    factor = next((each for at, each in factors.items() if formula.predictors[at].column == column), None)
    if factor is None and not data.is_text(column):
        if not named or not all(map(NUMBER.fullmatch, named)):
            raise InputError(
                f"margins: '{column}' is a number in the formula. Give its values, as "
                f"{{{column}: [30, 50]}}, or write it there as C({column})."
            )
        return tuple(dict.fromkeys(spell(float(each)) for each in named))
    factor, found = factor or data.factor(column), []
    for value in named:
        if (at := factor.find(value)) is None:
            raise InputError(
                f"margins: '{column}' has no value '{value}' in the rows used. "
                f"{nearest(value, factor.levels)}"
            )
        found.append(factor.levels[at])
    return tuple(dict.fromkeys(found or factor.levels))


def _compared(table: Request, columns: list[Partition], single: list[Margin]) -> Iterator[MarginComparison]:
    contrasts = [_without_prefix(each) for each in table.contrasts if _of_margins(table, each)]
    try:
        found = domains.comparisons(table.model_copy(update={"contrasts": contrasts}), columns)
    except InputError as error:
        reworded = (each.replace("`by` gives no domain", "`margins` gives no level") for each in error.faults)
        raise InputError(*(f"margins: {each}" for each in reworded)) from None
    if (found.domain == 0).any():
        raise InputError("a margin can be compared only with other margins, and not with `all`.")
    for at, name in enumerate(found.name):
        terms = slice(found.start[at], found.start[at + 1])
        kind = Kind.RATIO if found.is_ratio[at] else Kind.DIFFERENCE if found.is_pair[at] else Kind.CONTRAST
        own = tuple(single[number - 1] for number in found.domain[terms])
        yield MarginComparison(own[0].variable, kind, own, name, tuple(found.multiplier[terms].tolist()))


def _named(contrast: Contrast) -> list[str]:
    stated = contrast.pair or contrast.ratio or contrast.terms or [contrast.reference or ""]
    return list(stated)


def _of_margins(table: Request, contrast: Contrast) -> bool:
    """The prefix `margin:` may be left out, unless the column is in `by` too."""
    if table.margins and not table.by:
        return True
    columns = set(table.margins) - {column for entry in table.by for column in entry}
    return bool(table.margins) and any(
        name.startswith(MARGIN_PREFIX) or name.partition("=")[0].strip() in columns
        for name in _named(contrast)
    )


def _without_prefix(contrast: Contrast) -> Contrast:
    names = [name.removeprefix(MARGIN_PREFIX) for name in _named(contrast)]
    if contrast.terms:
        if len(set(names)) < len(names):
            raise InputError("a margin appears twice in `terms`; name each once.")
        return contrast.model_copy(update={"terms": dict(zip(names, contrast.terms.values(), strict=True))})
    if contrast.pair or contrast.ratio:
        return contrast.model_copy(update={"pair" if contrast.pair else "ratio": tuple(names)})
    return contrast.model_copy(update={"reference": names[0]})


def check_derived(data: Dataset, model: Model, column: str, used: Bools) -> Iterator[str]:
    """Refuses a margin whose derived predictors cannot be made again, and doubts one that may leave some."""
    rules, inputs, categories = data.derivations, model.formula.inputs, model.categories(data)
    again = leading_from(rules, column, inputs)
    advice = "Write the interaction in the formula, as `a * b`, or derive the column under a new name."
    for name, rule in again.items():
        # A derivation may replace a column of the files, whose first values are then gone.
        if replaced := set(columns_read(rule)) & set(list(rules)[list(rules).index(name) :]):
            raise InputError(
                f"margins: '{name}' must be derived again at each level of '{column}', but it reads "
                f"'{min(replaced)}' as it was before `derive` replaced it. {advice}"
            )
    if again or any(each.expression for each in (*model.formula.predictors, *model.formula.offsets)):
        _check_supposed(data, model, column, np.flatnonzero(used), listing(again))
    if column not in categories:
        for name in (each for each in inputs if each not in (column, *again)):
            if not sources_of(rules, column).isdisjoint(sources_of(rules, name, column)):
                yield _stays(column, name)
        return
    group, sources = data.factor(column).codes[used], sources_of(rules, column) - {column.casefold()}
    step = 1 + len(group) // _SEARCHED_ROWS
    values = {
        name: (data.factor(name).codes if data.is_text(name) else data.numbers(name))[used][::step]
        for name in inputs
        if name not in (column, *again)
    }
    for name in inputs:
        is_tied = not sources.isdisjoint(sources_of(rules, name, column))
        if name not in categories and name not in again and not data.is_text(name):
            is_tied |= _vanishes_in_a_group(data.numbers(name)[used], group)
        if is_tied and name != column:
            values.pop(name, None)
            yield _stays(column, name)
    for one, other in combinations(values, 2):
        if any(_is_product(values[a], values[b], group[::step]) for a, b in ((one, other), (other, one))):
            yield (
                f"the margins of '{column}' leave '{one}' and '{other}' as they are in each row, though one "
                f"seems to be the other's product with '{column}'. Derive it so, or write an interaction."
            )


def _stays(column: str, name: str) -> str:
    return (
        f"the margins of '{column}' leave '{name}' as it is in each row, though the two seem to "
        f"be tied. If it should follow, derive it from '{column}', or write an interaction."
    )


def _check_supposed(data: Dataset, model: Model, column: str, rows: Ints, derived: str) -> None:
    margins = (
        each.level for each in model.margins if isinstance(each, Margin) and each.level.columns == (column,)
    )
    for level in (None, *dict.fromkeys(each.values[0] for each in margins)):
        faults = Faults()
        again = f"{derived} must be derived again" if derived else "the terms are computed again"
        with faults.gather(f"margins: {again} at each level of '{column}'"):
            supposed = model.supposing(data, column, level)
            known = [factor.codes[rows] >= 0 for factor in model.factors(supposed).values()]
            known.append(np.isfinite(model.offset(supposed)[rows]))
            matrix = model.matrix(supposed, rows)
            if level is None and not np.allclose(matrix, model.matrix(data, rows)):
                raise InputError("the data has been changed since, so derive it anew.")
            if (unknown := rows[~np.all([*known, np.isfinite(matrix).all(axis=1)], axis=0)]).size:
                raise InputError(
                    f"with {column}={level}, it is missing or has a value that the model has not seen, "
                    f"in {data_rows(unknown)}."
                )
        faults.refuse()


def _vanishes_in_a_group(values: Floats, group: Ints) -> bool:
    """A product with a level's indicator is 0 in all the rows of another level, and in few of its own."""
    rows, nonzero = np.bincount(group), np.bincount(group, values != 0)
    return bool(((rows >= _TELLING_ROWS) & (nonzero == 0)).any() and (2 * nonzero > rows).any())


def _is_product(values: Floats | Ints, other: Floats | Ints, group: Ints) -> bool:
    """Within each level it is a multiple of `other`, apart from any centring, and the multiples differ."""
    _, first, group, rows = np.unique(group, return_index=True, return_inverse=True, return_counts=True)
    x, y = (each - each[first][group] for each in (other.astype(float), values.astype(float)))
    squares, products = np.bincount(group, x * x), np.bincount(group, x * y)
    own, common = divide(products, squares, 0.0)[group], divide(products.sum(), squares.sum(), 0.0)
    left, left_by_common = (((y - slope * x) ** 2).sum() for slope in (own, common))
    return bool(len(x) - 2 * len(rows) >= _TELLING_ROWS and left <= _ROUNDED * (y @ y) < left_by_common)


def beyond_the_data(data: Dataset, model: Model, column: str, used: Bools) -> Iterator[str]:
    if column in model.categories(data) or data.is_text(column):
        return
    values, levels = (
        data.numbers(column)[used],
        (each.level for each in model.margins if isinstance(each, Margin)),
    )
    asked = dict.fromkeys(each.values[0] for each in levels if each.columns == (column,))
    if outside := [each for each in asked if not np.nanmin(values) <= float(each) <= np.nanmax(values)]:
        yield f"the margin at {column} = {listing(outside)} lies beyond the values in the data."
