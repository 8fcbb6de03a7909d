"""The parts of the rules in workflow/rules/ that depend on the config: file names, params and resources."""

import json
import re
import time
from collections.abc import Callable
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from skewci.core.config.run import Config
from skewci.core.errors import InputError
from skewci.release import index
from skewci.release.agenda import Planner
from skewci.release.dependencies import params_of
from skewci.release.editions import Order
from skewci.release.inputs import files_by_section
from skewci.release.stages import PUBLISH, STAGES, stages_for
from skewci.release.workspace import WORK, Unit, release_folder
from skewci.store import names
from skewci.store.manifest import AUDIT, MANIFEST

# Snakemake takes braces for wildcards and angle brackets for path variables.
_UNNAMEABLE = re.compile(r"[{}<>]")
# It also passes the names of a job's inputs through a cluster's shell.
_UNQUOTABLE = re.compile(r"""[{}<>$`'"\\]""")
_PACKED = (".gz", ".bz2", ".xz", ".zst", ".zip", ".parquet", ".pq", ".xlsx", ".zsav")
_UNPACKING = 5
_TWO_THREADS_FROM_MB = 50


class RuleParts:
    """The file names, params and resources that the rules ask for.

    `work` is the pattern of an edition's work folder, in which `{unit}` is the rules' only wildcard.

    The workflow is `hosted` when it is another's module, and `planned` when `skewci run` started it.
    `workdir` is where Snakemake has to move, if it cannot name the output folder from where it is.
    """

    def __init__(
        self, workflow: Any, order: Order, planner: Planner, out: Path, hosted: bool, planned: bool
    ) -> None:
        self._workflow, self.order, self.planner = workflow, order, planner
        self.hosted, self.planned = hosted, planned
        self.editions = {Unit.of(Path(), each.period).folder.name: each for each in order.editions}
        self._configs: dict[str, Config] = {}
        self._params: dict[str, dict[str, Any]] = {}
        for unit, edition in self.editions.items():
            with suppress(InputError):  # One bad period must not stop the others. Its first job fails.
                self._configs[unit] = edition.config()
                self._params[unit] = params_of(edition, self._configs[unit])
        self._out = None if _UNNAMEABLE.search(str(out)) else out
        self.workdir = planner.out / WORK if self._out is None and not planned else None
        self._work = Path() if planned or self.workdir else out / WORK
        self.work = (self._work / "{unit}").as_posix()
        self.index_receipt = (self._work / Path(index.RECEIPT).name).as_posix()

    def user_files(self, section: str) -> Callable[[Any], list[str]]:
        """The files that this section of the config names. The rule's stage reruns if they change."""
        return self.awaited_files(section)

    def awaited_files(self, *sections: str) -> Callable[[Any], list[str]]:
        def of_unit(wildcards: Any) -> list[str]:
            paths = (path for section in sections for path in self._files(wildcards.unit, section))
            named = (self._named(path, wildcards.unit) for path in paths)
            # Checksums tell whether they changed. Only a host's rule for them has to set off ours.
            return [name if self.hosted else ancient(name) for name in named if name]

        return of_unit

    def _files(self, unit: str, section: str) -> list[Path]:
        return files_by_section(self._configs[unit])[section] if unit in self._configs else []

    def _named(self, path: Path, unit: str) -> str | None:
        """The path as a rule names it. None if Snakemake would fail on it; its checksum still counts."""
        here, written = Path.cwd(), json.dumps(self.editions[unit].written, ensure_ascii=False)
        is_relative = path.is_relative_to(here) and f'"{path.as_posix()}"' not in written
        name = (path.relative_to(here) if is_relative else path).as_posix()
        try:
            is_usable = path.stat().st_mtime <= time.time() and path.is_file()
        except OSError:
            is_usable = self.hosted  # A rule of the host may make it. Otherwise the run refuses it.
        return name if is_usable and not (_UNNAMEABLE if self.hosted else _UNQUOTABLE).search(name) else None

    def param(self, name: str) -> Callable[[Any], Any]:
        """A part of the config, as dependencies.py defines it."""
        return lambda wildcards: self._params.get(wildcards.unit, {}).get(name)

    def force_stale_stages(self, wildcards: Any) -> list[str]:
        """Has Snakemake run the stages whose content is out of date, as --forcerun would.

        This poses as an input function, with no files, since Snakemake calls those as it builds its graph.
        """
        if self.planned or not self._workflow.is_main_process:
            return []
        try:
            stale = self.planner.agenda(self.editions[wildcards.unit]).stale
        except (InputError, OSError):
            # A job has to run, to report the fault. But a host's rule may be about to make a missing file.
            stale = [] if self.hosted and wildcards.unit in self._configs else [PUBLISH]
        unit = Unit(self._work / wildcards.unit)
        self._workflow.dag.forcefiles.update(unit.receipt(stage).as_posix() for stage in stale)
        return []

    def force_stale_index(self, wildcards: Any) -> list[str]:
        """As `force_stale_stages`, for a series' own files."""
        if self._workflow.is_main_process and not index.is_current(self.order, self.planner.out):
            self._workflow.dag.forcefiles.add(self.index_receipt)
        return []

    def receipts(self, wildcards: Any) -> list[str]:
        """Those of the stages before publish."""
        unit = Unit(self._work / wildcards.unit)
        stages = stages_for(self._configs[wildcards.unit]) if wildcards.unit in self._configs else []
        return [unit.receipt(stage.name).as_posix() for stage in stages if stage.name != PUBLISH]

    def if_needed(self, stage: str, file: str) -> Callable[[Any], list[str]]:
        """An output of a stage that only some configs have."""

        def of_unit(wildcards: Any) -> list[str]:
            stages = stages_for(self._configs[wildcards.unit]) if wildcards.unit in self._configs else []
            return [file.replace("{unit}", wildcards.unit)] * (STAGES[stage] in stages)

        return of_unit

    def report_files(self) -> list[str]:
        """The public files, apart from the PDF, that every edition has. A rule's outputs cannot vary."""
        formats = [config.report.formats for config in self._configs.values()]
        shared = (kind for kind in names.FORMAT_FILES if all(kind in each for each in formats))
        return [names.FORMAT_FILES[kind] for kind in shared if kind != "pdf"]

    def released_files(self) -> list[str]:
        """The files of the output folder that other rules may ask for."""
        if self._out is None:
            return []
        files = [self._out / index.INDEX] if self.order.series else []
        if self.order.series and self.order.series.changes:
            shared = set.intersection(*(set(each.report.formats) for each in self._configs.values()))
            files += [self._out / name for kind, name in names.FORMAT_FILES.items() if kind in shared]
            files.append(self._out / AUDIT / names.CHANGES)
        for unit, config in self._configs.items():
            public = (name for kind, name in names.FORMAT_FILES.items() if kind in config.report.formats)
            release = release_folder(self._out, self.editions[unit].period)
            files += [release / name for name in (*public, f"{AUDIT}/{names.ESTIMATES}", MANIFEST)]
        return [path.as_posix() for path in files]

    def threads(self, wildcards: Any) -> int:
        """With small files, a second core does more for another period."""
        return 2 if self._survey_mb(wildcards.unit) >= _TWO_THREADS_FROM_MB else 1

    def memory_mb(self, per_mb: float) -> Callable[..., int]:
        """1,500 MB, and `per_mb` more for each megabyte that the job reads. A retry asks for more."""
        return self._sized(1500, per_mb)

    def minutes(self, per_mb: float) -> Callable[..., int]:
        """15 minutes, and `per_mb` more for each megabyte that the job reads. A retry asks for more."""
        return self._sized(15, per_mb)

    def _sized(self, least: int, per_mb: float) -> Callable[..., int]:
        def of_job(wildcards: Any, input: Any, attempt: int) -> int:
            folder = self._work / wildcards.unit
            read = sum(_mb(path) for path in map(Path, input) if path.is_relative_to(folder))
            read += self._survey_mb(wildcards.unit) if "survey" in dict(input.items()) else 0
            return ceil(least + per_mb * read) * attempt

        return of_job

    def _survey_mb(self, unit: str) -> float:
        """The user's data files, with compressed ones at a guess of their full size."""
        files = self._files(unit, "data")
        return sum(_mb(path) * (_UNPACKING if path.suffix.lower() in _PACKED else 1) for path in files)


def _mb(path: Path) -> float:
    try:
        return path.stat().st_size / 1e6
    except OSError:
        return 0.0  # It is yet to be made. Snakemake asks again before the job starts.
