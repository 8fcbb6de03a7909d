"""Reads regular delimited text at full speed, and gives up on anything irregular."""

import mmap
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from skewci.spelling import MISSING_NUMBERS

_TEXT = pa.dictionary(pa.int32(), pa.string())
_LINE_END = re.compile(rb"\r\n?|\n")
_TAIL_BYTES = 1 << 20
_BLOCK = 1 << 22


@dataclass(frozen=True)
class Span:
    """The bytes of a file that hold its data rows, and the last of those rows."""

    path: Path
    start: int
    end: int
    last_line: str


def data_span(path: Path, first_line: int, delimiter: str, skip_last: int) -> Span | None:
    """From `first_line` to the end, less empty rows and `skip_last` others there."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        start = 0
        for _ in range(first_line - 1):
            start = ending.end() if (ending := _LINE_END.search(content, start)) else len(content)
        end = len(content)
        tail = content[max(start, end - _TAIL_BYTES) :].splitlines(keepends=True)
    for line in reversed(tail[1:]):
        if line.count(b'"') % 2:
            return None
        if line.strip(b' \t\r\n\x1a"' + delimiter.encode()):
            if not skip_last:
                return Span(path, start, end, line.decode(errors="replace"))
            skip_last -= 1
        end -= len(line)
    return None


def read_bulk(
    span: Span, width: int, delimiter: str, decimal: str, numbers: Collection[int], texts: Collection[int]
) -> dict[int, pa.ChunkedArray] | None:
    """The columns at those places, or None if a row is irregular or one of `numbers` holds anything else."""
    types = {str(at): pa.float64() for at in numbers} | {str(at): _TEXT for at in texts}
    with pa.memory_map(str(span.path)) as file:
        content = file.read_buffer()[span.start : span.end]
        try:
            table = csv.read_csv(
                pa.BufferReader(content),
                csv.ReadOptions(column_names=[str(at) for at in range(width)], block_size=_BLOCK),
                csv.ParseOptions(delimiter=delimiter),
                csv.ConvertOptions(
                    column_types=types,
                    include_columns=list(types),
                    null_values=MISSING_NUMBERS,
                    decimal_point=decimal,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if not _one_row_per_line(span, content, table.num_rows):
            return None
    columns = {int(name): table.column(name) for name in types}
    # The parser takes the words `nan` and `inf` for numbers.
    if not all(np.isfinite(pc.sum(columns[at], min_count=0).as_py()) for at in numbers):
        return None
    columns |= {at: columns[at].combine_chunks() for at in texts}
    regular = not _has_empty_row(columns.values()) and not any(_has_late_quote(columns[at]) for at in texts)
    return columns if regular else None


def _one_row_per_line(span: Span, content: pa.Buffer, rows: int) -> bool:
    """False if a quoted value may have run over a line's end. Without quotes none can."""
    with span.path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        if mapped.find(b'"', span.start, span.end) < 0:
            return True
    octets = np.frombuffer(content, np.uint8)[:-1]
    blocks = range(0, len(octets), 1 << 18)
    return rows == 1 + sum(np.count_nonzero(octets[at : at + (1 << 18)] == ord("\n")) for at in blocks)


def _has_empty_row(columns: Collection[pa.ChunkedArray]) -> bool:
    """True if some row is empty in all these columns; only the others can tell whether it is data."""
    empty = None
    for column in sorted(columns, key=lambda each: pa.types.is_dictionary(each.type)):
        if pa.types.is_dictionary(column.type):
            blank = pc.equal(pc.utf8_trim_whitespace(column.dictionary), "").take(column.indices)
        else:
            blank = column.is_null()
        empty = blank if empty is None else pc.and_(empty, blank)
        if not pc.any(empty).as_py():
            return False
    return True


def _has_late_quote(column: pa.DictionaryArray) -> bool:
    """The fast parser keeps the quotes of a value that starts with a space."""
    return bool(pc.any(pc.match_substring_regex(column.dictionary, '^ +"')).as_py())
