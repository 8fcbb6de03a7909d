import numpy as np
import pytest
from scipy import stats

import skewci

BOUNDS = ["lower", "upper"]


def by_stratum(frame, u):
    """Their quantities in each stratum, for the values `u` of the domain's rows."""
    h = u.groupby(frame.stratum).agg(["size", "mean", "var"]).set_axis(["a", "mu", "s2"], axis=1)
    n = frame.groupby("stratum").size()
    h = h.assign(p=h.a / n, g=1 - n / frame.groupby("stratum").N.first())
    return h.assign(q=h.g * h.a * ((h.mu**2 - h.s2 / h.a) * (1 - h.p) + h.s2))


def nu_1(h):
    return h.q.sum() ** 2 / (h.q**2 / (h.a - 1)).sum()


@pytest.mark.parametrize("statistic", ["total", "mean"])
def test_the_stratified_intervals_follow_their_formulas(frame, estimate, statistic):
    own = frame[frame.part == "a"]
    u = (
        own.w * own.y
        if statistic == "total"
        else own.w * (own.y - np.average(own.y, weights=own.w)) / own.w.sum()
    )
    h = by_stratum(frame, u)
    single = h[h.a == 1]
    assert len(single) == 1
    rows = estimate(["casady", "casady-unweighted", "casady-under", "casady-over"], statistic, by="part")
    rows = rows[rows.domain == "part=a"]
    v = rows.variance.iloc[0]
    df = [nu_1(h), (h.a - 1).sum(), nu_1(h), nu_1(h)]
    extra = single.g * single.mu**2
    variance = [v, v, h.q.sum() + (extra * (1 - single.p)).sum(), h.q.sum() + extra.sum()]
    half = stats.t.ppf(0.975, df) * np.sqrt(variance)
    assert list(rows.df) == pytest.approx(df)
    assert list(rows.upper - rows.estimate) == pytest.approx(half)
    assert list(rows.estimate - rows.lower) == pytest.approx(half)
    assert list(rows.effective_se) == pytest.approx(half / 1.96)


@pytest.mark.parametrize(("setting", "psi"), [(0, 0), ("4/a", 1), (1, 1), ("infinite", 1e12)])
def test_the_bayesian_interval_follows_its_prior(frame, estimate, setting, psi):
    one = frame[frame.stratum == 3]
    h = by_stratum(one, (one.w * one.y)[one.part == "a"]).iloc[0]
    assert h.a == 4
    row = estimate("casady-bayes", "total", data=one, by="part", psi=setting).iloc[1]
    r = h.g * h.a * h.s2 / row.variance
    half = stats.t.ppf(0.975, h.a - 1) * np.sqrt(row.variance * (1 + psi * r) / (1 + psi))
    assert row.upper - row.estimate == pytest.approx(half)


def test_a_quantile_maps_the_interval_of_its_share_back(frame, estimate):
    row = estimate("casady", "quantile", probabilities=0.5).iloc[0]
    share = estimate("casady", data=frame.assign(y=1.0 * (frame.y <= row.estimate))).iloc[0]
    expected = np.quantile(frame.y, list(share[BOUNDS]), weights=frame.w, method="inverted_cdf")
    assert list(row[BOUNDS]) == pytest.approx(expected)


def test_a_domain_with_one_psu_per_stratum_has_no_interval(frame, estimate):
    rare = frame.assign(y=frame.y.where(frame.index.isin([0, 6, 15])))
    rows = estimate(["casady", "casady-under", "casady-over"], data=rare)
    assert rows.lower.isna().all() and rows.flag.str.contains("no interval").all()


@pytest.mark.parametrize(
    ("method", "keys", "reason"),
    [
        ("casady-bayes", {}, "one stratum"),
        ("casady-under", {"design": {"calibration": {"totals": {"x": 5000}}}}, "calibration"),
        ("casady-over", {"design": {"replicates": {"type": "jackknife"}}}, "replicate"),
        ("casady", {"statistic": "linear", "variables": None, "formula": "y ~ x"}, "not linear"),
        (
            "casady",
            {"design": {"population_size": None, "replicates": {"type": "brr", "columns": "rep."}}},
            "from the file",
        ),
    ],
)
def test_what_they_do_not_cover_is_refused(estimate, method, keys, reason):
    with pytest.raises(skewci.InputError, match=rf"'{method}'.*{reason}.*cover this table: kott-liu-t"):
        estimate(method, **keys)
