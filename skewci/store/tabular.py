"""Reads and writes the stages' columns as Parquet or CSV."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from skewci.core.kernels.arrays import Columns

_TYPES = {pa.float64(): float, pa.int64(): int, pa.bool_(): bool}


def _arrow(columns: dict[str, Any]) -> pa.Table:
    """NaN becomes an empty cell."""

    def array(values: Any) -> pa.Array:
        if not isinstance(values, np.ndarray):
            return values
        if values.dtype == object:
            return pa.array(values, pa.string())
        return pa.array(values, from_pandas=True)

    return pa.table({name: array(values) for name, values in columns.items()})


def coded(codes: np.ndarray, labels: tuple[str, ...]) -> pa.Array:
    """A text column that is stored as codes, however long it is."""
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), pa.array(labels, pa.string()))


def write_parquet(path: Path, columns: dict[str, Any]) -> None:
    table = _arrow(columns)
    text = [field.name for field in table.schema if not pa.types.is_primitive(field.type)]
    pq.write_table(table, path, use_dictionary=text, write_statistics=False)


def write_csv(path: Path, columns: Columns) -> None:
    """Numbers are written with the fewest digits that read back exactly."""
    pyarrow.csv.write_csv(_arrow(columns), path)


def read_parquet(path: Path, wanted: list[str] | None = None) -> Columns:
    with pq.ParquetFile(path, pre_buffer=False) as file:
        return {name: read_column(file, name).to_numpy() for name in wanted or file.schema_arrow.names}


def read_column(file: pq.ParquetFile, name: str) -> pa.ChunkedArray:
    """Threads cannot share one column, and handing it to them takes longer than reading a small one."""
    return file.read([name], use_threads=False).column(name)


def read_through_lists(path: Path) -> Columns:
    """As `read_parquet`. It is slower, but spares the import of pandas that `to_numpy` sets off."""
    with pq.ParquetFile(path) as file:
        table = file.read()
    return {
        field.name: np.array(own.to_pylist(), _TYPES.get(field.type, object))
        for field, own in zip(table.schema, table.columns, strict=True)
    }


def read_records(path: Path) -> list[dict[str, Any]]:
    with pq.ParquetFile(path) as file:
        return list(file.read().to_pylist())


def read_csv(path: Path, text: list[str]) -> Columns:
    """Those columns, as the text that was written."""
    table = pyarrow.csv.read_csv(
        path,
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            include_columns=text, column_types=dict.fromkeys(text, pa.string())
        ),
    )
    return {name: table.column(name).to_numpy() for name in text}
