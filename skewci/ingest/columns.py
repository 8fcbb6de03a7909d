"""Decides whether a column holds numbers or categories, so that no two codes merge."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from skewci.arrays import Bools, Floats
from skewci.errors import InputError, listing
from skewci.ingest import cells
from skewci.ingest.numerals import matches, plain_numbers
from skewci.ingest.table import Need, Raw, Table
from skewci.spelling import NUMBER

Values = np.ndarray | pd.Categorical

_BLANK = r"NA|\."
_TRUTH = "(?i:true|false)"
# A number that is spelled the same after reading, but for `.0` or the exponent in R's `1e+05`.
_PLAIN = r"-?(0|[1-9]\d{0,14})(\.\d*[1-9]|\.0+)?|-?[1-9](\.\d*[1-9])?e[+-]\d\d"
_CODE = r"[+-]?(0\d.*|\d{16,})"


@dataclass(frozen=True)
class Part:
    """One file's share of a column. `numbers` is None if only its text is true to the file."""

    raw: Raw
    numbers: Raw | None
    made_missing: int = 0


def read_part(raw: Raw, need: Need, table: Table, name: str) -> Part:
    try:
        raw = cells.standard(raw, "category" in need.roles)
    except InputError as error:
        raise InputError(f"{table.name}: column '{name}' {error}") from None
    raw, coded = cells.without_codes(raw, need.missing)
    if not cells.is_text(raw):
        if "number" in need.roles:
            _refuse_infinite(raw, table, name)
        return Part(raw, raw, coded)
    if not table.gives_plain_numbers:
        raw = plain_numbers(raw, need, table, name)
    raw, respelled = cells.without_codes(raw, need.missing)
    values = _level_numbers(raw.dictionary, need)
    if "number" in need.roles:
        _refuse_words(raw, ~np.isfinite(values) & ~matches(raw.dictionary, _BLANK), table, name)
    if not _loses_nothing(raw.dictionary, values, need):
        return Part(raw, None, coded + respelled)
    numbers, converted = cells.without_codes(_spread(values, raw), need.missing)
    return Part(raw, numbers, coded + respelled + converted)


def _level_numbers(levels: pa.Array, need: Need) -> Floats:
    if _are_truths(levels, need):
        return np.where(matches(levels, _BLANK), np.nan, matches(levels, "(?i:true)"))
    numerals = pc.if_else(matches(levels, NUMBER.pattern), levels, None)
    return numerals.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _are_truths(levels: pa.Array, need: Need) -> bool:
    keeps_spelling = "category" in need.roles and "number" not in need.roles
    return not keeps_spelling and bool(matches(levels, f"{_TRUTH}|{_BLANK}").all())


def _loses_nothing(levels: pa.Array, values: Floats, need: Need) -> bool:
    given = ~matches(levels, _BLANK)
    if not np.isfinite(values[given]).all():
        return False
    if "category" not in need.roles:
        return "number" in need.roles or not matches(levels, _CODE).any()
    distinct = len(np.unique(values[given])) == given.sum()
    return _are_truths(levels, need) or bool(distinct and matches(levels, _PLAIN)[given].all())


def _spread(values: Floats, column: pa.DictionaryArray) -> pa.Array:
    return pa.array(compact(values), from_pandas=True).take(column.indices)


def _refuse_words(column: pa.DictionaryArray, is_word: Bools, table: Table, name: str) -> None:
    if not is_word.any():
        return
    rows = pc.indices_nonzero(pa.array(is_word).take(column.indices)).to_numpy()
    if not len(rows):
        return
    words = listing((repr(word[:60]) for word in column.take(rows).unique().to_pylist()), 5)
    advice = "Correct it, or list it under `data.missing` if it means no answer."
    if len(rows) <= 2 and (rows[0] == 0 or rows[-1] == len(column) - 1):
        setting = table.key("skip_first" if rows[0] == 0 else "skip_last")
        advice += f" If that row is not data, {setting} leaves it out." * table.has_margins
    raise InputError(
        f"{table.name}: column '{name}' must hold numbers, but has {words} in {table.place(rows)}. {advice}"
    )


def _refuse_infinite(column: Raw, table: Table, name: str) -> None:
    if not pa.types.is_floating(column.type) or np.isfinite(pc.sum(column, min_count=0).as_py()):
        return
    if len(rows := pc.indices_nonzero(pc.is_inf(column)).to_numpy()):
        raise InputError(
            f"{table.name}: column '{name}' is infinite in {table.place(rows)}; correct it or leave it empty."
        )


def stacked(parts: Sequence[Part], need: Need) -> Values:
    """The parts end to end: numbers if every part allows it, and otherwise text."""
    numbers = [part.numbers for part in parts if part.numbers is not None]
    # With no number beside it, NA is a code.
    only_codes = "number" not in need.roles and all(each.null_count == len(each) for each in numbers)
    if len(numbers) == len(parts) and not (only_codes and any(_has_text(part) for part in parts)):
        arrays = [each.to_numpy(zero_copy_only=False) for each in numbers]
        return compact(arrays[0] if len(arrays) == 1 else np.concatenate(arrays))
    return categorical(pa.chunked_array([cells.as_text(part.raw) for part in parts]).combine_chunks())


def _has_text(part: Part) -> bool:
    return cells.is_text(part.raw) and len(part.raw.dictionary) > 0


def categorical(column: pa.DictionaryArray) -> pd.Categorical:
    levels = pd.Index(column.dictionary.to_pandas(), dtype="str")
    return pd.Categorical.from_codes(column.indices.fill_null(-1).to_numpy(), levels, validate=False)


def compact(values: np.ndarray) -> np.ndarray:
    """Whole numbers with none missing as integers, which factorize much faster than floats."""
    if values.dtype.kind != "f":
        return values.astype(np.int64) if values.dtype.kind == "u" else values
    # A glance at the start spares most columns the full pass.
    for part in (values[:1000], values):
        with np.errstate(invalid="ignore"):
            whole = part.astype(np.int64)
        if not np.array_equal(whole, part):
            return values
    return whole if max(whole.max(initial=0), -int(whole.min(initial=0))) < 2**53 else values


def remarks(name: str, values: Values, need: Need) -> list[str]:
    """What a user might not expect of a column that was kept as text."""
    if not isinstance(values, pd.Categorical):
        return []
    levels = pa.array(values.categories.to_numpy(object), pa.string())
    numerals = levels.filter(matches(levels, NUMBER.pattern) & ~matches(levels, r".*\d{16}.*"))
    numbers = pd.Series(numerals.cast(pa.float64()).to_numpy())
    notes = []
    if (twins := numbers[numbers.duplicated()]).size:
        alike = listing(sorted(map(repr, numerals.filter(pa.array(numbers == twins.min())).to_pylist())))
        notes.append(f"Column '{name}' spells one number in several ways, kept as distinct values: {alike}.")
    if "number" not in need.roles and (blanks := levels.filter(matches(levels, _BLANK)).to_pylist()):
        notes.append(
            f"Column '{name}' holds text, so {listing(map(repr, sorted(blanks)))} counts as a value; "
            "list it under `data.missing` if it means no answer."
        )
    if need.roles == {"either"} and len(numerals) > len(levels) / 2:
        notes.append(f"Column '{name}' holds codes or words among its numbers, so a model takes it as text.")
    return notes
