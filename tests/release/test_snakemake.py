"""The workflow under a real Snakemake, and the traps that Snakemake sets."""

import json
import os
import pty
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module

from skewci.core.config import bundled
from skewci.release.editions import read_order
from skewci.release.stages import STAGES
from tests.release.conftest import rule_outputs, rule_text


def test_a_refusal_inside_a_job_is_one_message_and_comes_again_on_a_retry(released):
    before = released.files()
    released.write_data(weight=-1)
    first, second = (released.skewci("--quiet") for _ in range(2))
    assert (first.returncode, second.returncode, first.stdout) == (2, 2, "")
    assert first.stderr == second.stderr == f"skewci: error: {released.run().error}\n"
    assert released.files() == before


def test_plain_snakemake_refuses_twice_with_the_same_message(released):
    released.write_data(weight=-1)
    for _ in range(2):
        done = released.call(released.snakemake_command())
        assert done.returncode == 2
        assert done.stderr.endswith(f"skewci: error: {released.run().error}\n")


def test_plain_snakemake_reports_a_missing_input_and_keeps_its_work(released):
    (released.folder / "survey.csv").unlink()
    done = released.call(released.snakemake_command())
    assert done.returncode == 2
    assert "there is no file" in done.stderr.splitlines()[-1]
    released.write_data()
    assert released.release() == ["publish"]


def test_plain_snakemake_needs_no_flags_and_recovers_from_a_kill(released):
    """It finds config/config.yaml, writes to reports/, and spares the README there."""
    released.settings["title"] = "Earnings"
    (released.folder / "config").mkdir()
    released.config.rename(released.folder / "config/config.yaml")
    (released.folder / "survey.csv").rename(released.folder / "config/survey.csv")
    released.out = released.out.rename(released.folder / "reports")
    (released.out / "README.md").write_text("mine")
    command = [sys.executable, "-m", "snakemake", "--snakefile", bundled.SNAKEFILE, "--cores", "2"]
    paused = released.pause_before("receipts/report.json", command)
    paused.command.kill()
    paused.wait()
    done = released.call(command)
    assert done.returncode == 0, done.stderr
    assert sorted(re.findall(r"localrule (\w+):", done.stderr)) == ["all", "publish", "release", "report"]
    assert b"Earnings" in released.files()["report.html"]
    assert sorted(path.name for path in released.out.iterdir()) == [
        "README.md",
        "audit",
        "figures",
        "report.html",
        "tables.csv",
    ]
    assert "Nothing to be done" in released.call(command).stderr


def test_plain_snakemake_until_a_stage_succeeds_and_releases_nothing(released):
    before = released.files()
    released.settings["title"] = "Earnings"
    done = released.call(released.snakemake_command("--until", "report"))
    assert done.returncode == 0, done.stderr
    assert (released.files(), released.pending()) == (before, ["publish"])


def test_plain_snakemake_refuses_a_setting_that_it_would_ignore(project):
    done = project.call([*project.snakemake_command()[:-2], "title=Earnings", "--cores", "2"])
    assert done.returncode == 2
    assert "Put title in the config file" in done.stderr


def test_a_new_title_runs_only_the_report_with_plain_lines_in_awkward_surroundings(released):
    """A scheduler's bare environment, files dated in the future, and an `audit` that is a link."""
    tomorrow = time.time() + 86_400
    for path in released.out.rglob("*"):
        os.utime(path, (tomorrow, tomorrow))
    (released.out / "audit").symlink_to((released.out / "audit").rename(released.folder / "vault"))
    released.settings["title"] = "Earnings"
    done = released.skewci(environment={"PATH": "/usr/bin:/bin", "HOME": os.devnull, "XDG_CACHE_HOME": ""})
    assert (done.returncode, done.stderr) == (0, "")
    *stages, last, advice = done.stdout.splitlines()
    assert [re.fullmatch(r"\d{4}-\S+ (\w+) +done in [\d.]+ s", line)[1] for line in stages] == [
        "report",
        "publish",
    ]
    assert last == f"Released {released.out}"
    assert advice.startswith("Advice: kott-liu-t is the default method")
    assert released.differences() == []


def test_a_terminal_gets_a_progress_bar(released):
    (released.out / "tables.csv").unlink()
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    run = subprocess.Popen(released.skewci_command(), stdout=terminal, env=environment)
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert run.wait() == 0
    assert b"0/1" in shown
    assert b"publish    done in" in shown


