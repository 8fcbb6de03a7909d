"""A frame whose columns are read as numbers or as categories, each once."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from skewci.core.config.data import Derivation
from skewci.core.config.formula import Predictor
from skewci.core.config.spelling import MISSING_NUMBERS, NUMBER, TRUTHS, Matcher
from skewci.core.data.factor import Factor, factorize
from skewci.core.errors import InputError, data_rows, listing, nearest
from skewci.core.kernels.arrays import Floats


class Dataset:
    """The prepared data, whose columns are read as numbers or as categories.

    `orders` gives, per column, the values to put first; one that the data lacks is an empty level.

    `patterns` gives the columns that a pattern matched in the files, of which the frame holds only some.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        orders: Mapping[str, Sequence[str]] | None = None,
        patterns: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.frame = frame
        self.orders = orders or {}
        self.patterns = patterns or {}
        # For a column that ingest made once per imputation, its column in each.
        self.imputed: Mapping[str, Sequence[str]] = {}
        # How the derived columns were made, in order.
        self.derivations: Mapping[str, Derivation] = {}
        self._numbers: dict[str, Floats] = {}
        self._complete: dict[str, bool] = {}
        self._factors: dict[str, Factor] = {}
        self._extremes: dict[str, tuple[float, float]] = {}

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def names(self) -> list[str]:
        return [name for name in self.frame.columns if isinstance(name, str)]

    def column(self, name: str) -> pd.Series:
        if name not in self.frame.columns:
            raise InputError(f"the data has no column '{name}'. {nearest(name, self.names)}")
        column = self.frame[name]
        if isinstance(column, pd.DataFrame):
            raise InputError(f"the data has {column.shape[1]} columns named '{name}'; rename all but one.")
        # pandas cannot sort or hash the big-endian numbers that some readers leave.
        swapped = isinstance(column.dtype, np.dtype) and not column.dtype.isnative
        return column.astype(column.dtype.newbyteorder()) if swapped else column

    def is_text(self, name: str) -> bool:
        column = self.column(name)
        if column.dtype == object:
            return pd.api.types.infer_dtype(column) not in _NUMERIC_OBJECTS
        return column.dtype.kind not in "biuf"

    def is_categorical(self, predictor: Predictor) -> bool:
        """Whether a predictor has levels: it is text, or wrapped in C()."""
        name = predictor.column
        if predictor.categorical or predictor.expression or not self.is_text(name):
            return predictor.categorical
        levels, declared = self.factor(name).levels, getattr(self.column(name).dtype, "categories", None)
        numeric_categorical = declared is not None and declared.dtype.kind in "biuf"
        if not numeric_categorical and all(NUMBER.fullmatch(level) for level in levels):
            raise InputError(
                f"column '{name}' holds numbers written as codes ({listing(levels, 3)}). Write C({name}) for "
                f"categories, or derive a numeric column as `{name} + 0`."
            )
        return True

    def has_stated_order(self, name: str) -> bool:
        """False for text whose levels are only in the order of the alphabet."""
        if not self.is_text(name) or getattr(self.column(name).dtype, "ordered", False):
            return True
        levels, stated = self.factor(name).levels, Matcher(self.orders.get(name, ()))
        return all(map(NUMBER.fullmatch, levels)) or all(stated.find(each) is not None for each in levels)

    def factor(self, name: str) -> Factor:
        if name not in self._factors:
            column = self.column(name)
            if column.dtype == object and not self.is_text(name):
                column = column.convert_dtypes()
            factor = factorize(column)
            self._factors[name] = factor.arranged(self.orders[name]) if name in self.orders else factor
        return self._factors[name]

    def numbers(self, name: str) -> Floats:
        """The column as floats, NaN where missing. Text and infinite values are refused."""
        if name not in self._numbers:
            values = self.raw_numbers(name)
            with np.errstate(all="ignore"):
                complete = bool(np.isfinite(values.sum()))
            if not complete and (infinite := np.flatnonzero(np.isinf(values))).size:
                raise InputError(
                    f"column '{name}' is infinite in {data_rows(infinite)}; correct it or leave it empty."
                )
            self._numbers[name], self._complete[name] = values, complete
        return self._numbers[name]

    def is_complete(self, name: str) -> bool:
        """True if the numeric column is known to have no missing value."""
        self.numbers(name)
        return self._complete[name]

    def extremes(self, name: str) -> tuple[float, float]:
        """The least and the greatest of a numeric column's values, or NaN if it has none."""
        if name not in self._extremes:
            values = self.numbers(name)
            least, greatest = (np.min, np.max) if self.is_complete(name) else (np.fmin.reduce, np.fmax.reduce)
            self._extremes[name] = float(least(values)), float(greatest(values))
        return self._extremes[name]

    def raw_numbers(self, name: str) -> Floats:
        """As `numbers`, but an infinite value passes."""
        if self.is_text(name):
            return factor_numbers(self.factor(name), f"column '{name}'")
        column = self.column(name)
        if isinstance(column.dtype, np.dtype) and column.dtype != object:
            return np.ascontiguousarray(column.to_numpy(float))
        return column.to_numpy(float, na_value=np.nan)


_NUMERIC_OBJECTS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty")


def factor_numbers(factor: Factor, what: str) -> Floats:
    """Text read as numbers: `NA` and `.` are missing. Words are refused, unless all are TRUE or FALSE."""
    levels = [level.strip() for level in factor.levels]
    if all(level.casefold() in TRUTHS or level in MISSING_NUMBERS for level in levels):
        levels = [TRUTHS.get(level.casefold(), level) for level in levels]
    values = np.array([*(float(level) if NUMBER.fullmatch(level) else np.nan for level in levels), np.nan])
    is_word = np.isnan(values) & [*(level not in MISSING_NUMBERS for level in levels), False]
    if (rows := np.flatnonzero(is_word[factor.codes])).size:
        words = listing((repr(levels[at]) for at in np.unique(factor.codes[rows])), 5)
        raise InputError(
            f"{what} must hold numbers, but has {words} in {data_rows(rows)}. "
            "Correct it, or list it under `data.missing` if it means no answer."
        )
    return values[factor.codes]
