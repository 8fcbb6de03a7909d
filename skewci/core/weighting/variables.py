"""Reads a weighting step's variables from the data, and matches their values with the stated totals."""

from dataclasses import dataclass, replace

import numpy as np

from skewci.core.config.calibration import Calibration, TotalName
from skewci.core.config.formula import parse_predictor
from skewci.core.config.spelling import Matcher
from skewci.core.data.dataset import Dataset
from skewci.core.data.factor import Factor
from skewci.core.errors import Faults, InputError, data_rows, listing
from skewci.core.kernels import limits
from skewci.core.kernels.arrays import Bools, Floats, Ints, compress

# What a step without variables counts: every row.
_EVERYONE = "rows"


@dataclass(frozen=True)
class Variable:
    """One column over the step's rows: each row's `slot` among the `totals`, and any value to sum."""

    totals: list[TotalName]
    # Per total, the number of its group of `within`.
    group: Ints
    slot: Ints
    values: Floats | None = None
    stated: Floats | None = None
    scale: Floats | float = 1.0
    centre: Floats | float = 0.0

    def names(self, within: str | None) -> list[str]:
        return [_name(total, within) for total in self.totals]


def _name(total: TotalName, within: str | None) -> str:
    own = f"{total.column}={total.value}" if total.value else total.column
    return f"{own} in {within}={total.group}" if within else own


def read_variables(data: Dataset, settings: Calibration, used: Bools) -> list[Variable]:
    _check_limit(sum(bool(total) for each in settings.totals or {} for _, total in settings.stated(each)))
    rows = np.flatnonzero(used)
    groups = categories(data, settings.within, rows) if settings.within else None
    variables, faults = [], Faults()
    for column in settings.totals or {}:
        with faults.gather():
            variable = _read(data, column, settings.counts(column), rows, groups)
            variables.append(_with_stated(variable, column, settings))
    for predictor in map(parse_predictor, settings.variables or []):
        with faults.gather():
            variables.append(_read(data, predictor.column, data.is_categorical(predictor), rows, groups))
    faults.refuse()
    variables = variables or [_crossed(_EVERYONE, _one_level(len(rows)), groups)]
    _check_limit(sum(len(each.totals) for each in variables))
    return variables


def _check_limit(totals: int) -> None:
    if totals > limits.CALIBRATION_TOTALS:
        raise InputError(f"{totals:,} totals are past the limit of {limits.CALIBRATION_TOTALS:,}.")


def categories(data: Dataset, column: str, rows: Ints) -> Factor:
    """The column at those rows, where it must have a value."""
    factor = data.factor(column).among(rows)
    _refuse_blanks(column, rows[factor.codes < 0])
    return factor


def _refuse_blanks(column: str, blank: Ints) -> None:
    if blank.size:
        raise InputError(
            f"column '{column}' is missing in {data_rows(blank)}; every weighted row needs a value."
        )


def _one_level(rows: int) -> Factor:
    return Factor(np.zeros(rows, dtype=np.intp), ("",))


def _read(data: Dataset, column: str, counts: bool, rows: Ints, groups: Factor | None) -> Variable:
    if counts:
        return _crossed(column, categories(data, column, rows), groups)
    values = data.numbers(column)[rows]
    _refuse_blanks(column, rows[np.isnan(values)])
    variable = _crossed(column, _one_level(len(rows)), groups)
    return replace(variable, totals=[total._replace(value=None) for total in variable.totals], values=values)


def _crossed(column: str, factor: Factor, groups: Factor | None) -> Variable:
    """A total for each value that a group holds."""
    if groups is None:
        totals = [TotalName(column, None, level) for level in factor.levels]
        return Variable(totals, np.zeros(len(totals), dtype=np.intp), factor.codes)
    width = len(factor.levels)
    pairs, slot = compress(groups.codes * width + factor.codes, len(groups.levels) * width)
    totals = [
        TotalName(column, groups.levels[at // width], factor.levels[at % width]) for at in pairs.tolist()
    ]
    return Variable(totals, pairs // width, slot)


def _with_stated(variable: Variable, column: str, settings: Calibration) -> Variable:
    """The variable with its stated totals, in their order."""
    place, within = {total: at for at, total in enumerate(variable.totals)}, settings.within
    group, value = (_Spellings([getattr(each, key) for each in place]) for key in ("group", "value"))
    stated: dict[int, float] = {}
    faults, empty = Faults(), []
    for total, figure in settings.stated(column):
        if (at := place.get(TotalName(column, group[total.group], value[total.value]))) is None:
            empty += [_name(total, within)] * bool(figure)
            continue
        if at in stated or (variable.values is None and figure <= 0):
            faults.add(f"{_name(total, within)} is in the sample, so it needs one positive total.")
        stated[at] = figure
    sample = "among the respondents" if settings.respondents else "in the sample"
    for name in empty:
        faults.add(f"the category {name} is empty {sample}; merge it with another.")
    if untold := [total for total, at in place.items() if at not in stated]:
        named = listing(_name(total, within) if within else total.value for total in untold)
        faults.add(f"column '{column}' has the values {named}, which have no total; add them.")
    faults.refuse()
    order = np.array(list(stated))
    return replace(
        variable,
        totals=[variable.totals[at] for at in stated],
        group=variable.group[order],
        slot=np.argsort(order)[variable.slot],
        stated=np.array(list(stated.values())),
    )


class _Spellings:
    """Gives the data's spelling of a value that the config names. One that the data lacks stays as it is."""

    def __init__(self, held: list[str | None]) -> None:
        self._levels = list(dict.fromkeys(filter(None, held)))
        self._matcher = Matcher(self._levels)

    def __getitem__(self, value: str | None) -> str | None:
        at = None if value is None else self._matcher.find(value)
        return value if at is None else self._levels[at]
