"""A table's rows of tests.csv."""

from collections.abc import Sequence

import numpy as np

from skewci.core import flags
from skewci.core.config.spelling import spell
from skewci.core.kernels.arrays import Columns, Floats
from skewci.core.records.naming import named
from skewci.core.records.plan import Plan
from skewci.moments.inference import f_tests
from skewci.moments.inference.covariances import Question
from skewci.moments.inference.f_tests import FTest, against_first
from skewci.moments.inference.joint import Joint

COLUMNS = (
    *("table", "measure", "by", "test", "statistic", "df", "denominator_df", "p_value"),
    *("domain", "method", "scores", "flag"),
)
_DEGREES = {"trend": 1, "quadratic": 2}
_NUMBERS = ("statistic", "df", "denominator_df", "p_value")


def answers(plan: Plan, asked: Sequence[tuple[Question, Joint]]) -> Columns:
    """The COLUMNS, with a row for each question."""
    rows = [_row(plan, *each) for each in asked]
    return {
        name: np.fromiter((row[name] for row in rows), float if name in _NUMBERS else object)
        for name in COLUMNS
    }


def named_tests(rows: Columns) -> Columns:
    """The columns of tests.csv, where `category` follows the numbers."""
    found = named(rows)
    order = [name for name in found if name != "category"]
    order.insert(order.index("domain"), "category")
    return {name: found[name] for name in order}


def _row(plan: Plan, question: Question, joint: Joint) -> dict[str, object]:
    outcome, scores = _outcome(plan, question, joint), ""
    if question.scores:
        scored = zip(question.scores, joint.has_rows, strict=True)
        scores = "; ".join(f"{value}: {spell(score)}" for (value, score), has_rows in scored if has_rows)
    return {
        **{name: getattr(question, name) for name in ("by", "test", "domain")},
        "measure": question.subject,
        **outcome._asdict(),
        "table": plan.table.name,
        "p_value": outcome.p_value,
        "method": "rao-scott" if question.is_two_way else "wald",
        "scores": scores,
    }


def _outcome(plan: Plan, question: Question, joint: Joint) -> FTest:
    """The cells form a grid, with a row per measure or value. Domains without data are left out."""
    grid = np.arange(len(joint.estimate)).reshape(-1, len(question.domains))
    present = joint.has_rows[grid].any(axis=0)
    if not present.any():
        return FTest(flag=(flags.NO_DATA,))
    grid = grid[:, present]
    if question.is_two_way:
        filled = joint.estimate[grid] != 0
        grid = grid[filled.any(axis=1)][:, filled.any(axis=0)]
    elif question.test == "association" and len(grid) > 1:
        # The shares add up to 1, so one category follows from the others.
        grid = grid[(joint.estimate[grid] != 0).any(axis=1)][:-1]
    if not question.by.is_term and (grid.shape[1] < 2 or len(grid) < 1 + question.is_two_way):
        return FTest(flag=(flags.NOTHING_TO_TEST,))
    joint = joint.take(grid.ravel())
    if reason := _obstacle(joint):
        return FTest(flag=(reason,))
    if question.is_two_way:
        shares = joint.estimate.reshape(grid.shape)
        return f_tests.rao_scott(shares, joint.covariance, joint.df_of(f_tests.interactions(shares)))
    if question.by.is_term:
        contrasts: Floats = np.eye(len(grid))
    elif question.test == "association":
        contrasts = np.kron(np.eye(len(grid)), against_first(grid.shape[1])).astype(float)
    elif not (
        contrasts := _polynomial(
            np.array([each for _, each in question.scores])[present], _DEGREES[question.test]
        )
    ).any():
        return FTest(flag=(flags.NOTHING_TO_TEST if question.test == "trend" else flags.TOO_FEW_SCORES,))
    outcome = f_tests.wald(contrasts, joint.estimate, joint.covariance, joint.df_of(contrasts))
    return outcome if outcome.flag else outcome._replace(flag=_cautions(plan, question, joint))


def _polynomial(scores: Floats, degree: int) -> Floats:
    """The orthogonal polynomial of that degree, but for a factor. It is 0 if the scores are too few."""
    if len(set(scores.tolist())) <= degree:
        return np.zeros((1, len(scores)))
    return np.linalg.qr(np.vander(scores - scores.mean(), degree + 1, increasing=True))[0][:, -1:].T


def _obstacle(joint: Joint) -> flags.Flag | None:
    if np.isnan(joint.estimate).any():
        return flags.TEST_LACKS_ESTIMATE
    if joint.df == 0:
        return flags.TEST_LACKS_DEGREES_OF_FREEDOM
    return None if np.isfinite(joint.covariance).all() else flags.TEST_LACKS_VARIANCE


def _cautions(plan: Plan, question: Question, joint: Joint) -> tuple[flags.Flag, ...]:
    found = [flags.TESTED_WITHOUT_VARIANCE] * bool((np.diag(joint.covariance) == 0).any())
    if question.scores and any(plan.partitions[at].columns == question.by.columns for at in plan.unordered):
        found.append(flags.ALPHABETICAL_TREND)
    return tuple(found)
