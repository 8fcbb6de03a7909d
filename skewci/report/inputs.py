"""Reads what the earlier stages left for the report."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skewci.core import flags
from skewci.core.cells import ALL, Domain
from skewci.core.errors import InputError
from skewci.core.kernels.arrays import Columns, select
from skewci.core.kernels.distribution import Distributions
from skewci.core.records.estimates import Moments
from skewci.store import names
from skewci.store.cells import load_cells, load_rows
from skewci.store.tabular import read_parquet, read_records, read_through_lists


class Domains(NamedTuple):
    """A table's domains, each with its records in the universe, whatever they lack.

    `references` has the reference level of each of a model's predictors, or "" if it is a number.
    """

    rows: dict[Domain, int | None]
    references: list[str]
    has_binary_outcome: bool = False
    outcome_levels: Sequence[str] = ()

    def without_sizes(self) -> "Domains":
        """For a release in which a domain's size may be confidential."""
        return self._replace(rows=dict.fromkeys(self.rows))


def load_published(work: Path) -> Columns:
    return published_rows(load_rows(work / names.ESTIMATES_TYPED, read_through_lists))


def published_rows(estimates: Columns) -> Columns:
    """Per estimate, the row of the first listed method that covers it, or of the first if none does."""
    ids = estimates["id"]
    order = np.lexsort((flags.has(estimates["flag"], flags.NOT_FOR_COMPARISONS), ids))
    return select(estimates, order[np.unique(ids[order], return_index=True)[1]])


def load_moments(work: Path, table: str) -> tuple[Moments, Distributions]:
    distributions = Distributions.from_columns(read_parquet(work / names.DISTRIBUTIONS))
    return load_cells(work / names.MOMENTS, Moments)[table], distributions


def load_domains(work: Path) -> dict[str, Domains]:
    return as_domains(read_records(work / names.DOMAINS))


def as_domains(rows: list[dict[str, Any]]) -> dict[str, Domains]:
    """By table, from the rows of domains.parquet. Those with `terms` are contrasts."""
    found: dict[str, Domains] = {}
    for row in (each for each in rows if not each["terms"]):
        own = found.setdefault(
            row["table"], Domains({}, [], bool(row.get("has_binary_outcome")), row.get("outcome_levels", ()))
        )
        domain = Domain(tuple(row["columns"]), tuple(row["values"]))
        own.rows[domain] = row.get("rows")
        if domain == ALL:
            own.references.extend(row["references"])
    return found


def has_collapsed_strata(work: Path) -> bool:
    with (work / names.STRATA).open(encoding="utf-8", newline="") as file:
        groups = [row["group"] for row in csv.DictReader(file) if row["group"]]
    return len(set(groups)) < len(groups)


def read_users(path: Path, key: str) -> str:
    """The file that `report.KEY` names."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"report.{key}: cannot read {path} ({error.strerror}); check the path.") from None
    except UnicodeError:
        raise InputError(f"report.{key}: {path} is not UTF-8 text; save it as UTF-8.") from None
