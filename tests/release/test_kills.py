"""A run is killed at each stage and in the final move. Each attempt goes on from where the last one died."""

import signal

from skewci.release.stages import STAGES
from tests.release.conftest import rule_outputs


def kill_the_job(paused):
    paused.job.kill()


def kill_snakemake(paused):
    paused.descendants[0].kill()


def kill_the_command(paused):
    paused.command.kill()


def kill_them_all(paused):
    for process in (paused.command, paused.descendants[0], paused.job):
        process.send_signal(signal.SIGSTOP)
    for process in (paused.job, paused.descendants[0], paused.command):
        process.kill()


def test_a_kill_at_each_stage_leaves_a_whole_release_and_the_next_run_recovers(released):
    old = released.files()
    released.write_data(shift=5)
    released.settings["report"]["formats"].append("pdf")
    released.settings["confidentiality"] = {"min_contributors": 3}
    kills = [kill_the_job, kill_snakemake, kill_the_command, kill_them_all]
    one_at_a_time = released.skewci_command("--cores", "1")
    for number, stage in enumerate(stage for stage in STAGES.values() if rule_outputs(stage.name)):
        if stage.name not in released.pending():
            # The audit rule and the report's two come in either order.
            (released.work / f"release/receipts/{stage.name}.json").unlink()
        paused = released.pause_before(f"receipts/{stage.name}.json", one_at_a_time)
        (released.work / "release" / [*rule_outputs(stage.name).values()][-1]).write_bytes(b"half a fi")
        kill = kills[number % len(kills)]
        kill(paused)
        status, said = paused.wait()
        if kill in (kill_the_job, kill_snakemake):
            assert status == 1
            assert f"the {stage.name} stage was killed" in said
        assert released.files() == old
        assert released.differences() == []
    assert released.skewci().returncode == 0
    assert released.released_mean() == released.true_mean()
    assert released.differences() == []
    assert not any(b"half a fi" in content for content in released.files().values())
