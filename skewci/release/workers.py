"""The processes in which stages run.

Importing the libraries takes longer than a small stage does, so a worker stays for the next stage. It gets a
request as a line of JSON on its standard input, answers with a line, and ends when that input closes.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from skewci.core.config import bundled

# A busy worker is worth waiting for as long as a new one would take to start.
_START_SECONDS = 1.0
# The audit starts together with the report, which should get the idle worker since the PDF waits for it.
_HEAD_START_SECONDS = 0.02
# Sums taken by several BLAS threads, or in the order of a set, would differ in the last digit between runs.
_REPRODUCIBLE = {"PYTHONHASHSEED": "0"} | {
    f"{library}_THREADS": "1" for library in ("OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "VECLIB_MAXIMUM")
}
# The GNU C library would hand each large array's memory back to the system, and pay to get it again.
_KEEPS_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}


def python_environment() -> dict[str, str]:
    """For the processes that we start. `python -P` then finds this copy of skewci, installed or not."""
    search_path = os.pathsep.join(filter(None, [str(bundled.ROOT), os.environ.get("PYTHONPATH")]))
    return (
        os.environ
        | _REPRODUCIBLE
        | ({"PYTHONPATH": search_path} if (bundled.ROOT / "skewci").is_dir() else {})
    )


class Worker:
    """One process. It starts by importing the libraries of the stages in `expected`."""

    def __init__(self, work: Path, expected: Sequence[str] = ()) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "skewci.release.job", str(work), *expected],
            env=_KEEPS_MEMORY | python_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def ask(self, request: dict[str, object]) -> dict[str, bool]:
        """The answer, which is empty if the worker died."""
        assert self._process.stdin and self._process.stdout
        with suppress(OSError):
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        return json.loads(self._process.stdout.readline() or "{}")

    def dismiss(self) -> None:
        self._process.communicate()


class Workers:
    """The workers of one work folder. The PDF's libraries are its own, so it has workers of its own."""

    def __init__(self, work: Path) -> None:
        self._work = work.absolute()
        self._idle: dict[bool, list[Worker]] = {False: [], True: []}
        self._busy = dict.fromkeys(self._idle, 0)
        # The stages that run beside others, whose workers are started a little later.
        self._beside: list[str] = []
        self._change = threading.Condition()

    def start(self, stages: Sequence[str], count: int, audits_apart: bool = False) -> None:
        """Starts `count` workers for these stages now, so that they import while Snakemake plans."""
        others = [stage for stage in stages if stage != "pdf"]
        self._idle[False] += [Worker(self._work, others) for _ in range(count)]
        self._beside = [each for each in stages if each == "pdf" or (each == "audit" and audits_apart)]

    def run(self, stage: str, unit: str, outputs: list[str], log: Path) -> bool:
        """Runs one stage of one unit, and tells whether it succeeded."""
        is_pdf = stage == "pdf"
        if stage == "audit":
            time.sleep(_HEAD_START_SECONDS)
        with self._change:
            # Any sooner, and it would take a core from Snakemake and the first worker.
            while self._beside:
                later = self._beside.pop()
                self._idle[later == "pdf"].insert(0, Worker(self._work, [later]))
            idle = self._idle[is_pdf]
            self._change.wait_for(lambda: idle or not self._busy[is_pdf], _START_SECONDS)
            worker = idle.pop() if idle else Worker(self._work)
            self._busy[is_pdf] += 1
        answer = worker.ask({"stage": stage, "unit": unit, "outputs": outputs, "log": str(log.absolute())})
        if not answer.get("reusable"):
            worker.dismiss()
        with self._change:
            self._busy[is_pdf] -= 1
            idle += [worker] if answer.get("reusable") else []
            self._change.notify_all()
        return answer.get("done", False)

    def dismiss(self) -> None:
        for idle in self._idle.values():
            while idle:
                idle.pop().dismiss()


_by_folder: dict[Path, Workers] = {}


def workers_of(work: Path) -> Workers:
    """This process's workers for a work folder."""
    return _by_folder.setdefault(work.absolute(), Workers(work))


@atexit.register
def _dismiss_all() -> None:
    for workers in _by_folder.values():
        workers.dismiss()
