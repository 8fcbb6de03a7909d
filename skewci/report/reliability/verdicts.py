"""What the rules decided about each estimate, and why."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from skewci.core import flags
from skewci.core.config.reliability import Action
from skewci.core.kernels.arrays import Bools, Columns, Floats

# From the gravest down: a cell's status is that of its gravest finding.
_STATUSES: dict[Action, str] = {
    "suppress": "suppressed",
    "caution": "caution",
    "review": "review",
    "footnote": "footnote",
}


def is_exact(estimates: Columns) -> Bools:
    return flags.has(estimates["flag"], *flags.NO_SAMPLING_ERROR)


class Finding(NamedTuple):
    """What a reliability rule found in an estimate.

    `reason` is for the audit. `inherited` means that the fault lies in a part of the estimate.
    """

    action: Action
    reason: str
    note: str | None = None
    inherited: bool = False
    mark: str | None = None


class Verdict(NamedTuple):
    assessed: bool = False
    findings: tuple[Finding, ...] = ()
    # It is withheld for a contributor's sake, whatever the reliability rules found.
    is_confidential: bool = False

    @property
    def suppressed(self) -> bool:
        return any(finding.action == "suppress" for finding in self.findings)

    @property
    def status(self) -> str:
        if self.is_confidential:
            return "confidential"
        if not self.findings:
            return "passed" if self.assessed else "not assessed"
        actions = {finding.action for finding in self.findings}
        return next(status for action, status in _STATUSES.items() if action in actions)

    def adding(self, finding: Finding) -> "Verdict":
        """Suppression ends the assessment, and replaces any marks."""
        if self.suppressed or finding in self.findings:
            return self
        return Verdict(True, (finding,) if finding.action == "suppress" else (*self.findings, finding))


# One verdict serves every such estimate, so nothing public can tell a sensitive cell from one that protects
# it.
CONFIDENTIAL = Verdict(False, (Finding("suppress", "see confidentiality.csv"),), is_confidential=True)


@dataclass(frozen=True)
class Assessment:
    """A verdict per estimate, and the measures that the rules saw (none if there are no rules)."""

    verdicts: list[Verdict]
    measures: Columns
    # How many times larger the sample would have to be, for each estimate that has one of those actions.
    times_to_escape: Callable[..., Floats] | None = None
