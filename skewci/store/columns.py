"""The prepared data, read a column at a time, so that a stage loads only the microdata that it uses."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from skewci.core.data.codebook import Codebook
from skewci.core.data.dataset import Dataset
from skewci.core.kernels.threads import Memo
from skewci.store.tabular import read_column


class StoredDataset(Dataset):
    """The prepared data, left in its file until a column is asked for.

    `frame` has the rows but no columns; `column` reads each once.
    """

    def __init__(self, path: Path, codebook: Codebook, place: str) -> None:
        """`place` is the column, if there is one, of the rows' places in the user's files."""
        self._path, self._loaded = path, Memo()
        left_out = {place, *codebook.replicates} - set(codebook.columns)
        with pq.ParquetFile(path) as file:
            stored, rows = file.schema_arrow.names, file.metadata.num_rows
        self._names = [name for name in stored if name not in left_out]
        index = pd.Index(self._read(place).to_numpy()) if place in stored else pd.RangeIndex(rows)
        super().__init__(pd.DataFrame(index=index), codebook.orders, codebook.patterns)
        self.imputed, self.derivations = codebook.imputed, codebook.derivations

    @property
    def names(self) -> list[str]:
        return self._names

    def column(self, name: str) -> pd.Series:
        return (
            self._loaded.get(name, lambda: self._read(name)) if name in self._names else super().column(name)
        )

    def _read(self, name: str) -> pd.Series:
        with pq.ParquetFile(self._path, pre_buffer=False) as file:
            return read_column(file, name).to_pandas().rename(name)
