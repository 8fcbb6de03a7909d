"""Which strata are joined for the third moment."""

import pandas as pd
import pytest

import skewci
from tests.statistics.samples import CLUSTERS, random_sample


def design(psus, lonely_psu="adjust", columns=None, **collapse):
    frame = pd.DataFrame([{"h": h, "i": i, "w": 1.0} for h, count in psus.items() for i in range(count)])
    frame = frame.assign(**{name: frame.h.map(values) for name, values in (columns or {}).items()})
    return skewci.Design(frame, **CLUSTERS, lonely_psu=lonely_psu, collapse=collapse)


@pytest.mark.parametrize(
    ("psus", "groups"),
    [
        ({1: 3, 2: 4}, []),
        ({10: 2, 2: 2, 1: 2, 11: 2}, [["1", "2"], ["10", "11"]]),
        ({"s10": 2, "s2": 2, "s1": 2, "s11": 2}, [["s1", "s2"], ["s10", "s11"]]),
        ({1: 2, 2: 5, 3: 1, 4: 2, 5: 2, 6: 2}, [["1", "3"], ["4", "5", "6"]]),
        ({1: 1, 2: 1, 3: 1, 4: 3}, [["1", "2", "3"]]),
        ({1: 5, 2: 3, 3: 2, 4: 3}, [["2", "3"]]),
    ],
)
def test_the_default_rule(psus, groups):
    assert design(psus).groups == groups


def test_a_lonely_certainty_stratum_joins_no_group():
    assert design({1: 2, 2: 1, 3: 2}, "certainty").groups == [["1", "3"]]


def test_by_joins_strata_with_similar_means():
    columns = {"income": {1: 50, 2: 10, 3: 60, 4: 20}}
    assert design(dict.fromkeys(range(1, 5), 2), columns=columns, by="income").groups == [
        ["1", "3"],
        ["2", "4"],
    ]


def test_within_keeps_groups_inside_a_region():
    columns = {"region": {1: "N", 2: "S", 3: "S", 4: "N", 5: "S"}}
    found = design({1: 2, 2: 2, 3: 2, 4: 4, 5: 2}, columns=columns, within="region")
    assert found.groups == [["1", "4"], ["2", "3", "5"]]
    with pytest.raises(skewci.InputError, match="region = N holds under three PSUs, in stratum 1"):
        design({1: 2, 2: 2, 3: 2}, columns=columns, within="region")


@pytest.mark.parametrize(
    ("groups", "fault"),
    [
        ([[1, 2]], "leaves out stratum 3"),
        ([[1, 2], [3]], r"the group \[3\] has under three PSUs"),
        ([[1, 2], [2, 3]], "names stratum '2' twice"),
        ([[1, 2, 3, 9]], "names stratum '9', which the data lacks"),
    ],
)
def test_faulty_groups_are_refused(groups, fault):
    with pytest.raises(skewci.InputError, match=fault):
        design({1: 2, 2: 2, 3: 2, 4: 3}, groups=groups)


def test_groups_change_the_third_moment_and_never_the_standard_error():
    frame = random_sample(1, psus=(2, 2, 2, 2))

    def mean(**collapse):
        return skewci.estimate(
            skewci.Design(frame, **CLUSTERS, collapse=collapse), statistic="mean", variables="y"
        )

    default, other = mean(), mean(groups=[[1, 3], [2, 4]])
    assert other.se[0] == default.se[0]
    assert other.m3[0] != pytest.approx(default.m3[0])
    pd.testing.assert_frame_equal(mean(groups=skewci.Design(frame, **CLUSTERS).groups), default)
