"""The protect rule: which estimates are withheld for confidentiality, and the audit of the rest."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from skewci.core.cells import CellKey, Domain
from skewci.core.config.run import Config
from skewci.core.errors import InputError, listing, placed, rows_numbered
from skewci.core.records.plan import Plan
from skewci.protect import protect
from skewci.protect.cells import refuse_too_many
from skewci.store import names
from skewci.store.data import load_data
from skewci.store.plans import load_plans
from skewci.store.survey import load_sample
from skewci.store.tabular import write_csv

_NAMES = ("table", "variable", "category", "domain")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def run(config: Config, work: Path) -> None:
    rules, sample, plans = config.confidentiality, load_sample(config, work), load_plans(work)
    assert rules is not None
    refuse_too_many(plans)
    keys = {number: (table, key) for number, table, key in _estimates(plans)}
    ids: dict[tuple[str, ...], int] = {
        (table, *key.names[:3]): number for number, (table, key) in keys.items()
    }
    with placed("confidentiality.pattern"):
        pattern = _read_pattern(rules.pattern, ids) if rules.pattern else None
    with rows_numbered(load_data(work).frame.index):
        found = protect(sample, plans, rules, pattern)
    rows = [keys[number] for number in found["id"].tolist()]
    named = np.array([(table, *key.names[:3]) for table, key in rows], dtype=object).T
    domains = [dict(key.domain.pairs) for _, key in rows if isinstance(key.domain, Domain)]
    columns = dict.fromkeys(column for each in domains for column in each)
    codes = {
        f"by:{name}": np.array([each.get(name, "") for each in domains], dtype=object) for name in columns
    }
    write_csv(
        work / names.CONFIDENTIALITY,
        {"id": found["id"], **dict(zip(_NAMES, named, strict=True)), **found, **codes},
    )


def _estimates(plans: Sequence[Plan]) -> Iterator[tuple[int, str, CellKey]]:
    """Each domain's own, with its id and its table. A comparison is withheld with its sides."""
    for plan in plans:
        domains = [domain for partition in plan.partitions for domain in partition.domains]
        for number, measure in enumerate(plan.measures):
            for at, domain in enumerate(domains, plan.first_id + number * plan.cells_per_measure):
                yield at, plan.table.name, CellKey(measure, domain)


def _read_pattern(path: Path, ids: dict[tuple[str, ...], int]) -> set[int]:
    """The estimates that the file lists. If it has the column `withheld`, only those that are true there."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            first = file.readline()
            delimiter = max(",;\t", key=first.count)
            header = [each.strip().lower() for each in next(csv.reader([first], delimiter=delimiter), [])]
            reader = csv.DictReader(file, header, restval="", delimiter=delimiter)
            rows = [(reader.line_num + 1, row) for row in reader]
    except (UnicodeError, csv.Error):
        raise InputError(f"{path.name} is not a CSV file in UTF-8; save it as one.") from None
    if absent := [name for name in _NAMES if name not in header]:
        raise InputError(f"{path.name} lacks the columns {listing(absent)}, as in audit/confidentiality.csv.")
    found = set()
    for line, row in rows:
        key, truth = tuple(row[name] for name in _NAMES), row.get("withheld", "true").strip().lower()
        if not "".join(key).strip():
            continue
        if key not in ids:
            said = ", ".join(f"{name} '{row[name]}'" for name in _NAMES)
            raise InputError(f"line {line} of {path.name} names no estimate: {said}.")
        if truth not in _TRUTHS:
            raise InputError(
                f"in line {line} of {path.name}, `withheld` must be true or false, not '{truth}'."
            )
        if _TRUTHS[truth]:
            found.add(ids[key])
    return found
