"""A statistic that a test registers gets everything that the built-in ones have."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import skewci
from skewci.core.kernels.arrays import divide
from skewci.core.statistics import STATISTICS
from skewci.core.statistics.estimator import Estimator, Form, Nuisance
from skewci.core.statistics.ratio import Mean
from skewci.core.statistics.statistic import Scale, Statistic
from tests.statistics import harmonic, reference
from tests.statistics.harmonic import HARMONIC
from tests.statistics.samples import CLUSTERS, random_sample, row, with_replicates

FRAME = with_replicates(random_sample(7, psus=(3, 4, 5, 3), blanks=False))


class MeanLog(Mean):
    def observed(self, part=slice(None)):
        return np.log(super().observed(part))


class Excess(Estimator):
    """A domain's mean less that of the whole universe, which rows outside the domain move too."""

    def _means(self, scope, weight):
        weight = scope.at(weight)
        return divide(scope.total(weight * scope.numbers("y")), scope.total(weight))

    def _values(self, scope):
        return scope.share * (scope.numbers("y") - scope.per_row(self._means(scope, scope.sample.weight)))

    def value(self, weight):
        return self._means(self.scope, weight) - self._means(self.estimand.universe, weight)

    def linearized(self, value):
        return self._values(self.scope)

    def influence(self):
        universe = self.estimand.universe
        nuisance = Nuisance(universe, self._values(universe))
        return replace(super().influence(), nuisances={nuisance: -np.ones((self.scope.cells, 1))})


LOGGED = Statistic(name="logged", estimator=MeanLog, form=Form.GENERAL, formula="", scale=Scale.LOG)
EXCESS = Statistic(name="excess", estimator=Excess, form=Form.GENERAL, formula="")
DESIGNS = {
    "linearized": CLUSTERS,
    "calibrated": {**CLUSTERS, "calibration": {"totals": {"sex": {1: 1500, 2: 1300}}}},
    "jackknife": {**CLUSTERS, "replicates": {"type": "jackknife"}},
    "replicates": {"weight": "w", "replicates": {"type": "sdr", "columns": "r[0-9]+"}},
}


@pytest.fixture
def registered(monkeypatch):
    for statistic in (HARMONIC, LOGGED, EXCESS):
        monkeypatch.setitem(STATISTICS, statistic.name, statistic)


@pytest.mark.parametrize("design", DESIGNS)
def test_a_new_statistic_equals_the_ratio_that_it_is(registered, design):
    survey = skewci.Design(FRAME.assign(one=1, inverse=1 / FRAME.y), **DESIGNS[design])
    table = {"by": ["g"], "differences": True, "methods": ["kott-liu-t", "wald-t", "adaptive", "steady"]}
    found = skewci.estimate(survey, statistic="harmonic", variables="y", **table)
    ratio = skewci.estimate(survey, statistic="ratio", variables="one", denominator="inverse", **table)
    assert len(found) == 4 * 7
    for column in ("estimate", "se", "m3", "df", "lower", "upper"):
        np.testing.assert_allclose(found[column], ratio[column], rtol=1e-9)


def test_its_moments_follow_the_plain_formulas(registered):
    found = skewci.estimate(skewci.Design(FRAME, **CLUSTERS), statistic="harmonic", variables="y", by=["g"])
    plain = reference.ratio(FRAME.assign(one=1, inverse=1 / FRAME.y), "one", "inverse", FRAME.g == "b")
    reference.assert_agrees(row(found, "g=b"), reference.moments(FRAME, plain))


def test_an_unregistered_name_is_refused():
    with pytest.raises(skewci.InputError, match="'harmonic' is not known"):
        skewci.estimate(skewci.Design(FRAME, **CLUSTERS), statistic="harmonic", variables="y")


@pytest.mark.parametrize("design", DESIGNS)
def test_an_interval_on_the_log_scale_is_that_of_the_logarithms(registered, design):
    survey = skewci.Design(FRAME.assign(log=np.log(FRAME.y)), **DESIGNS[design])
    found = skewci.estimate(survey, statistic="logged", variables="y", by=["g"])
    logs = skewci.estimate(survey, statistic="mean", variables="log", by=["g"])
    ends = ["estimate", "lower", "upper"]
    np.testing.assert_allclose(found[ends], np.exp(logs[ends]))
    np.testing.assert_allclose(found.se, found.estimate * logs.se)
    np.testing.assert_allclose(found.skewness, logs.skewness)


def test_a_difference_is_of_the_estimates_and_not_of_their_logarithms(registered):
    frame = FRAME.assign(log=np.log(FRAME.y))
    found = skewci.estimate(
        skewci.Design(frame, **CLUSTERS), statistic="logged", variables="y", by="sex", differences=True
    )
    one, other = (reference.ratio(frame, "log", domain=frame.sex == sex) for sex in (1, 2))
    plain = reference.combination((np.exp(one.estimate), one), (-np.exp(other.estimate), other))
    plain.estimate = np.exp(one.estimate) - np.exp(other.estimate)
    reference.assert_agrees(row(found, "sex=1", "sex=2"), reference.moments(frame, plain))


@pytest.mark.parametrize("design", DESIGNS)
def test_values_may_reach_outside_the_domain(registered, design):
    survey = skewci.Design(FRAME, **DESIGNS[design])
    found = skewci.estimate(survey, statistic="excess", variables="y", by=["g"], differences=True)
    means = skewci.estimate(
        survey, statistic="mean", variables="y", by=["g"], differences=True, contrasts={"reference": "all"}
    )
    for ours, theirs in [(("g=a", ""), ("g=a", "all")), (("g=a", "g=c"), ("g=a", "g=c"))]:
        for column in ("estimate", "se", "m3"):
            assert row(found, *ours)[column] == pytest.approx(row(means, *theirs)[column], rel=1e-9)
    assert row(found, "g=a").n == (FRAME.g == "a").sum()


def test_the_manual_s_example_is_this_statistic_and_passes_the_linter_as_source():
    root, text = Path(__file__).parents[2], Path(harmonic.__file__).read_text(encoding="utf-8")
    assert text in (root / "docs" / "architecture.md").read_text(encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--stdin-filename", "skewci/harmonic.py"]
    assert subprocess.run(command, input=text.encode(), cwd=root, check=False).returncode == 0
