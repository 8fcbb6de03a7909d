"""Tests that need a running SLURM. `make test-slurm` starts one and names this file to pytest."""

import re
import subprocess
import time

from tests.release.conftest import is_gone, wait_until

PERIODS = ("2021", "2022", "2023", "Île de Ré")
# The test's SLURM keeps no accounts, and nobody minds how often it is asked.
OPTIONS = (
    *("--profile", "slurm", "--", "--jobs", "4", "--slurm-no-account", "--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"),
)


def queue(*options):
    command = ["squeue", "--noheader", *options]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def wait_for_an_empty_queue():
    for _ in range(120):
        if not queue():
            return
        time.sleep(0.5)
    raise TimeoutError(queue())


def test_a_series_of_four_periods_gives_the_same_bytes_locally_and_through_slurm(make_project):
    local, cluster = make_project("local"), make_project("amas {de} $calcul à part")
    for project, options in ((local, ()), (cluster, OPTIONS)):
        project.make_series(*PERIODS)
        project.settings["report"]["formats"] = ["html", "pdf", "xlsx", "csv"]
        done = project.skewci(*options)
        assert done.returncode == 0, done.stderr
    assert cluster.files() == local.files()
    for period in PERIODS:
        assert cluster.released_mean(period) == cluster.true_mean(f"{period}.csv")
    # Every stage but publish was a SLURM job, with the memory and time of its rule.
    jobs = queue("--states", "COMPLETED", "--format", "%k %m %l")
    assert len(jobs) == 9 * len(PERIODS)
    assert all(re.fullmatch(r"rule_\w+\S* 1\d\d\dM 1[56]:00", job) for job in jobs), jobs


def test_a_refusal_on_a_node_is_one_message(released):
    released.write_data(weight=-1)
    done = released.skewci("--quiet", *OPTIONS)
    assert (done.returncode, done.stderr) == (2, f"skewci: error: {released.run().error}\n")


def test_no_job_outlives_a_run_that_is_stopped_or_killed(released):
    released.settings["title"] = "Earnings"
    for stop in ("terminate", "kill"):
        paused = released.pause_before("receipts/report.json", released.skewci_command(*OPTIONS))
        assert len(queue()) == 1
        getattr(paused.command, stop)()
        paused.wait()
        wait_until(lambda job=paused.job: is_gone(job))
        wait_for_an_empty_queue()
    assert released.release() == ["report", "publish"]
