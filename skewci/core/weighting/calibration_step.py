"""A step of calibration: to known totals, or of the respondents to the whole sample."""

from functools import cached_property

import numpy as np

from skewci.core.config.calibration import Calibration
from skewci.core.config.combinations import READ_REPLICATES
from skewci.core.data.evaluate import row_values
from skewci.core.errors import InputError, data_rows, listing, placed
from skewci.core.expression import parse_expression
from skewci.core.kernels.arrays import Bools, Floats, Ints, compress, divide
from skewci.core.records.survey import Sample
from skewci.core.records.weighting import Derivatives, Margins
from skewci.core.weighting.solver import Adjustment, adjustment, solve
from skewci.core.weighting.targets import build_margins, known_targets
from skewci.core.weighting.variables import categories

# Room for weights that were rounded in the file.
_SAME_WEIGHT = 1e-6
_SAME_TOTAL = 1e-8


class Calibrating:
    """w = u ξ(xᵀq) for respondents and 0 for the others, with q such that Σ w x meets the totals.

    Those are the stated ones, or else the whole sample's Σ u x (Kott 2006).
    """

    def __init__(self, sample: Sample, settings: Calibration, weighted: Bools) -> None:
        self.settings, self._sample = settings, sample
        self.kept = weighted & _responded(sample, settings.respondents, weighted)
        self._keeps_totals = bool(settings.respondents) and not settings.totals
        self._used = weighted if self._keeps_totals else self.kept
        self._function = adjustment(settings.function, settings.bounds)

    @cached_property
    def margins(self) -> Margins:
        column = self.settings.household
        household = _households(self._sample, column, self._used) if column else None
        return build_margins(self._sample.data, self.settings, self._used, household)

    @cached_property
    def _targets(self) -> Floats:
        return known_targets(self.margins)

    def apply(self, incoming: Floats, times: Floats | None = None) -> Floats:
        margins, base = self.margins, incoming * self.kept if self.settings.respondents else incoming
        if times is None:
            self._check(incoming, base)
        targets = margins.of_kind.T @ margins.by_kind(incoming) if self._keeps_totals else self._targets
        if self._keeps_totals:
            self._check_respondents(margins.by_kind(base), targets)
        return self._brought_to(targets, base, self._function)

    @cached_property
    def _fixed(self) -> Bools | None:
        if self.settings.fixed is None:
            return None
        with placed("fixed"):
            is_fixed = row_values(parse_expression(self.settings.fixed), self._sample.data)
            if (unknown := np.flatnonzero(np.isnan(is_fixed) & self.kept)).size:
                raise InputError(
                    f"it is neither true nor false in {data_rows(unknown)}, where a value is missing."
                )
        return (is_fixed != 0) & self.kept

    def _brought_to(self, targets: Floats, base: Floats, function: Adjustment) -> Floats:
        """The `fixed` rows keep their weights, and the others meet what is left of the totals."""
        margins, fixed = self.margins, self._fixed
        if fixed is None:
            return base * solve(margins, margins.by_kind(base), targets, function)[margins.kind]
        taken, free = margins.by_kind(base * fixed), margins.by_kind(base * ~fixed)
        left = targets - margins.of_kind.T @ taken
        is_whole = margins.membership.T @ np.abs(free) == 0
        left[is_whole & (np.abs(left) <= _SAME_TOTAL * (abs(margins.of_kind.T) @ np.abs(taken)))] = 0
        is_positive = np.asarray((margins.of_kind < 0).sum(axis=0)).ravel() == 0
        if (unmet := np.flatnonzero(np.where(is_whole, left != 0, is_positive & (left <= 0)))).size:
            raise InputError(
                f"the `fixed` rows leave no way to meet {listing(margins.names[at] for at in unmet)}: they "
                "are all its rows, or already count for more. Correct the total, or fix fewer rows."
            )
        return np.where(fixed, base, base * solve(margins, free, left, function)[margins.kind])

    def derivatives(self, incoming: Floats, weight: Floats) -> Derivatives:
        factor = divide(weight, incoming, 0.0)
        slope = incoming * self.kept * self._function.slope(factor)
        moved = weight - incoming if self._keeps_totals else weight
        slope = slope if self._fixed is None else slope * ~self._fixed
        return Derivatives(self.margins, self._keeps_totals, slope, factor, moved, self._function.is_by_total)

    def _check(self, incoming: Floats, base: Floats) -> None:
        if (negative := np.flatnonzero(self._used & (incoming <= 0))).size:
            raise InputError(
                f"the step before left a weight of 0 or less in {data_rows(negative)}. Give that step "
                "`function: exp` or `logit`, or trim to a positive least weight."
            )
        margins = self.margins
        if not margins.by_household:
            return
        mean = divide(margins.by_kind(base), margins.by_kind(self._used.astype(float)))[margins.kind]
        if (unequal := np.flatnonzero(self._used & (np.abs(base - mean) > _SAME_WEIGHT * mean))).size:
            raise InputError(
                f"members of a household differ in their weight or response in {data_rows(unequal)}. Start "
                "from the household's weight, and set `household` in the earlier steps too."
            )

    def _check_respondents(self, by_kind: Floats, targets: Floats) -> None:
        margins = self.margins
        empty = np.flatnonzero((margins.of_kind.T @ by_kind == 0) & (targets != 0)).tolist()
        if names := [margins.names[at] for at in empty if margins.totals[at].value is not None]:
            raise InputError(f"there is no respondent among {listing(names)}; merge that class with another.")


