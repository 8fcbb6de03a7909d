"""Names and numbers a table's cells, and gives each its estimate."""

from dataclasses import replace
from typing import Any

import numpy as np

from skewci.core import flags
from skewci.core.cells import Contrast, MarginComparison, in_its_domain
from skewci.core.errors import listing
from skewci.core.kernels.arrays import Bools, Ints, Objects, repeated
from skewci.core.records.estimates import Estimates
from skewci.core.records.plan import Comparisons, Plan
from skewci.core.records.survey import Sample
from skewci.core.statistics.estimator import Form, Influence
from skewci.core.statistics.statistic import Scale
from skewci.linearize import contrasts, ratios
from skewci.linearize.contrasts import steady_inputs_of
from skewci.linearize.measures import Measured

# What holds for a domain's standard error holds for that of its comparisons.
_INHERITED = (flags.HEAPED, flags.LINEARIZED_REPLICATES)


class MeasureCells:
    """One measure's cells. Their ids run through its partitions and then its comparisons, draw by draw."""

    def __init__(self, sample: Sample, plan: Plan, number: int) -> None:
        self._plan, self._number, self._strata = plan, number, sample.settings.strata_columns
        self._measure, self._within = in_its_domain(plan.measures[number])
        self._draws = sample.draws.samples if sample.draws else 1
        self._ids_per_measure = self._draws * plan.cells_per_measure
        self._first_id = plan.first_id + number * self._ids_per_measure
        # A variable's measures share the distributions that are stored with the first of them.
        earlier = number - [each.variable for each in plan.measures].index(self._measure.variable)
        self._ids_since_first, self.is_first_of_variable = earlier * self._ids_per_measure, not earlier
        self._sizes: Ints | None = None

    def of_domains(self, partition: int, measured: Measured) -> Estimates:
        influence, statistic = measured.influence, self._plan.statistic
        domains, count = self._plan.partitions[partition].domains, influence.scope.cells
        before = self._draws * sum(map(len, self._plan.partitions[:partition]))
        domains = repeated(self._within, 1) if self._within.columns else domains
        shared = self._shared(before, np.arange(count), len(domains), influence.scope.n, influence.flag)
        if influence.distributions:
            shared["distribution"] = (shared["id"] - self._ids_since_first).astype(float)
        (floor, ceiling), (least, greatest) = statistic.range, measured.limits
        if statistic.range_follows_data:
            floor, ceiling = max(floor, least), min(ceiling, greatest)
        known: dict[str, Any] = {
            "on_log_scale": np.full(count, statistic.scale is Scale.LOG),
            "whole_strata": self._counts_whole_strata(partition, influence),
            **influence.known,
        }
        shared |= self._of_compared_margins(shared["id"])
        return Estimates(
            **shared | known,
            domain=np.tile(domains, self._draws),
            versus=repeated(None, count),
            kind=repeated(self._measure.kind.value, count),
            form=repeated(measured.estimator.form(statistic.form).value, count),
            estimate=np.exp(influence.estimate, out=influence.estimate.copy(), where=known["on_log_scale"]),
            magnitude=influence.magnitude,
            floor=np.full(count, float(floor)),
            ceiling=np.full(count, float(ceiling)),
            least=np.full(count, float(max(floor, least))),
            greatest=np.full(count, float(min(ceiling, greatest))),
        )

    def _counts_whole_strata(self, partition: int, influence: Influence) -> Bools:
        """Only the columns can tell: that a stratum's sampled rows are all alike may be chance."""
        plan, strata = self._plan, self._strata
        columns = {self._measure.variable, *plan.partitions[partition].columns} - {""}
        is_count = plan.statistic.is_total and plan.statistic.by_category
        return (influence.estimate > 0) & (is_count and not plan.table.where and columns <= set(strata))

    def _of_compared_margins(self, ids: Ints) -> dict[str, Any]:
        """A comparison of a model's margins is a measure of its own, whose sides are earlier measures."""
        own, found = self._measure, dict[str, Any]()
        if not isinstance(own, MarginComparison):
            return found
        every = enumerate(map(in_its_domain, self._plan.measures))
        measures = {measure: at for at, (measure, domain) in every if domain == self._within}
        if self._plan.table.adjust:
            found["simultaneous"] = np.full(
                len(ids), sum(isinstance(each, MarginComparison) for each in measures)
            )
        for side, margin in zip(("first", "second"), () if own.name else own.margins, strict=False):
            # A test linearizes some measures without the others.
            if margin in measures:
                found[side] = ids - (self._number - measures[margin]) * self._ids_per_measure
        return found | {"disjoint": np.zeros(len(ids), dtype=bool)}

    def of_comparisons(
        self, run: slice, batch: Comparisons, linearized: Comparisons, domains: Estimates, n: Ints
    ) -> Estimates:
        """`batch` is that run of the comparisons of `domains`, and `linearized` combines their values."""
        estimate, is_pair = contrasts.combine(batch, domains.estimate), batch.is_pair
        flag, place = flags.none(len(batch)), np.arange(run.start, run.stop)
        flags.add(flag, np.isnan(estimate), flags.NO_DATA_TO_COMPARE)
        for caution in _INHERITED:
            has_it = flags.has(domains.flag, caution)[batch.domain]
            flags.add(flag, (contrasts.over_terms(batch, has_it) > 0) & ~np.isnan(estimate), caution)
        floor, ceiling = contrasts.span(batch, domains.floor, domains.ceiling)
        least, greatest = contrasts.span(batch, domains.least, domains.greatest)
        sides = [batch.domain[at] for at in (batch.start[:-1], batch.start[1:] - 1)]
        domain = domains.domain[sides[0]]
        for at in np.flatnonzero(~is_pair):
            parts = domains.domain[batch.domain[batch.start[at] : batch.start[at + 1]]]
            domain[at] = Contrast(batch.name[at], tuple(parts))
        differences = Estimates(
            **self._shared(len(domains), place, len(self._plan.comparisons), n, flag),
            kind=np.where(is_pair, "difference", "contrast").astype(object),
            form=repeated(Form.GENERAL.value, len(batch)),
            domain=domain,
            versus=np.where(is_pair, domains.domain[sides[1]], repeated(None, 1)),
            first=np.where(is_pair, self._first_id + sides[0], -1),
            second=np.where(is_pair, self._first_id + sides[1], -1),
            disjoint=batch.disjoint,
            is_sum=batch.is_sum,
            estimate=estimate,
            magnitude=contrasts.combine(contrasts.absolute(linearized), domains.magnitude),
            floor=floor,
            ceiling=ceiling,
            least=least,
            greatest=greatest,
            whole_strata=np.logical_and.reduceat(domains.whole_strata[batch.domain], batch.start[:-1]),
            calibration_total=np.logical_and.reduceat(
                domains.calibration_total[batch.domain], batch.start[:-1]
            ),
            replicate_rank=np.maximum.reduceat(domains.replicate_rank[batch.domain], batch.start[:-1]),
            **steady_inputs_of(linearized, domains),
        )
        cells = ratios.divided(batch, domains, differences)
        if not self._plan.table.adjust:
            return cells
        return replace(cells, simultaneous=cells.simultaneous * self._family_sizes(domains)[cells.draw])

    def _family_sizes(self, domains: Estimates) -> Ints:
        """In each draw, how many of the measure's comparisons have an estimate."""
        if self._sizes is None:
            every = contrasts.in_every_draw(self._plan, self._draws)
            exists = ~np.isnan(contrasts.combine(every, domains.estimate)) & ratios.exist(every, domains)
            self._sizes = np.maximum(1, exists.reshape(self._draws, -1).sum(axis=1))
        return self._sizes

    def _shared(self, before: int, place: Ints, per_draw: int, n: Ints, flag: Objects) -> dict[str, Any]:
        box, count = self._plan.table.bonferroni, len(place)
        if absent := self._plan.absent_values:
            flags.add(flag, n > 0, flags.ABSENT_VALUE.naming(listing(absent)))
        return {
            "id": self._first_id + before + place,
            "draw": place // per_draw,
            "measure": repeated(self._measure, count),
            "simultaneous": np.full(count, len(box) if self._measure.category in box else 1),
            "n": n,
            "flag": flag,
        }
