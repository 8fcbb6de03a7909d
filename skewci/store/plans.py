"""What each table covers: its plan, its domains, and the rows that it keeps at each step."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import TypeAdapter

from skewci.core.cells import InDomain
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Sample
from skewci.core.variance.imputations import variant
from skewci.linearize.scope import Scopes
from skewci.store import names
from skewci.store.tabular import write_csv, write_parquet

_TEXTS = pa.list_(pa.string())
_DOMAIN_COLUMNS = {
    "table": pa.string(),
    "domain": pa.string(),
    "columns": _TEXTS,
    "values": _TEXTS,
    "terms": _TEXTS,
    "references": _TEXTS,
    "rows": pa.int64(),
    "has_binary_outcome": pa.bool_(),
    "outcome_levels": _TEXTS,
}
_COUNT_COLUMNS = ("table", "variable", "rows", "positive_weight", "in_universe", "complete")


@cache
def _adapter() -> TypeAdapter[list[Plan]]:
    return TypeAdapter(list[Plan])


def save_plans(work: Path, plans: list[Plan]) -> None:
    (work / names.PLANS).write_bytes(_adapter().dump_json(plans))


def load_plans(work: Path) -> list[Plan]:
    return _adapter().validate_json((work / names.PLANS).read_bytes())


def save_domains(work: Path, sample: Sample, plans: list[Plan]) -> None:
    """The tables' domains, and their counts of rows."""
    rows = domain_rows(sample, plans)
    columns = {name: pa.array([row[name] for row in rows], kind) for name, kind in _DOMAIN_COLUMNS.items()}
    write_parquet(work / names.DOMAINS, columns)
    counts = zip(*(row for plan in plans for row in _row_counts(sample, plan)), strict=True)
    write_csv(work / names.ROW_COUNTS, dict(zip(_COUNT_COLUMNS, map(pa.array, counts), strict=True)))


def domain_rows(sample: Sample, plans: list[Plan]) -> list[dict[str, Any]]:
    """The rows of domains.parquet."""
    rows = []
    for plan in plans:
        of_outcome = _has_binary_outcome(sample, plan), list(plan.model.outcome_levels) if plan.model else []
        rows += [
            dict(zip(_DOMAIN_COLUMNS, (*row, *of_outcome), strict=True)) for row in _domains(sample, plan)
        ]
    return rows


def _has_binary_outcome(sample: Sample, plan: Plan) -> bool:
    """A Poisson model's rate ratios are then prevalence ratios."""
    if plan.model is None or plan.statistic.ratio != "rate_ratio" or plan.model.formula.offsets:
        return False
    outcome = plan.model.outcome(sample.data)
    return bool(np.isin(outcome[~np.isnan(outcome)], (0, 1)).all())


def _domains(sample: Sample, plan: Plan) -> list[tuple[object, ...]]:
    table, compared = plan.table.name, plan.comparisons
    references = plan.model.references if plan.model else []
    every = [name for partition in plan.partitions for name in partition.names]
    rows: list[tuple[object, ...]] = [
        (table, domain.name, domain.columns, domain.values, [], [] if domain.columns else references, n)
        for partition, scope in zip(plan.partitions, Scopes(sample, plan).of(None), strict=True)
        for domain, n in zip(partition.domains, scope.n.tolist(), strict=True)
    ]
    for domain in dict.fromkeys(each.domain for each in plan.measures if isinstance(each, InDomain)):
        universe = Scopes(sample, plan).of(None)[0]
        rows.append(
            (
                table,
                domain.name,
                domain.columns,
                domain.values,
                [],
                [],
                int(universe.indicator(*domain.pairs[0]).sum()),
            )
        )
    for at in np.flatnonzero(~compared.is_pair):
        terms = compared.domain[compared.start[at] : compared.start[at + 1]]
        rows.append((table, compared.name[at], [], [], [every[term] for term in terms], [], None))
    return rows


def _row_counts(sample: Sample, plan: Plan) -> list[tuple[object, ...]]:
    sample = variant(sample, 0, plan.table.weight)
    weighted, eligible = sample.weighted, Scopes(sample, plan).eligible
    universe = plan.universe(sample.data)
    in_universe = weighted if universe is None else weighted & universe
    rows: list[tuple[object, ...]] = []
    for variable in dict.fromkeys(map(plan.source_of, plan.measures)):
        known = plan.known_rows(sample.data, variable)
        kept = (weighted, in_universe, eligible if known is None else eligible & known)
        rows.append(
            (plan.table.name, variable, len(weighted), *(int(np.count_nonzero(each)) for each in kept))
        )
    return rows