def test_a_closed_pipe_neither_hangs_a_failing_run_nor_fails_a_good_one(released):
    for gates, status in (({"min_rows": 1000}, 3), ({"min_rows": 1}, 0)):
        released.settings["gates"] = gates
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run(released.skewci_command(), stdout=writer, stderr=writer, timeout=300)
        os.close(writer)
        assert done.returncode == status


def test_options_reach_snakemake(released):
    done = released.skewci("--json", "--", "--forcerun", "publish")
    (release,) = json.loads(done.stdout)["releases"]
    assert [stage["name"] for stage in release["stages"] if stage["state"] == "done"] == ["publish"]
    done = released.skewci("--", "--no-such-option")
    assert done.returncode == 1
    assert "unrecognized arguments: --no-such-option" in done.stderr


def test_a_dry_run_writes_nothing_but_snakemakes_own_folder(project):
    assert project.config.exists()
    before = set(project.folder.rglob("*"))
    done = project.call(project.snakemake_command("--dry-run"))
    assert done.returncode == 0, done.stderr
    assert re.search(r"rule ingest:\n +input: .*survey\.csv", done.stdout)
    assert re.search(r"rule release:\n.*\n +output: .*out/report\.html", done.stdout)
    assert {
        path.relative_to(project.folder).parts[0] for path in set(project.folder.rglob("*")) - before
    } <= {".snakemake"}


def test_plain_snakemake_follows_content_and_takes_braces_in_the_folder(released):
    """New data with an old date, in a folder that Snakemake cannot name."""
    released.out = released.out.rename(released.folder / "{out}")
    released.release()
    released.write_data(shift=5)
    os.utime(released.folder / "survey.csv", (1e9, 1e9))
    done = released.call(released.snakemake_command())
    assert done.returncode == 0, done.stderr
    assert released.released_mean() == released.true_mean()


def test_the_graph_that_is_read_from_the_rules_is_the_one_that_snakemake_finds(project):
    project.settings["report"] = {"formats": ["html", "pdf"]}
    project.settings["confidentiality"] = {"min_contributors": 3}
    drawn = project.call([*project.snakemake_command(), "--rulegraph"]).stdout
    name = dict(re.findall(r'(\d+)\[label = "(\w+)"', drawn))
    edges = {(name[one], name[other]) for one, other in re.findall(r"(\d+) -> (\d+)", drawn)}
    read = {(earlier, stage.name) for stage in STAGES.values() for earlier in stage.follows}
    assert read == {edge for edge in edges if set(edge) <= STAGES.keys()} and len(STAGES) == 11


def test_each_stage_needs_only_the_inputs_that_its_rule_names(project):
    project.settings["design"]["calibration"] = {"totals": {"region": {"north": 800, "south": 200}}}
    project.settings["confidentiality"] = {"min_contributors": 3}
    project.release()
    config = read_order(project.config).editions[0].config()
    for name in STAGES.keys() - {"publish", "pdf"}:
        alone = project.folder / name
        alone.mkdir()
        for rule, output in re.findall(r"rules\.(\w+)\.output\.(\w+)", rule_text(name)):
            shutil.copy(project.work / "release" / rule_outputs(rule)[output], alone)
        import_module(STAGES[name].module).run(config, alone)
        assert all((alone / output).is_file() for output in rule_outputs(name).values())


def test_no_job_loads_a_slow_library_that_it_can_do_without():
    modules = ", ".join(stage.module for name, stage in STAGES.items() if name != "pdf")
    script = f"import sys, skewci.release.job, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"scipy.stats", "weasyprint", "snakemake", "formulaic"} & set(loaded.stdout.split())


def test_the_pins_do_not_say_where_packages_came_from():
    assert "://" not in (bundled.ROOT / "requirements.txt").read_text()


def test_memory_time_and_threads_grow_with_what_a_stage_reads(project):
    project.settings["data"]["path"] = ["a.csv", "b.parquet"]
    for name, size in (("a.csv", 30_000_000), ("b.parquet", 6_000_000)):
        with (project.folder / name).open("wb") as file:
            file.truncate(size)
    said = project.call(project.snakemake_command("--dry-run", "--until", "ingest")).stdout
    job = said[said.index("rule ingest:") :]
    assert f"mem_mb={1500 + 6 * (30 + 5 * 6)}," in job
    assert f"runtime={15 + 2}," in job
    assert "threads: 2" in job
