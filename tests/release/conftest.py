"""A tiny survey with its config, and three ways to run it."""

import csv
import os
import random
import re
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import psutil
import pytest
import yaml

from skewci.core.config import bundled
from skewci.release.agenda import Planner
from skewci.release.editions import read_order
from skewci.release.job import run_job
from skewci.release.session import dry_run, open_session
from skewci.release.stages import STAGES
from skewci.release.verify import verify_folder

PATIENCE_SECONDS = 180


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("what the test waits for did not happen")
        time.sleep(0.02)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


@cache
def rule_text(stage):
    rules = "".join(
        path.read_text(encoding="utf-8") for path in (bundled.ROOT / "workflow/rules").glob("*.smk")
    )
    return re.search(rf"^rule {stage}:$.*?^    run:$", rules, re.MULTILINE | re.DOTALL)[0]


def rule_outputs(stage):
    """The files that the stage's rule names, apart from its receipt, by their names in the rule."""
    named = dict(re.findall(r'^ +(\w+)=f"{WORK}/([^"]+)",$', rule_text(stage), re.MULTILINE))
    del named["receipt"]
    return named


def run_in_process(config, out, **choices):
    """All of a run but Snakemake and the workers, in this process. Returns the summary."""
    with open_session(read_order(config), Planner(out.resolve(), **choices)) as session:
        for agenda in session.agendas:
            any(
                run_job(STAGES[stage], agenda.unit, [*rule_outputs(stage).values()]) for stage in agenda.stale
            )
        summary = session.finish()
    if summary.error is None:
        for agenda in session.agendas:
            written = {path.name for path in agenda.unit.folder.iterdir() if path.is_file()}
            named = {name for stage in STAGES for name in rule_outputs(stage).values()}
            named |= {name for stage in STAGES.values() for name in stage.files(agenda.unit.folder, [])}
            assert written - named <= {"agenda.json", "checksums.json"}, (
                "name it in its rule, in workflow/rules/"
            )
    return summary


@dataclass
class PausedRun:
    """A run in the background, one of whose jobs is being held still."""

    command: subprocess.Popen
    job: psutil.Process
    descendants: list[psutil.Process]
    sign: Path

    def resume(self):
        self.sign.unlink()

    def wait(self):
        """The exit status and standard error, once every process of the run has ended."""
        _, said = self.command.communicate(timeout=PATIENCE_SECONDS)
        wait_until(lambda: all(map(is_gone, self.descendants)))
        return self.command.returncode, said


class Project:
    """Change `settings` or the data, then run. Every way of running writes the config first."""

    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.out = folder / "out"
        self.started = []
        self.settings = {
            "title": "Incomes",
            "data": {"path": "survey.csv", "labels": {"y": {"label": "Pay"}}},
            "design": {"weight": "w", "strata": "stratum", "psu": "psu"},
            "tables": [{"name": "income", "statistic": "mean", "variables": ["y"], "by": ["region"]}],
            "report": {"formats": ["html", "csv"]},
        }
        self.write_data()

    def write_data(self, name="survey.csv", shift=0, weight=10):
        """96 rows in 4 strata of 3 PSUs. A small `shift` of y leaves the file's size as it is."""
        draw = random.Random(1)
        lines = ["stratum,psu,w,region,y"]
        for row in range(96):
            region = "north" if row % 8 else "south"
            lines.append(f"{row // 24},{row // 8 % 3},{weight},{region},{draw.randrange(100, 500) + shift}")
        (self.folder / name).write_text("\n".join(lines) + "\n")

    def make_series(self, *periods):
        self.settings |= {"title": "Incomes, {period}", "series": {"periods": list(periods)}}
        self.settings["data"]["path"] = "{period}.csv"
        for number, period in enumerate(periods):
            self.write_data(f"{period}.csv", shift=10 * number)

    def true_mean(self, name="survey.csv"):
        """The weights are equal, so this is the estimate for `all`."""
        with (self.folder / name).open() as file:
            values = [float(row["y"]) for row in csv.DictReader(file)]
        return pytest.approx(sum(values) / len(values), rel=1e-12)

    def released_mean(self, period=""):
        with (self.out / period / "audit/estimates.csv").open(encoding="utf-8-sig") as file:
            return float(next(csv.DictReader(file))["estimate"])

    @property
    def config(self):
        path = self.folder / "config.yaml"
        text = yaml.safe_dump(self.settings, sort_keys=False, allow_unicode=True)
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")
        return path

    @property
    def work(self):
        return self.out / "audit/.work"

    def run(self, **choices):
        return run_in_process(self.config, self.out, **choices)

    def release(self, **choices):
        """As `run`, but it has to succeed. Returns the stages that ran."""
        summary = self.run(**choices)
        assert summary.error is None
        return [stage.name for each in summary.releases for stage in each.stages if stage.state == "done"]

    def pending(self):
        (release,) = dry_run(read_order(self.config), self.out).releases
        return [stage.name for stage in release.stages if stage.state == "pending"]

    def skewci_command(self, *options):
        return [sys.executable, "-m", "skewci", "run", self.config, "--out", self.out, *options]

    def snakemake_command(self, *options):
        files = ["--snakefile", bundled.SNAKEFILE, "--configfile", self.config, "--config", f"out={self.out}"]
        return [sys.executable, "-m", "snakemake", *files, "--cores", "2", *options]

    def call(self, command, environment=None, **options):
        return subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | (environment or {}),
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS * 5,
            **options,
        )

    def skewci(self, *options, environment=None):
        return self.call(self.skewci_command(*options), environment)

    def pause_before(self, rename_to, command=None):
        """Starts a run, and returns when a job is about to rename something to `rename_to`."""
        sign = self.folder / f"paused-{len(self.started)}"
        search_path = filter(None, [str(Path(__file__).parent / "pause"), os.environ.get("PYTHONPATH")])
        variables = {"PYTHONPATH": os.pathsep.join(search_path), "PAUSE_BEFORE": rename_to}
        process = subprocess.Popen(
            command or self.skewci_command(),
            cwd=self.folder,
            env=os.environ | variables | {"PAUSE_FILE": str(sign)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.started.append(process)
        wait_until(lambda: process.poll() is not None or (sign.exists() and sign.read_text().endswith("\n")))
        assert process.poll() is None, process.stderr.read()
        descendants = psutil.Process(process.pid).children(recursive=True)
        return PausedRun(process, psutil.Process(int(sign.read_text())), descendants, sign)

    def files(self, folder=None):
        """The bytes of everything in the output folder that is not hidden."""
        folder = folder or self.out
        found = {path.relative_to(folder): path for path in folder.rglob("*") if path.is_file()}
        visible = (name for name in found if not any(part.startswith(".") for part in name.parts))
        return {name.as_posix(): found[name].read_bytes() for name in visible}

    def differences(self):
        return verify_folder(self.out).differences


@pytest.fixture
def make_project(tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    projects = []

    def make(name):
        projects.append(Project(tmp_path / name))
        return projects[-1]

    yield make
    for process in (process for project in projects for process in project.started):
        process.kill()
        process.wait()


@pytest.fixture
def project(make_project):
    return make_project("project")


@pytest.fixture
def released(project):
    project.release()
    return project


@pytest.fixture
def cli(capsys):
    """Calls the command line in this process. Returns the exit status, standard output and standard error."""
    from skewci.cli import main

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        return exit_.value.code, *capsys.readouterr()

    return call
