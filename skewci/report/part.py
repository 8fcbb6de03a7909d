"""One request's share of a published table: its estimates, and how they are named and rounded."""

from collections.abc import Sequence
from functools import cached_property

from skewci.core.cells import Curve, Measure
from skewci.report.estimates import Estimate, Significance
from skewci.report.naming import Naming
from skewci.report.rounding import Rounder


class Part:
    def __init__(self, naming: Naming, estimates: list[Estimate], tests: Sequence[Significance] = ()) -> None:
        self.naming, self.table, self.tests = naming, naming.table, tests
        # A curve's points are for the figure alone.
        self.curves = [each for each in estimates if isinstance(each.key.measure, Curve)]
        self.estimates = [each for each in estimates if not isinstance(each.key.measure, Curve)]
        self.rounder = Rounder(naming, self.estimates)

    @cached_property
    def measures(self) -> list[Measure]:
        return list(dict.fromkeys(each.key.measure for each in self.estimates))

    @cached_property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(each.variable for each in self.measures))
