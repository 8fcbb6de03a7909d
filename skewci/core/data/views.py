"""Other arrangements of a dataset, which copy a column only when it is read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from skewci.core.data.dataset import Dataset
from skewci.core.data.factor import Factor
from skewci.core.kernels.arrays import Floats, Ints


class _View(Dataset):
    def __init__(self, base: Dataset, index: pd.Index, added: Sequence[str] = ()) -> None:
        super().__init__(pd.DataFrame(index=index), base.orders, base.patterns)
        self.derivations = base.derivations
        self._base, self._names = base, list(dict.fromkeys([*base.names, *added]))

    @property
    def names(self) -> list[str]:
        return self._names


class SelectedRows(_View):
    """Some of the rows, in the order given. A column keeps every level that it has in the base."""

    def __init__(self, base: Dataset, rows: Ints) -> None:
        super().__init__(base, base.frame.index[rows])
        self._rows = rows

    def column(self, name: str) -> pd.Series:
        return self._base.column(name).take(self._rows)

    def factor(self, name: str) -> Factor:
        if name not in self._factors:
            whole = self._base.factor(name)
            self._factors[name] = Factor(whole.codes[self._rows], whole.levels)
        return self._factors[name]


class Renamed(_View):
    """The same rows, with each of `sources` read under the name that is its key."""

    def __init__(self, base: Dataset, sources: Mapping[str, str]) -> None:
        super().__init__(base, base.frame.index, list(sources))
        self._sources = sources

    def column(self, name: str) -> pd.Series:
        return self._base.column(self._sources.get(name, name))

    # The other columns are converted once, for all the views of the base.
    def factor(self, name: str) -> Factor:
        return super().factor(name) if name in self._sources else self._base.factor(name)

    def numbers(self, name: str) -> Floats:
        return self._base.numbers(self._sources.get(name, name))

    def is_complete(self, name: str) -> bool:
        return self._base.is_complete(self._sources.get(name, name))


class WithColumns(Renamed):
    """The same rows, with further columns."""

    def __init__(self, base: Dataset, columns: Mapping[str, Any]) -> None:
        super().__init__(base, {name: name for name in columns})
        self._columns = columns

    def column(self, name: str) -> pd.Series:
        return pd.Series(self._columns[name]) if name in self._columns else self._base.column(name)


class Stacked(_View):
    """Datasets with the same columns, end to end."""

    def __init__(self, parts: Sequence[Dataset]) -> None:
        super().__init__(parts[0], pd.Index(np.concatenate([part.frame.index for part in parts])))
        self._parts = parts

    def column(self, name: str) -> pd.Series:
        return pd.concat([part.column(name) for part in self._parts])
