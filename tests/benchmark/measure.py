"""Times a command, and finds the peak memory of all its processes together."""

import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Measured:
    seconds: float
    gigabytes: float
    # None if the command was stopped at the cap.
    output: str | None


def measure(command, cap=3600.0, cwd=None):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([str(part) for part in command], stdout=output, stderr=errors, cwd=cwd)
        while process.poll() is None and time.perf_counter() - start < cap:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(True))))
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
        seconds = time.perf_counter() - start
        if process.poll() is None:
            process.kill()
            process.wait()
            return Measured(seconds, peak / 1e9, None)
        output.seek(0), errors.seek(0)
        if process.returncode:
            raise SystemExit(f"{command} failed:\n{errors.read()[-2000:]}")
        return Measured(seconds, peak / 1e9, output.read())
