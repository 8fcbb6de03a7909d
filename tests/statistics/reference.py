"""The formulas of docs/methods.md, written plainly: dense, one estimate at a time, in extended precision."""

from types import SimpleNamespace

import numpy as np
from scipy import stats

LONG = np.longdouble


def total(frame, y, domain=True):
    d = used(frame, domain, y)
    e = np.where(d, frame.w.to_numpy(LONG) * frame[y].to_numpy(LONG), 0)
    return SimpleNamespace(estimate=e.sum(), e=e, d=d)


def ratio(frame, y, x=None, domain=True):
    d = used(frame, domain, y, *([x] if x else []))
    w, top = np.where(d, frame.w, 0).astype(LONG), np.where(d, frame[y], 0).astype(LONG)
    bottom = np.where(d, frame[x], 0).astype(LONG) if x else np.ones(len(frame), LONG)
    estimate = (w * top).sum() / (w * bottom).sum()
    return SimpleNamespace(estimate=estimate, e=w * (top - estimate * bottom) / (w * bottom).sum(), d=d)


def used(frame, domain, *columns):
    return np.asarray((frame.w > 0) & domain & frame[list(columns)].notna().all(axis=1))


def combination(*terms):
    return SimpleNamespace(
        estimate=sum(c * term.estimate for c, term in terms),
        e=sum(c * term.e for c, term in terms),
        d=np.any([term.d for _, term in terms], axis=0),
    )


def moments(frame, linearized, groups=(), finite=False):
    """`groups` lists the collapsed strata. The frame has h and i, and N if `finite`."""
    strata = {}
    for h, positions in frame.groupby("h").indices.items():
        psus = [positions[at] for at in frame.iloc[positions].groupby("i").indices.values()]
        strata[h] = SimpleNamespace(
            u=np.array([linearized.e[rows].sum() for rows in psus]),
            a=sum(linearized.d[rows].any() for rows in psus),
            N=frame.N.iloc[positions[0]] if finite else np.inf,
        )
    parts = [
        (1 - len(s.u) / s.N) * len(s.u) / (len(s.u) - 1) * ((s.u - s.u.mean()) ** 2).sum()
        for s in strata.values()
    ]
    v, m3, bv = sum(parts), 0, 0
    alone = [[h] for h in strata if not any(h in group for group in groups)]
    for group in [*groups, *alone]:
        u = np.concatenate([strata[h].u for h in group])
        n, f = len(u), len(u) / sum(strata[h].N for h in group)
        s = n * n / ((n - 1) * (n - 2)) * ((u - u.mean()) ** 3).sum()
        m3, bv = m3 + (1 - f) * (1 - 2 * f) * s, bv + (1 - f) ** 2 * s
    nu = v * v / sum(part**2 / max(s.a - 1, 1) for part, s in zip(parts, strata.values(), strict=True))
    return {
        "n": linearized.d.sum(),
        "estimate": float(linearized.estimate),
        "variance": float(v),
        "m3": float(m3),
        "b": float(bv / v),
        "design_df": sum(s.a - 1 for s in strata.values() if s.a),
        "df": max(2.0, float(nu)),
    }


def kott_liu_t(found, tail=0.025):
    z, t = stats.norm.isf(tail), stats.t.isf(tail, found["df"])
    delta = (1 - z * z) / 6 * found["m3"] / found["variance"] + z * z / 2 * found["b"]
    half = np.sqrt(t * t * found["variance"] + delta * delta)
    return {"lower": found["estimate"] + delta - half, "upper": found["estimate"] + delta + half}


def assert_agrees(row, expected, tolerance=1e-9):
    """Third moments may be near 0, so they are compared on the scale of the standard error."""
    se = np.sqrt(expected["variance"])
    floors = {"m3": se**3, "b": se, "estimate": se, "lower": se, "upper": se}
    for name, value in expected.items():
        assert abs(row[name] - value) <= tolerance * max(abs(value), floors.get(name, 0)), name
