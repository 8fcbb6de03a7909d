"""Studies of a population that is built from a sample."""

import numpy as np
import pandas as pd
import pytest

import skewci

TOTAL = {"statistic": "total", "variables": "RMT85", "by": "size", "draws": 5}


@pytest.fixture
def sample(towns):
    return towns.iloc[::4].assign(w=4.0, pair=lambda rows: rows.LABEL // 4 % 2)


@pytest.mark.parametrize(
    "keys",
    [
        {"strata": "area"},
        {"strata": "area", "psu": "pair"},
        {"strata": "REG", "psu": "CL", "lonely_psu": "collapse"},
        {"calibration": {"function": "exp", "totals": {"size": {"large": 50, "small": 234}}}},
        {"calibration": {"variables": ["size", "P75"]}},
    ],
)
def test_without_population_sizes_the_truth_is_the_estimate(sample, keys):
    design = skewci.Design(sample, weight="w", **keys)
    expected = skewci.estimate(design, statistic="total", variables="RMT85", by="size").estimate
    assert list(skewci.simulate(design, **TOTAL).truth) == pytest.approx(list(expected))


def test_with_population_sizes_it_is_a_study_of_that_many_copies(sample):
    keys = {"statistic": "mean", "variables": "REV84", "methods": "wald-t", "draws": 3000}
    small = sample.head(12)
    built = skewci.simulate(skewci.Design(small.assign(N=36), weight="w", population_size="N"), **keys)
    listed = skewci.simulate(pd.concat([small] * 3), size=12, **keys)
    assert built.truth[0] == pytest.approx(listed.truth[0])
    assert built.coverage[0] == pytest.approx(listed.coverage[0], abs=0.025)
    assert built.median_length[0] == pytest.approx(listed.median_length[0], rel=0.03)


def test_a_calibration_total_is_met_in_every_draw_that_can_be_calibrated():
    frame = pd.DataFrame({"w": 5.0, "one": 1.0, "kind": ["rare"] + ["common"] * 9})
    design = skewci.Design(frame, weight="w", calibration={"totals": {"kind": {"rare": 6, "common": 50}}})
    row = skewci.simulate(design, statistic="total", variables="one", draws=100).iloc[0]
    assert (row.truth, row.coverage) == pytest.approx((56, 1))
    assert row.undefined == pytest.approx(100 * 0.9**10, abs=15)


def test_replicate_weights_are_studied_by_linearization_with_a_warning(sample):
    replicates = {f"r{at}": 8.0 * (np.arange(len(sample)) % 2 == at) for at in range(2)}
    design = skewci.Design(
        sample.assign(**replicates), weight="w", replicates={"type": "brr", "columns": "r."}
    )
    with pytest.warns(UserWarning, match="linearized"):
        rows = skewci.simulate(design, **TOTAL)
    plain = skewci.simulate(skewci.Design(sample, weight="w"), third_moment="simple", **TOTAL)
    pd.testing.assert_frame_equal(rows, plain)


def test_a_design_takes_no_sampling_of_its_own(sample):
    with pytest.raises(skewci.InputError, match="`size` does not apply"):
        skewci.simulate(skewci.Design(sample, weight="w"), size=5, **TOTAL)
