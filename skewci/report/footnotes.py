"""A table's footnotes."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count, product
from string import ascii_lowercase

from skewci.core.cells import Kind
from skewci.core.config.reliability import BRACKETS
from skewci.core.flags import OWN_GROUP, Flag
from skewci.report.estimates import Estimate
from skewci.report.model import Cell, Footnote, Grid, Remark
from skewci.report.naming import Naming
from skewci.report.part import Part
from skewci.report.reliability.verdicts import Finding
from skewci.report.rounding import is_at_limit
from skewci.report.words import Words


def remarks(estimate: Estimate, cells: dict[str, Cell], part: Part) -> list[Remark]:
    """The footnotes that one estimate needs: from the reliability rules, its flags, level and cells."""
    words, verdict = part.naming.words, estimate.verdict
    ruled = [
        Remark(
            words.footnote(each.note) if each.note else words(_wording(each)),
            each.mark or "",
            is_raised=not verdict.suppressed and each.mark not in BRACKETS,
        )
        for each in verdict.findings
        if each.mark or not verdict.suppressed
    ]
    if verdict.suppressed or estimate.has_no_data:
        return ruled if verdict.suppressed else []
    of_numbers = map(Remark, _on_numbers(estimate, cells, part))
    return list(dict.fromkeys([*ruled, *flag_notes(estimate.flag, words), *of_numbers]))


def _wording(finding: Finding) -> str:
    return (
        "inherited" if finding.inherited else "suppressed" if finding.action == "suppress" else finding.action
    )


def _on_numbers(estimate: Estimate, cells: dict[str, Cell], part: Part) -> list[str]:
    naming, words, found = part.naming, part.naming.words, list[str]()
    if not math.isclose(estimate.level, naming.table.level) and (
        not naming.table.adjust or estimate.kind is Kind.ESTIMATE
    ):
        level, joint = naming.percent(estimate.level, 3), naming.percent(naming.table.level)
        found.append(words("bonferroni", level=level, joint=joint))
    if estimate.is_cut and cells.keys() & {"lower", "upper"}:
        found.append(words("cut"))
    if estimate.why_long and cells.keys() & {"lower", "upper"}:
        found.append(words(estimate.why_long))
    if any(is_at_limit(cell) for field, cell in cells.items() if field != "p_value"):
        found.append(words("at_limit"))
    if part.rounder.passes_for_zero(estimate):
        found.append(words("rounds_to_zero"))
    return found


def flag_notes(own: Sequence[Flag], words: Words) -> list[Remark]:
    """That a group is not standardized holds for whole rows or columns, so the table's notes say it."""
    return [Remark(words.flag(each), is_raised=each != OWN_GROUP) for each in own]


class Marks:
    """Gives each distinct footnote a letter, in order of first use, unless it has a mark of its own."""

    def __init__(self, taken: Container[str] = ()) -> None:
        every = ("".join(each) for size in count(1) for each in product(ascii_lowercase, repeat=size))
        self._unused = (each for each in every if each not in taken)
        self._marks: dict[Remark, str] = {}

    def of(self, remarks: Sequence[Remark]) -> str:
        """What is raised beside the estimate."""
        for each in remarks:
            if each not in self._marks and (each.mark or each.is_raised):
                self._marks[each] = each.mark or next(self._unused)
        return ",".join(sorted(self._marks[each] for each in remarks if each.is_raised))

    def footnotes(
        self, cells: Iterable[Cell], naming: Naming, only: Container[Remark] | None = None
    ) -> list[Footnote]:
        """The symbols that the cells use, then the letters."""
        used = {cell.symbol for cell in cells if not (cell.inner_mark and cell.symbol == "suppressed")}
        wording = {"no_data": "no_data_note"}
        return [
            *(
                Footnote(each.text, naming.words(wording.get(key, key)))
                for key, each in naming.style.symbols.items()
                if key in used
            ),
            *(
                Footnote(mark, each.text)
                for each, mark in self._marks.items()
                if only is None or each in only
            ),
        ]


def cells_in(grids: Iterable[Grid]) -> Iterator[Cell]:
    return (cell for grid in grids for line in grid.lines for cell in line.cells)
