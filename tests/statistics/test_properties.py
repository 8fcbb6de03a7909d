"""What must not change an estimate, and what must mirror it."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import skewci
from tests.statistics.samples import CLUSTERS, random_sample

SEEDED = settings(max_examples=15, derandomize=True, deadline=None, database=None)
SAMPLES = st.builds(
    random_sample, st.integers(0, 10_000), st.lists(st.integers(2, 5), min_size=2, max_size=6)
)
NUMBERS = ["estimate", "se", "m3", "b", "df", "lower", "upper"]
METHODS = ["kott-liu-t", "kott-liu", "kott-liu-shift", "wald-t"]


def means(frame):
    design = skewci.Design(frame, **CLUSTERS, population_size="N")
    return skewci.estimate(design, statistic="mean", variables="y", by="g", differences=True, methods=METHODS)


def assert_same(found, expected, columns=NUMBERS, within=1e-11):
    np.testing.assert_allclose(found[columns], expected[columns], rtol=1e-9, atol=within)


@SEEDED
@given(SAMPLES, st.integers(0, 100))
def test_row_order_changes_nothing(frame, seed):
    assert_same(means(frame.sample(frac=1, random_state=seed)), means(frame))


@SEEDED
@given(SAMPLES)
def test_renamed_psus_change_nothing(frame):
    renamed = frame.assign(i=[f"site {(7 * i + h) % 11}" for h, i in zip(frame.h, frame.i, strict=True)])
    assert_same(means(renamed), means(frame))


@SEEDED
@given(SAMPLES, st.floats(1e-6, 1e6))
def test_rescaled_weights_change_no_mean(frame, factor):
    assert_same(means(frame.assign(w=frame.w * factor)), means(frame))


@SEEDED
@given(SAMPLES)
def test_adding_1e9_moves_only_the_estimate_and_bounds(frame):
    # On this grid y + 1e9 is exact, so that any loss of digits is the code's.
    frame = frame.assign(y=(frame.y * 1024).round() / 1024)
    moved, original = means(frame.assign(y=frame.y + 1e9)), means(frame)
    assert_same(moved, original, ["se", "m3", "b", "df"])
    located = ["estimate", "lower", "upper"]
    moved.loc[moved.versus == "", located] -= 1e9
    assert_same(moved, original, located, within=1e-6)


@SEEDED
@given(SAMPLES)
def test_negating_y_mirrors_the_interval(frame):
    mirror = means(frame.assign(y=-frame.y))
    mirror = mirror.assign(
        estimate=-mirror.estimate, m3=-mirror.m3, b=-mirror.b, lower=-mirror.upper, upper=-mirror.lower
    )
    assert_same(mirror, means(frame))
