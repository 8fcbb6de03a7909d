"""Snakemake as `skewci run` starts it: tied to the run, and with workers that import while it does.

python -m skewci.release.engine WORKERS AUDITS_APART STAGE,STAGE,... SNAKEMAKE_OPTION...

WORKERS is 0 unless all the jobs are sure to run on this machine.
AUDITS_APART is 1 to give the audit a worker of its own.
"""

import gc
import pkgutil
import signal
import sys
from pathlib import Path

from skewci.release import lock, system
from skewci.release.workers import workers_of


def main(workers: str, audits_apart: str, stages: str, *options: str) -> None:
    # Ctrl-C is what makes Snakemake cancel its jobs, and a background shell would have it ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if int(workers):
        workers_of(Path()).start(stages.split(","), int(workers), audits_apart == "1")
        _hide_cluster_plugins()
    lock.join(Path(), system.interrupt_main_thread)
    gc.disable()  # While importing, it would find no garbage.
    from snakemake.cli import main as snakemake

    gc.freeze()
    gc.enable()
    snakemake(list(options))


def _hide_cluster_plugins() -> None:
    """Snakemake imports every executor that it finds, and SLURM's would take a tenth of a small run."""
    every = pkgutil.iter_modules
    pkgutil.iter_modules = lambda *where, **named: (
        module
        for module in every(*where, **named)
        if not module.name.startswith("snakemake_executor_plugin_")
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
