"""Makes the columns that the files do not hold, and leaves out the rows that `keep` rejects."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from skewci.core.data.dataset import Dataset
from skewci.core.data.doubts import spelling_notes
from skewci.core.data.evaluate import evaluate
from skewci.core.errors import Faults, InputError, row_count, rows_numbered
from skewci.ingest import derive, join
from skewci.ingest import tidy as cells
from skewci.ingest.aggregate import aggregated
from skewci.ingest.columns import categorical, compact
from skewci.ingest.needs import KEEP, Requirements
from skewci.ingest.sources import Address
from skewci.ingest.stack import StackedColumn


def as_frame(columns: Mapping[str, StackedColumn], rows: pd.Index) -> pd.DataFrame:
    return pd.DataFrame({name: column.values for name, column in columns.items()}, index=rows, copy=False)


class Made:
    """Every required column that can be made. One whose input is at fault is passed over in silence.

    `rows` holds each row's place in the stacked files, and `doubts` what to tell the user, by setting.
    """

    def __init__(self, required: Requirements, faults: Faults) -> None:
        self._required, self._faults = required, faults
        data, main = required.data, required.sources.stacks[0]
        read = required.sources.read(faults)
        self.rows: pd.Index = pd.RangeIndex(sum(reader.rows for reader in main.readers))
        self.doubts: dict[str, list[str]] = {}
        self.columns = {name: read[at] for name, at in required.addresses.items() if at in read}
        if data.source:
            self.columns[data.source] = StackedColumn(
                pd.Categorical.from_codes(main.file_of_rows(), main.names)
            )
        self._aggregate(read)
        # Frees the columns that `keep` is about to replace.
        del read
        if data.keep is not None:
            with faults.gather(KEEP):
                self._keep(data.keep)
        with rows_numbered(self.rows):
            # As they were before `derive` replaced any.
            self.from_files = dict(self.columns)
            self._derive(data.derive, self.columns)
            self.imputed = self._derive_imputed()
            self._check_numbers()

    def _aggregate(self, read: Mapping[Address, StackedColumn]) -> None:
        links = self._required.sources.links
        for name, wanted in self._required.aggregates.items():
            if wanted.aggregate and wanted.stack in links and read.keys() >= set(wanted.inputs.values()):
                link, inputs = links[wanted.stack], {each: read[at] for each, at in wanted.inputs.items()}
                with self._faults.gather(wanted.setting):
                    joined = Dataset(as_frame(inputs, pd.RangeIndex(len(link.theirs))))
                    column, doubts = aggregated(wanted.aggregate, joined, link)
                    self.doubts[wanted.setting] = doubts
                    for each, at in wanted.inputs.items():
                        if "category" in self._required.sources.needs[at].roles:
                            doubts += spelling_notes(joined, each, self._required.named_values(each))
                    self.columns[name] = _without_codes(column, wanted.missing)

    def _keep(self, condition: str) -> None:
        """Derives only what the condition reads, so that a row it rejects cannot fault any other column."""
        if imputed := set(self._required.derived_for_keep()) & set(self._required.imputed()):
            raise InputError(
                f"it reads '{min(imputed)}', which differs between imputations; use a table's `where`."
            )
        columns = dict(self.columns)
        self._derive(self._required.derived_for_keep(), columns)
        if (inputs := self._inputs(KEEP, columns)) is None:
            return
        result = evaluate(condition, Dataset(as_frame(inputs, self.rows)))
        truth = Dataset(result.values.to_frame(condition)).raw_numbers(condition)
        kept, doubts = np.flatnonzero(np.abs(truth) > 0), list(derive.absent_values(result.absent))
        if not len(kept):
            raise InputError(" ".join([*doubts, f"`{condition}` is true in no row; correct it."]))
        if unknown := int(np.isnan(truth).sum()):
            doubts.append(f"it is missing in {row_count(unknown)}, which it leaves out.")
        self.doubts[KEEP] = [*doubts, *_leaving_the_design(len(kept), len(truth))]
        if len(kept) < len(truth):
            del columns, inputs
            self.rows = pd.Index(kept)
            for name, column in self.columns.items():
                self.columns[name] = replace(column, values=join.taken(column.values, kept))

    def _derive_imputed(self) -> dict[str, list[str]]:
        """Adds the later imputations of the columns that depend on one, and gives each column's names."""
        rules: Mapping[str, derive.Rule] = self._required.data.derive
        imputed = {name: [name] for name in self._required.imputed()}
        counts = [len(rule.columns) for rule in rules.values() if isinstance(rule, derive.Imputed)]
        for imputation in range(1, max(counts, default=1)):
            columns = dict(self.from_files)
            self._derive(rules, columns, imputation)
            for name in columns.keys() & imputed.keys():
                imputed[name].append(f"{name} (imputation {imputation + 1})")
                self.columns[imputed[name][-1]] = columns[name]
        return imputed

    def _derive(self, names: Iterable[str], columns: dict[str, StackedColumn], imputation: int = 0) -> None:
        required = self._required
        for name in names:
            setting = required.setting_of(name)
            inputs = self._inputs(setting, columns)
            columns.pop(name, None)
            if inputs is None:
                continue
            with self._faults.gather(setting):
                rule: derive.Rule = required.data.derive[name]
                if isinstance(rule, derive.Imputed):
                    column = replace(inputs[rule.columns[imputation]], label=None)
                    columns[name] = _without_codes(column, required.derived_codes.get(name, []))
                    continue
                column, doubts = derive.derived(rule, Dataset(as_frame(inputs, self.rows)))
                # A column that `keep` reads is derived twice. The doubts that count are about all rows.
                self.doubts.setdefault(setting, doubts)
                if replaced := inputs.get(name):
                    lost = replaced.made_missing + column.made_missing
                    column = replace(column, label=replaced.label, made_missing=lost)
                columns[name] = _without_codes(column, required.derived_codes.get(name, []))

    def _inputs(self, setting: str, columns: Mapping[str, StackedColumn]) -> dict[str, StackedColumn] | None:
        names = self._required.inputs.get(setting)
        if names is None or not columns.keys() >= set(names):
            return None
        return {name: columns[name] for name in names}

    def _check_numbers(self) -> None:
        for name, roles in self._required.roles.items():
            if "number" in roles and name in self.columns:
                with self._faults.gather(self._required.setting_of(name)):
                    Dataset(as_frame({name: self.columns[name]}, self.rows)).numbers(name)


def _leaving_the_design(kept: int, rows: int) -> list[str]:
    if kept == rows:
        return []
    return [
        f"it takes {rows - kept:,} of {rows:,} rows out of the design, as if they had never been sampled. "
        "That suits rows outside the survey, such as another year's. For a part of the population, such as "
        "adults, use a table's `where`, or standard errors can be wrong."
    ]


def _without_codes(column: StackedColumn, codes: Sequence[str]) -> StackedColumn:
    if not codes:
        return column
    raw = cells.standard(pa.array(column.values, from_pandas=True), is_code=True)
    kept = cells.without_codes(raw, codes)
    values = categorical(kept) if cells.is_text(kept) else compact(np.asarray(kept))
    return replace(column, values=values, made_missing=column.made_missing + kept.null_count - raw.null_count)
