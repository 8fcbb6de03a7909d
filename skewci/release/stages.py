"""The stages, as the rules in workflow/rules/ state them.

Their text is read here, so that a run can tell what is stale without waiting for Snakemake to start.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from skewci.core.config.bundled import SNAKEFILE
from skewci.core.config.run import Config
from skewci.store import names
from skewci.store.manifest import FIGURES

PUBLISH = "publish"
# The patterns of files that a stage writes for some configs only, which a rule cannot name.
_OPTIONAL = {
    "moments": (names.IMPUTED_MOMENTS,),
    "report": (f"{names.PUBLIC}/**/*", names.QUOTED, names.REPORT_NOTES),
    "pdf": (f"{names.PUBLIC}/{FIGURES}/*.png",),
}
# The libraries that a stage imports late, which a worker can load while it waits.
_LIBRARIES = {
    "intervals": ("scipy.special",),
    "audit": ("scipy.special",),
    "report": ("xlsxwriter",),
    "pdf": ("weasyprint",),
}


@dataclass(frozen=True)
class Stage:
    """It reruns with any stage that it `follows`, when one of its `params` changes (see dependencies.py),
    and when a file changes that the config names in one of its `sections`.
    """

    name: str
    follows: Sequence[str]
    params: Sequence[str]
    sections: Sequence[str]

    @property
    def module(self) -> str:
        return f"skewci.{'release' if self.name == PUBLISH else 'release.steps'}.{self.name}"

    @property
    def imports(self) -> tuple[str, ...]:
        return (self.module, *_LIBRARIES.get(self.name, ()))

    def files(self, work: Path, outputs: Sequence[str]) -> list[str]:
        """The rule's `outputs`, and the optional files that are in `work` now."""
        found = (path for pattern in _OPTIONAL.get(self.name, ()) for path in sorted(work.glob(pattern)))
        optional = (path.relative_to(work).as_posix() for path in found if path.is_file())
        return list(dict.fromkeys([*outputs, *optional]))


def _read_rules() -> Iterator[Stage]:
    included = re.findall(r'include: "(.+)"', SNAKEFILE.read_text(encoding="utf-8"))
    text = "".join((SNAKEFILE.parent / name).read_text(encoding="utf-8") for name in included)
    earlier: list[str] = []
    for name, rule in re.findall(r"^rule (\w+):\n((?:(?: .*)?\n)+)", text, re.MULTILINE):
        if "project.run_stage(" in rule:
            follows = [each for each in earlier if f"rules.{each}." in rule or "project.receipts" in rule]
            params, sections = (
                re.findall(rf'project\.{call}\("(\w+)"\)', rule) for call in ("param", "user_files")
            )
            yield Stage(name, follows, params, sections)
            earlier.append(name)


STAGES = {stage.name: stage for stage in _read_rules()}


def stages_for(config: Config) -> list[Stage]:
    """The stages that `config` needs, each after those it follows."""
    optional = {"protect": config.confidentiality, "pdf": "pdf" in config.report.formats}
    return [stage for stage in STAGES.values() if optional.get(stage.name, True)]


def stages_before_report(config: Config) -> list[Stage]:
    """Those that make the numbers, and write no public file."""
    return [*takewhile(lambda stage: stage.name != "report", stages_for(config))]
