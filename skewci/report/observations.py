"""An estimate as a databank holds it: with a code for each dimension, whatever its table prints."""

from skewci.core.cells import Domain
from skewci.report.estimates import Estimate
from skewci.report.model import Code, Observation
from skewci.report.part import Part

_FIELDS = ("estimate", "se", "lower", "upper")


def observation(part: Part, estimate: Estimate) -> Observation | None:
    """None for a comparison, which belongs to no one combination of codes."""
    naming, table, (measure, domain, _, _) = part.naming, part.table, estimate.key
    if estimate.key.kind.compares or not isinstance(domain, Domain):
        return None
    words, labels, values = naming.words, naming.labels, dict(domain.pairs)
    own = {
        "INDICATOR": Code(words("indicator"), measure.variable or table.statistic, naming.variable(measure))
    }
    if table.part_of:
        name = table.name.removeprefix(f"{table.part_of}/")
        own["PART"] = Code(words("part"), name, table.label or table.column or naming.statistic)
    if measure.category:
        own["CATEGORY"] = Code(words("category"), measure.category, naming.category(measure))
    by = {
        column: Code(labels.column(column), values[column], labels.value(column, values[column]))
        if column in values
        else Code(labels.column(column), None, words("total"))
        for entry in table.by
        for column in entry
    }
    # An odds ratio is published in the place of its coefficient, and has no standard error.
    ratio = "" if part.rounder.lead(estimate.kind) == "estimate" else naming.ratio
    fields = (ratio, "", f"{ratio}_lower", f"{ratio}_upper") if ratio else _FIELDS
    numbers = (part.rounder.cell(estimate, each).value if each else None for each in fields)
    return Observation(
        by,
        own,
        {
            name: each
            for name, each in zip(_FIELDS, numbers, strict=True)
            if each is not None and each.is_finite()
        },
        -naming.factor.adjusted() if table.scale else 0,
    )
