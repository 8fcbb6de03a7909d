"""A part's published numbers, one record per estimate or test."""

from skewci.report.estimates import Estimate, Significance
from skewci.report.footnotes import flag_notes, remarks
from skewci.report.model import Record, Remark
from skewci.report.observations import observation
from skewci.report.part import Part
from skewci.report.significance import difference_marks


def estimate_records(part: Part) -> list[Record]:
    marks = difference_marks(part)
    return [_record(part, each, marks.get(each.key, [])) for each in part.estimates]


def _names(part: Part) -> tuple[str, str, str]:
    """The table, the part and the statistic."""
    table = part.table
    return table.published_name, table.name if table.part_of else "", table.statistic


def _record(part: Part, estimate: Estimate, differences: list[str]) -> Record:
    naming, key, cells = part.naming, estimate.key, part.rounder.cells(estimate)
    status = estimate.verdict.status if estimate.verdict.findings else "published"
    return Record(
        *_names(part),
        kind=key.kind,
        keys=key.names,
        labels=(
            naming.variable(key.measure),
            naming.category(key.measure),
            naming.domain(key.domain),
            naming.domain(key.versus),
        ),
        cells=cells,
        status="no data" if estimate.has_no_data else status,
        notes=[*remarks(estimate, cells, part), *map(Remark, differences)],
        unit=naming.unit(estimate.kind),
        method=estimate.method,
        # Under Holm's method, a comparison's own level tells how small its p-value is.
        level=part.table.level if part.table.adjust and estimate.verdict.suppressed else estimate.level,
        side=part.table.side,
        observation=observation(part, estimate) if naming.is_for_databank else None,
    )


def significance_record(part: Part, test: Significance) -> Record:
    labels, cell = part.naming.labels, part.naming.style.p_value(test.p_value)
    variable, category = test.measure.variable, test.measure.category
    within = test.domain.name if test.domain.columns else ""
    return Record(
        *_names(part),
        kind=f"test of {test.test}",
        keys=(variable, category, test.by.name if test.by.is_joint else ";".join(test.by.columns), within),
        labels=(
            labels.column(variable),
            labels.value(variable, category),
            labels.columns(test.by.columns),
            labels.domain(test.domain) if within else "",
        ),
        cells={"p_value": cell},
        status=test.status,
        notes=flag_notes(test.flag, part.naming.words),
        method=test.method,
    )
