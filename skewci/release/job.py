"""Runs one stage and records how it fared. As a program, this is a worker: see workers.py."""

import gc
import json
import os
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from skewci.core.config.run import Config
from skewci.release import lock, system
from skewci.release.files import as_json, write_whole
from skewci.release.inputs import stop_if_changed
from skewci.release.stages import PUBLISH, STAGES, Stage
from skewci.release.status import EXPECTED, Status, Stop, as_stop, complain
from skewci.release.workspace import Agenda, Progress, Receipt, Unit
from skewci.store import names
from skewci.store.manifest import Checksum, checksum

# The default, 700, spends a tenth of a short job on looking for garbage among freshly imported modules.
_OBJECTS_PER_COLLECTION = 200_000
# Libraries keep memory that they have freed. A worker with more than this makes way for a fresh one.
_REUSABLE_BYTES = 300_000_000


def run_job(stage: Stage, unit: Unit, outputs: Sequence[str]) -> Status:
    """Runs the stage, whose rule names `outputs` in the unit's folder.

    How it fared goes into a file, since Snakemake passes on neither a status nor a message.
    """
    started = time.monotonic()
    try:
        write_whole(unit.progress(stage.name), as_json(Progress(state="running")))
        progress = Progress(state="done", warning=_run(stage, unit, outputs))
    except Exception as error:
        stop = _logged(error, stage, unit)
        progress = Progress(state="failed", status=stop.status, message=str(stop))
    with suppress(OSError):
        seconds = round(time.monotonic() - started, 2)
        write_whole(unit.progress(stage.name), as_json(progress.model_copy(update={"seconds": seconds})))
    return progress.status


def _logged(error: Exception, stage: Stage, unit: Unit) -> Stop:
    """A bug's traceback goes to the log, and its message says where that is."""
    stop = as_stop(error)
    if isinstance(error, EXPECTED):
        complain(stop)
        return stop
    complain(traceback.format_exc())
    return Stop(f"the {stage.name} stage met an {stop}\nIts log is {unit.log(stage.name)}")


def _run(stage: Stage, unit: Unit, outputs: Sequence[str]) -> str | None:
    """Returns the stage's warning to the user, if it has one."""
    agenda = unit.read_agenda()
    config, module = agenda.edition.config(), import_module(stage.module)
    if stage.name == PUBLISH:
        files, warning = module.publish(config, unit, agenda)
    else:
        (unit.folder / names.PUBLIC).mkdir(exist_ok=True)
        # The old files may be hard links to released ones, so they must not be written into.
        for name in stage.files(unit.folder, outputs):
            (unit.folder / name).unlink(missing_ok=True)
        try:
            warning = module.run(config, unit.folder)
        finally:
            # Also after a refusal, which a half-written input would explain.
            stop_if_changed(agenda.inputs)
        files = _seal(unit.folder, stage.files(unit.folder, outputs))
    write_whole(unit.receipt(stage.name), as_json(Receipt(key=agenda.stages[stage.name].key, files=files)))
    return warning


def _seal(work: Path, written: list[str]) -> dict[str, Checksum]:
    for name in filter(names.is_private, written):
        (work / name).chmod(0o600)
    return {name: checksum(work / name) for name in written}


def _set_date(agenda: Agenda) -> None:
    """The date is the run's, whatever this node's environment says."""
    os.environ.pop("SOURCE_DATE_EPOCH", None)
    if agenda.edition.source_date_epoch is not None:
        os.environ["SOURCE_DATE_EPOCH"] = str(agenda.edition.source_date_epoch)


def _send_output_to(path: str) -> None:
    """Libraries in C write to the descriptors, not to Python's streams."""
    with suppress(OSError):
        sys.stdout.flush()
    with Path(path).open("ab") as log:
        for descriptor in (1, 2):
            os.dup2(log.fileno(), descriptor)


def _listen(source: int, requests: queue.SimpleQueue[dict[str, Any]]) -> NoReturn:
    with os.fdopen(source, "rb") as lines:
        for line in lines:
            requests.put(json.loads(line))
    system.exit_now()


def serve(work: Path, expected: Sequence[str]) -> NoReturn:
    """Imports what the `expected` stages need, and then runs each stage that is asked for."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    answers, requests = os.fdopen(os.dup(1), "w"), queue.SimpleQueue[dict[str, Any]]()
    threading.Thread(target=_listen, args=(os.dup(0), requests), daemon=True).start()
    # On Windows, loading a library can wait for a read of standard input that another thread has begun.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if lock.is_in_a_run():
        lock.join(work, system.exit_now)
    _send_output_to(os.devnull)
    for module in (module for stage in expected for module in STAGES[stage].imports):
        with suppress(Exception):  # The stage meets the same error, and explains it.
            import_module(module)
    Config.model_rebuild()
    gc.freeze()
    while True:
        request = requests.get()
        unit = Unit(work / request["unit"])
        with suppress(OSError):
            _send_output_to(request["log"])
        _set_date(unit.read_agenda())
        done = run_job(STAGES[request["stage"]], unit, request["outputs"]) == Status.DONE
        _send_output_to(os.devnull)
        # A long PDF leaves so much garbage that a fresh worker starts sooner than it is collected.
        if request["stage"] != "pdf" and system.resident_bytes() >= _REUSABLE_BYTES:
            system.release_memory()
        reusable = done and system.resident_bytes() < _REUSABLE_BYTES
        print(json.dumps({"done": done, "reusable": reusable}), file=answers, flush=True)


if __name__ == "__main__":
    try:
        serve(Path(sys.argv[1]), sys.argv[2:])
    except EXPECTED as error:
        complain(as_stop(error))
        system.exit_now()