class CameCalibrated(Calibrating):
    """The file's weights are the result. A replicate that is built from them is brought to their totals."""

    @cached_property
    def _targets(self) -> Floats:
        return self.margins.of_kind.T @ self.margins.by_kind(self._sample.base_weight)

    def apply(self, incoming: Floats, times: Floats | None = None) -> Floats:
        if times is None:
            self._check(self.before, incoming)
            return incoming
        function = adjustment(self.settings.function_from_calibrated, None)
        return self._brought_to(self._targets, incoming, function)

    def derivatives(self, incoming: Floats, weight: Floats) -> Derivatives:
        return super().derivatives(self.before, weight)

    @cached_property
    def before(self) -> Floats:
        """The weights before calibration, for which the final ones stand in if the file lacks them."""
        sample, column, weight = self._sample, self.settings.base_weight, self._sample.base_weight
        if column is None:
            return weight
        base = sample.data.numbers(column) * sample.settings.weight_factor
        if (wrong := np.flatnonzero(self.kept & ~(base > 0))).size:
            raise InputError(f"the base weight '{column}' is missing or not positive in {data_rows(wrong)}.")
        lowered = np.flatnonzero(self.kept & (base > weight))
        if self.settings.function == "1+exp" and lowered.size:
            raise InputError(
                f"the weight is below the base weight '{column}' in {data_rows(lowered)}, "
                "which `1+exp` cannot give. Check `function` and the two columns."
            )
        if bounds := self.settings.bounds:
            bounded = np.clip(weight, bounds[0] * base, bounds[1] * base)
            past = np.abs(weight - bounded) > _SAME_WEIGHT * weight
            if (outside := np.flatnonzero(self.kept & past)).size:
                raise InputError(
                    f"the weight over the base weight '{column}' is past `bounds` in {data_rows(outside)}. "
                    "Check `bounds` and the two columns."
                )
        return np.where(self.kept, base, 0.0)


def _responded(sample: Sample, column: str | None, weighted: Bools) -> Bools:
    if column is None:
        return weighted
    answer = sample.data.numbers(column)
    if (wrong := np.flatnonzero(weighted & (answer != 0) & (answer != 1))).size:
        raise InputError(
            f"column '{column}' is neither 0 nor 1 in {data_rows(wrong)}. Derive a column that is 1 for "
            "respondents and 0 for the others."
        )
    if not answer[weighted].any():
        raise InputError(f"column '{column}' is 0 in every weighted row; there must be respondents.")
    return answer == 1


def _households(sample: Sample, column: str, used: Bools) -> Ints:
    rows = np.flatnonzero(used)
    own = categories(sample.data, column, rows)
    if sample.settings.psu is None and sample.settings.features.isdisjoint(READ_REPLICATES):
        raise InputError(
            f"a household is sampled as one, so name its PSU: set `psu`, to '{column}' at least."
        )
    outer = (sample.psu if sample.settings.psu else sample.psu_stratum)[rows]
    return compress(outer * len(own.levels) + own.codes, (outer.max() + 1) * len(own.levels))[1]
