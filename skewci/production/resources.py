"""What a job asks of a cluster, from the size of what it reads. docs/cluster.md states the rule."""

from collections.abc import Iterable
from math import ceil

from skewci.production.workspace import Input

_PACKED = (".gz", ".bz2", ".xz", ".zst", ".zip", ".parquet", ".pq", ".xlsx", ".zsav")
_UNPACKING = 5
_TWO_THREADS_FROM_MB = 50


def data_mb(inputs: Iterable[Input]) -> float:
    """The user's files, with compressed ones at a guess of their full size."""
    return (
        sum(
            each.checksum.bytes * (_UNPACKING if each.path.suffix.lower() in _PACKED else 1)
            for each in inputs
        )
        / 1e6
    )


def threads(user_mb: float) -> int:
    """With small files a second core does more for another period's job."""
    return 2 if user_mb >= _TWO_THREADS_FROM_MB else 1


def memory_mb(stage: str, read_mb: float, attempt: int) -> int:
    """A page's layout takes hundreds of times its HTML; other stages hold a few copies of their input."""
    per_mb = {"pdf": 600, "report": 40}.get(stage, 6)
    return ceil(1500 + per_mb * read_mb) * attempt


def minutes(stage: str, read_mb: float, attempt: int) -> int:
    per_mb = {"pdf": 2.0, "report": 0.2}.get(stage, 0.02)
    return ceil(15 + per_mb * read_mb) * attempt
