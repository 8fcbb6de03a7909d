"""Why an estimate needs care or has no interval. templates/words.yaml has the words of each code.

Flags are published, so they hold no figures. An array of flags has a tuple of them for each cell.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from skewci.core.kernels.arrays import Bools, Objects, repeated


@dataclass(frozen=True)
class Flag:
    """`arguments` fill the placeholders in the code's words, in their order."""

    code: str
    arguments: tuple[str, ...] = ()

    def naming(self, *arguments: str) -> "Flag":
        return Flag(self.code, arguments)


NO_DATA = Flag("no_data")
NO_DATA_TO_COMPARE = Flag("no_data_to_compare")
EMPTY_IMPUTATION = Flag("empty_imputation")
ZERO_DENOMINATOR = Flag("zero_denominator")
TIED_QUANTILE = Flag("tied_quantile")
RATIO_TO_ZERO = Flag("ratio_to_zero")
RATIO_NOT_POSITIVE = Flag("ratio_not_positive")
RATIO_OF_UNCERTAIN_SIGN = Flag("ratio_of_uncertain_sign")
UNDEFINED = Flag("undefined")
NOT_OF_ITS_FORM = Flag("not_of_its_form")
CONDITION_IN_ONE_PSU = Flag("condition_in_one_psu")
UNEQUAL_GROUP = Flag("unequal_group")
NO_EVENTS = Flag("no_events")
EMPTY_LEVEL = Flag("empty_level")
PAST_FOLLOW_UP = Flag("past_follow_up")
FEW_AT_RISK = Flag("few_at_risk")
NO_SPREAD = Flag("no_spread")
TOTAL_NOT_POSITIVE = Flag("total_not_positive")
NO_SHARE_RATIO = Flag("no_share_ratio")
LINE_NOT_POSITIVE = Flag("line_not_positive")
MARGIN_NOT_POSITIVE = Flag("margin_not_positive")
NEGATIVE_INCOMES = Flag("negative_incomes")
HEAPED = Flag("heaped")
LINEARIZED_REPLICATES = Flag("linearized_replicates")
BY_DEFINITION = Flag("by_definition")
EMPTY_STANDARD_GROUP = Flag("empty_standard_group")
OWN_GROUP = Flag("own_group")
NO_DEGREES_OF_FREEDOM = Flag("no_degrees_of_freedom")
NO_VARIANCE = Flag("no_variance")
EMPTY_REPLICATE = Flag("empty_replicate")
EMPTY_IN_A_REPLICATE = Flag("empty_in_a_replicate")
CATEGORY_IN_ONE_PSU = Flag("category_in_one_psu")
UNCORRECTED_THIRD_MOMENT = Flag("uncorrected_third_moment")
ABSENT_VALUE = Flag("absent_value")
EXACT = Flag("exact")
WHOLE_STRATA = Flag("whole_strata")
TAKE_ALL = Flag("take_all")
LATER_STAGE = Flag("later_stage")
ZERO_OR_ONE = Flag("zero_or_one")
BOTH_ZERO_OR_ONE = Flag("both_zero_or_one")
NO_SAMPLED_CASES = Flag("no_sampled_cases")
BORROWED_CASE_SIZE = Flag("borrowed_case_size")
LIGHT_CASES = Flag("light_cases")
THIN_TAIL = Flag("thin_tail")
CASES_CANCEL = Flag("cases_cancel")
LARGEST_VALUE = Flag("largest_value")
OUT_OF_RANGE = Flag("out_of_range")
HIGH_SKEWNESS = Flag("high_skewness")
ESTIMATE_LEFT_OUT = Flag("estimate_left_out")
TIED_BOUNDS = Flag("tied_bounds")
UNBOUNDED = Flag("unbounded")
SAMPLE_EXTREME = Flag("sample_extreme")
NOT_FOR_COMPARISONS = Flag("not_for_comparisons")
METHOD_UNDEFINED = Flag("method_undefined")
SIDE_WITHOUT_VARIANCE = Flag("side_without_variance")
# Of a model, with the terms at fault.
COLLINEAR = Flag("collinear")
SEPARATION = Flag("separation")
NO_CONVERGENCE = Flag("no_convergence")
ALIASED = Flag("aliased")
EMPTY_CATEGORY = Flag("empty_category")
# Of the tests in tests.csv.
NOTHING_TO_TEST = Flag("nothing_to_test")
TOO_FEW_SCORES = Flag("too_few_scores")
TEST_LACKS_ESTIMATE = Flag("test_lacks_estimate")
TEST_LACKS_DEGREES_OF_FREEDOM = Flag("test_lacks_degrees_of_freedom")
TEST_LACKS_VARIANCE = Flag("test_lacks_variance")
TOO_MANY_TERMS = Flag("too_many_terms")
SINGULAR_COVARIANCE = Flag("singular_covariance")
NEGATIVE_CELL = Flag("negative_cell")
TOO_MANY_EMPTY_CELLS = Flag("too_many_empty_cells")
EMPTY_CELL = Flag("empty_cell")
TESTED_WITHOUT_VARIANCE = Flag("tested_without_variance")
ALPHABETICAL_TREND = Flag("alphabetical_trend")
# The words of an earlier release that have no code today.
STORED_TEXT = Flag("stored_text")

NO_SAMPLING_ERROR = (EXACT, WHOLE_STRATA, TAKE_ALL, BY_DEFINITION)


def none(cells: int) -> Objects:
    return repeated((), cells)


def add(flags: Objects, where: Bools, flag: Flag) -> None:
    """Adds `flag` to the marked cells, after any that they have."""
    if where.any():
        flags[where] += repeated((flag,), 1)


def has(flags: Objects, *wanted: Flag) -> Bools:
    """The cells that have one of the `wanted` flags, or any flag if none is named."""
    found = flags.astype(bool)
    if wanted:
        found[found] = [any(each in own for each in wanted) for own in flags[found]]
    return found


def merged(flags: Iterable[Objects]) -> Objects:
    """Each cell's flags from all the arrays, each once."""
    return np.fromiter((tuple(dict.fromkeys(sum(own, ()))) for own in zip(*flags, strict=True)), object)
