"""Puts tests into words: the footnotes that mark significant differences, and the notes under a table."""

import math
from collections.abc import Iterator, Sequence

from skewci.core.cells import CellKey, Domain
from skewci.report.estimates import Significance
from skewci.report.naming import Naming
from skewci.report.part import Part


def difference_marks(part: Part) -> dict[CellKey, list[str]]:
    """For each estimate, a footnote per comparison whose interval leaves out 0, or for a ratio 1."""
    found: dict[CellKey, list[str]] = {}
    for each in part.estimates if part.table.comparisons == "marks" else []:
        measure, domain, versus, comparison = each.key
        differs = each.lower > comparison.is_ratio or each.upper < comparison.is_ratio
        if (
            differs
            and versus
            and isinstance(domain, Domain)
            and (text := _differs(part.naming, domain, versus))
        ):
            found.setdefault(CellKey(measure, domain), []).append(text)
    return found


def _differs(naming: Naming, domain: Domain, versus: Domain) -> str:
    """Empty for two cells of a crossing that differ in several columns, unless `contrasts` asks for it."""
    other = versus.only([column for column, value in versus.pairs if (column, value) not in domain.pairs])
    if len(other.columns) > 1 and naming.table.differences:
        return ""
    alpha = naming.style.brief(1 - naming.table.level)
    return naming.words("differs", group=naming.labels.group(other), alpha=alpha)


def notes_on_tests(parts: Sequence[Part], unplaced: Sequence[tuple[Part, Significance]]) -> Iterator[str]:
    """Says which tests the p-values are of, and gives those that have no cell."""
    words = parts[0].naming.words
    for test in (test for part in parts for test in part.tests):
        yield words("test_of_values" if test.method == "rao-scott" else f"test_{test.test}")
    if any(part.tests and part.table.methods[0] != "wald-t" for part in parts):
        yield words("test_may_differ")
    for part, test in unplaced:
        # Nobody asked whether all the cells of the grid are equal.
        if not any(set(entry) < set(test.by.columns) for entry in part.table.across):
            subject = _subject(part, test, len(parts) > 1)
            columns = part.naming.labels.columns(test.by.columns)
            if test.by.is_joint:
                columns = words.series([*map(part.naming.labels.column, test.by.columns)])
            if test.domain.columns:
                domain = part.naming.labels.domain(test.domain)
                columns = words("category_of", variable=columns, category=domain)
            yield words(
                f"result_{'terms' if test.by.is_term else test.test}",
                subject=subject,
                columns=columns,
                result=_result(part.naming, test),
            )
            yield from map(words.flag, test.flag)


def _subject(part: Part, test: Significance, has_company: bool) -> str:
    naming, own = part.naming, test.measure
    subject = naming.subject(own) if own in part.measures else naming.labels.column(own.variable)
    table, words = part.table, naming.words
    details = [] if naming.is_quantile else [words.in_sentence(naming.statistic)]
    if table.standardize:
        details.append(
            words.in_sentence(words("adjusted_for", column=naming.labels.column(table.standardize.by)))
        )
    said = table.label or ", ".join(details)
    return words("category_of", variable=subject, category=said) if has_company and said else subject


def _result(naming: Naming, test: Significance) -> str:
    if test.is_withheld or math.isnan(test.p_value):
        return naming.words("test_withheld" if test.is_withheld else "test_undefined")
    cell = naming.style.p_value(test.p_value)
    return f"p = {cell.text}" if cell.value else f"p < {cell.text[1:]}"
