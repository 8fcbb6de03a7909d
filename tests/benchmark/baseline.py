"""The yardstick: each workload's bare arithmetic, with no checks, missing values, df or intervals.

Each function gives the standard errors as variables × domains.
"""

import numpy as np
from scipy import sparse

from tests.benchmark.workloads import PSUS_PER_STRATUM, REPLICATES, variables


def clusters(frame, size):
    weight, shape = frame.weight.to_numpy(), (size.domains, size.strata, PSUS_PER_STRATUM)
    slot = np.ravel_multi_index([frame[name].to_numpy() for name in ("domain", "stratum", "psu")], shape)

    def psu_totals(values):
        return np.bincount(slot, values, np.prod(shape)).reshape(shape)

    weights, errors = psu_totals(weight), []
    population = weights.sum(axis=(1, 2), keepdims=True)
    for name in variables(size):
        u = psu_totals(weight * frame[name].to_numpy())
        u -= u.sum(axis=(1, 2), keepdims=True) / population * weights
        u -= u.mean(axis=2, keepdims=True)
        squares = u * u
        (squares * u).sum(axis=(1, 2))  # Unused, but a third moment costs this much.
        errors.append(np.sqrt(squares.sum(axis=(1, 2)) * shape[2] / (shape[2] - 1)) / population.ravel())
    return np.array(errors)


def elements(frame, size):
    weight, domain, stratum = (frame[name].to_numpy() for name in ("weight", "domain", "stratum"))
    slot, n = domain * size.strata + stratum, np.bincount(stratum)
    population, errors = np.bincount(domain, weight), []

    def by_stratum(values):
        return np.bincount(slot, values, size.domains * size.strata).reshape(size.domains, -1)

    for name in variables(size):
        y = frame[name].to_numpy()
        e = weight * (y - (np.bincount(domain, weight * y) / population)[domain])
        squares = e * e
        first, second, third = by_stratum(e), by_stratum(squares), by_stratum(squares * e)
        (third - 3 * first * second / n + 2 * first * first * first / (n * n)).sum(axis=1)
        errors.append(np.sqrt(((second - first * first / n) * (n / (n - 1))).sum(axis=1)) / population)
    return np.array(errors)


def replicates(frame, size):
    values = np.column_stack([np.ones(len(frame)), *(frame[name] for name in variables(size))])
    width, names = values.shape[1], ["weight", *REPLICATES]
    slots = frame.domain.to_numpy()[:, None] * width + np.arange(width)
    by_domain = sparse.csc_array((values.ravel(), slots.ravel(), np.arange(len(frame) + 1) * width))
    lots = (
        np.ascontiguousarray(frame[names[at : at + 16]].to_numpy(float)) for at in range(0, len(names), 16)
    )
    totals = np.hstack([by_domain @ lot for lot in lots]).reshape(size.domains, width, -1)
    means = totals[:, 1:] / totals[:, :1]
    return np.sqrt(4 / len(REPLICATES) * ((means[..., 1:] - means[..., :1]) ** 2).sum(axis=2)).T
