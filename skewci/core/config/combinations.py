"""What does not combine. The refusals and docs/combinations.md are both made from this one table."""

from collections.abc import Iterator, Set
from enum import Enum
from itertools import product

from skewci.core.errors import InputError


class Feature(Enum):
    """Each has the words by which messages and the manual call it."""

    CORRECTION = "`population_size` or `sampling_fraction`"
    STAGES = "`design.stages`"
    PROBABILITY = "`design.probability`"
    CALIBRATION = "calibration"
    BASE_WEIGHT = "a calibration's `base_weight`"
    IMPUTATIONS = "`design.imputations`"
    FILE_REPLICATES = "replicate weights from the file"
    ZONES = "replicate weights from the file's zones"
    JACKKNIFE = "the replicate weights of a built jackknife"
    HALF_SAMPLES = "the replicate weights of built half samples"
    BOOTSTRAP = "the replicate weights of a built bootstrap"
    OWN_WEIGHT = "a table's own `weight`"
    STANDARDIZE = "standardized estimates"
    WIDER_BASE = "`percent_of: category` or `table`"
    COMPARISONS = "differences or contrasts"
    ESTIMATED_CUTS = "quantile `groups`, or an estimated poverty line"
    GODAMBE = "Godambe's methods"
    CASADY = "Casady's methods"
    CASADY_VARIANCE = "`casady-under`, `casady-over` and `casady-bayes`"
    CHANGES = "a change between periods"
    OVERLAP = "`overlap: true`"
    CONFIDENTIALITY = "`confidentiality`"
    NOT_OF_TOTALS = "a model, a quantile, a geometric mean or a measure of spread"
    SUMMARIES = "the columns `sd`, `q1`, `q3` and `smd`"
    SHOW_MISSING = "`show_missing`"
    STUDY = "`skewci simulate`"


_F = Feature
READ_REPLICATES, _BUILT = (_F.FILE_REPLICATES, _F.ZONES), (_F.JACKKNIFE, _F.HALF_SAMPLES, _F.BOOTSTRAP)
_UNEQUAL, _OWN_SUMS = (_F.STAGES, _F.PROBABILITY), (_F.GODAMBE, _F.CASADY)

# None of the first goes with any of the second, for the reason given.
REFUSED: list[tuple[tuple[Feature, ...], tuple[Feature, ...], str]] = [
    (
        READ_REPLICATES,
        (_F.CORRECTION,),
        "a finite population correction belongs in `replicates.scale` or `replicates.rscales`",
    ),
    (READ_REPLICATES, _UNEQUAL, "the replicates carry the whole design; remove one of the two"),
    (
        (_F.JACKKNIFE, _F.HALF_SAMPLES),
        _UNEQUAL,
        "they vary whole PSUs of equal probability; use `type: bootstrap`, or remove `replicates`",
    ),
    (
        (_F.OWN_WEIGHT,),
        (_F.FILE_REPLICATES, _F.BASE_WEIGHT),
        "such columns belong to the design's weight; give this table a run of its own",
    ),
    (
        (_F.WIDER_BASE,),
        (_F.STANDARDIZE,),
        "the base reaches beyond the domain whose groups would be standardized",
    ),
    (_OWN_SUMS, _UNEQUAL, "the sums behind the bounds are for one stage with equal probabilities"),
    (_OWN_SUMS, READ_REPLICATES, "the sums behind the bounds need the strata and PSUs"),
    (_OWN_SUMS, (_F.IMPUTATIONS, _F.CHANGES), "there is no rule for pooling the sums of several samples"),
    (
        (_F.GODAMBE, _F.CASADY_VARIANCE),
        (*_BUILT, _F.CALIBRATION),
        "the bounds come from a variance of the domain's own PSU totals",
    ),
    (
        (_F.GODAMBE,),
        (_F.STANDARDIZE, _F.COMPARISONS, _F.ESTIMATED_CUTS),
        "a pivot is for one quotient of weighted totals",
    ),
    (
        (_F.OVERLAP,),
        _UNEQUAL,
        "the variance must be a plain sum over one set of PSUs; "
        "without that key, they count as drawn with replacement",
    ),
    ((_F.OVERLAP,), (_F.IMPUTATIONS,), "the imputations of two periods do not correspond"),
    (
        (_F.CONFIDENTIALITY,),
        (_F.NOT_OF_TOTALS, _F.SUMMARIES, _F.SHOW_MISSING),
        "only totals and what is made from them can be protected; leave it out of this release",
    ),
    ((_F.CONFIDENTIALITY,), (_F.IMPUTATIONS,), "a contributor's value must be one number"),
    ((_F.STUDY,), (_F.IMPUTATIONS, _F.OWN_WEIGHT), "a study draws from one sample with one weight"),
]


def clashes(features: Set[Feature]) -> Iterator[tuple[Feature, Feature, str]]:
    """Each pair of the features that does not combine, with the reason."""
    for first, second, reason in REFUSED:
        yield from ((*pair, reason) for pair in product(first, second) if features >= set(pair))


def refuse(features: Set[Feature]) -> None:
    said = [
        f"{one.value} cannot be used with {other.value}, since {why}."
        for one, other, why in clashes(features)
    ]
    if said:
        raise InputError(*said)
