"""The command line, where it needs no Snakemake."""

import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout
from importlib.metadata import version

import pytest
import yaml

from skewci.cli import COMMANDS
from skewci.core.config import bundled
from skewci.release.status import Status

HEAVY = {"snakemake", "numpy", "pandas", "pyarrow", "weasyprint", "matplotlib"}


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "skewci", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}, done.stdout


def test_help_loads_no_heavy_library():
    imported, said = imported_by("--help")
    assert "typer" in imported
    assert not imported & (HEAVY | {"pydantic"})
    assert all(f"  {command} " in said for command in COMMANDS)


def test_an_unchanged_run_loads_no_heavy_library_and_starts_no_snakemake(released):
    imported, said = imported_by("run", released.config, "--out", released.out)
    # Checking a table takes its statistic's record, which is written with NumPy.
    assert not imported & (HEAVY - {"numpy"})
    assert said == f"Nothing to do: {released.out} is up to date\n"
    assert not (released.work / "run.log").exists()


def test_version(cli):
    assert cli("--version") == (0, f"skewci {version('skewci')}\n", "")


def test_a_bad_config_is_refused_before_anything_is_written(project, cli):
    project.settings["titel"] = "Incomes"
    status, said, complaint = cli("run", project.config, "--out", project.out)
    assert (status, said) == (2, "")
    assert complaint == "skewci: error: config.yaml: titel: unknown key. Did you mean 'title'?\n"
    assert not project.out.exists()


def test_a_refusal_has_a_json_summary_too(project, cli):
    status, said, _ = cli("run", project.folder / "absent.yaml", "--out", project.out, "--json")
    summary = json.loads(said)
    assert (status, summary["format_version"], summary["status"], summary["releases"]) == (2, 1, 2, [])
    assert "absent.yaml" in summary["error"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--profile", "slrum"], "Did you mean 'slurm'?"),
        (["other.yaml"], "one config at a time"),
        (["--out", "survey.csv"], "is a file"),
        (["--out", "survey.csv/out"], "cannot write to"),
        (["--out", "it's $5", "--profile", "slurm"], "cannot pass the path"),
        (["--out", os.fsdecode(b"caf\xe9"), "--json"], "caf\\xe9 is not valid UTF-8"),
        (["--out", "loop"], "loop"),
        (["--cores", "0"], "--cores"),
    ],
)
def test_bad_options_are_refused(project, cli, monkeypatch, options, message):
    monkeypatch.chdir(project.folder)
    (project.folder / "loop").symlink_to("loop")
    status, _, complaint = cli("run", project.config, "--out", project.out, *options)
    assert status == 2
    assert message in complaint


def test_a_bad_source_date_is_refused(project, cli, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    status, _, complaint = cli("run", project.config, "--out", project.out)
    assert status == 2
    assert "SOURCE_DATE_EPOCH" in complaint


def test_a_dry_run_names_the_stages_and_writes_nothing(project, cli):
    assert "ingest" in cli("run", project.config, "--out", project.out, "--dry-run")[1]
    assert not project.out.exists()
    project.release()
    project.settings["title"] = "Earnings"
    before = {path: path.stat().st_ctime_ns for path in project.out.rglob("*")}
    status, said, _ = cli("run", project.config, "--out", project.out, "--dry-run")
    assert (status, [line.split()[0] for line in said.splitlines()[1:]]) == (0, ["report", "publish"])
    assert {path: path.stat().st_ctime_ns for path in project.out.rglob("*")} == before


def test_a_note_on_the_data_is_printed_by_every_run_and_is_in_the_summary(project, cli):
    project.make_series("2023", "2024")
    project.settings["series"]["overrides"] = {"2024": {"data": {"derive": {"region": "place == 'nord'"}}}}
    data = project.folder / "2024.csv"
    data.write_text(data.read_text().replace("region", "place"))
    plain, doubtful = project.run().releases
    assert plain.notes == []
    assert doubtful.notes == json.loads(project.files()["2024/audit/ingest.json"])["notes"] != []
    lines = "".join(f"skewci: note: period 2024: {note}\n" for note in doubtful.notes)
    assert cli("run", project.config, "--out", project.out, "--quiet") == (0, "", lines)
    status, said, printed = cli("run", project.config, "--out", project.out, "--json")
    assert (status, printed) == (0, lines)
    assert [(each["result"], each["notes"]) for each in json.loads(said)["releases"]] == [
        ("unchanged", []),
        ("unchanged", doubtful.notes),
    ]


def test_a_note_that_several_periods_have_is_printed_once(project, cli):
    project.make_series("2023", "2024")
    project.settings["data"]["derive"] = {"north": "region == 'nord'"}
    project.settings["tables"][0]["by"] = ["north"]
    first, second = project.run().releases
    assert first.notes == second.notes != []
    lines = "".join(f"skewci: note: periods 2023, 2024: {note}\n" for note in first.notes)
    assert cli("run", project.config, "--out", project.out, "--quiet") == (0, "", lines)


def test_a_quiet_run_says_nothing(released, cli):
    assert cli("run", released.config, "--out", released.out, "--quiet") == (0, "", "")


@pytest.mark.parametrize("stream", [None, io.TextIOWrapper(io.BytesIO(), "ascii")], ids=["closed", "ascii"])
def test_a_standard_output_that_cannot_take_the_last_line_fails_no_run(make_project, cli, stream):
    project = make_project("été")
    project.release()
    with redirect_stdout(stream):
        assert cli("run", project.config, "--out", project.out) == (0, "", "")


def test_check_prints_the_design_and_groups_to_paste_back(project, cli):
    project.settings["design"] |= {"psu": "region"}
    status, said, _ = cli("check", project.config)
    assert status == 0
    assert "96, of which 0 have weight 0" in said
    assert "summing to 960" in said
    assert [line[13:] for line in said.splitlines() if line.startswith(("Strata", "PSUs", "Design df"))] == [
        "4 (stratum)",
        "8 (region)",
        "4",
    ]
    pasted = yaml.safe_load(said.split("\n\n")[-1])
    project.settings["design"] |= pasted.get("design", pasted)
    assert [list(map(str, group)) for group in project.settings["design"]["collapse"]["groups"]] == [
        ["0", "1"],
        ["2", "3"],
    ]
    assert cli("check", project.config)[:2] == (0, said)
    assert sorted(path.name for path in project.folder.iterdir()) == ["config.yaml", "survey.csv"]


def test_a_config_that_names_no_method_is_told_of_steady(project, cli):
    assert cli("check", project.config)[1].count("steady covers better") == 1
    project.settings["intervals"] = {"methods": ["kott-liu-t"]}
    assert "steady" not in cli("check", project.config)[1]


def test_check_names_the_bad_period_and_checks_the_others(project, cli):
    project.make_series("2023", "2024")
    project.write_data("2023.csv", weight=-1)
    status, said, complaint = cli("check", project.config)
    assert status == 2
    assert complaint.startswith("skewci: error: period 2023: ")
    assert said.startswith("== 2024\n")


def test_verify_names_each_file_that_is_not_as_released(released, cli):
    assert cli("verify", released.out)[0] == 0
    (released.out / "tables.csv").write_text("other numbers")
    (released.out / "audit/strata.csv").unlink()
    status, _, complaint = cli("verify", released.out)
    assert status == 5
    assert complaint.splitlines()[1:] == ["  - audit/strata.csv is missing", "  - tables.csv was altered"]


def test_verify_refuses_a_folder_without_a_release_or_of_a_later_format(released, cli):
    assert "holds no release" in cli("verify", released.folder)[2]
    (released.out / "audit/manifest.json").write_text('{"format_version": 2}')
    status, _, complaint = cli("verify", released.out)
    assert status == 2
    assert "format version 2" in complaint


def test_verify_will_not_rerun_on_other_inputs(released, cli):
    released.write_data(shift=1)
    status, _, complaint = cli("verify", released.out, "--rerun")
    assert status == 2
    assert "the input survey.csv was altered" in complaint


def test_the_docs_list_every_exit_status():
    page = (bundled.ROOT / "docs/production.md").read_text(encoding="utf-8")
    assert [status for status in Status if f"\n| {status.value} |" not in page] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_the_docs_list_every_option(cli, command):
    page = (bundled.ROOT / "docs/reference.md").read_text(encoding="utf-8")
    rows = [line for line in page.splitlines() if line.startswith(f"| {command} |")]
    documented = {option for row in rows for option in re.findall(r"`(--[a-z-]+)", row.split("|")[2])}
    assert f"`skewci {command}" in page
    assert documented == set(re.findall(r"^  (--[a-z-]+)", cli(command, "--help")[1], re.MULTILINE))


def test_a_character_that_no_font_has_is_named_in_a_warning(project, capsys):
    project.settings["report"]["formats"] = ["pdf"]
    project.release()
    assert capsys.readouterr().err == ""
    # Unicode has given this code point to no character, so the test holds whatever fonts are installed.
    project.settings["title"] = "Incomes \u0378"
    assert "publish" in project.release()
    (warning,) = capsys.readouterr().err.splitlines()
    assert warning.startswith("skewci: warning: report.pdf") and "font has: U+0378." in warning
    project.release()
    assert capsys.readouterr().err == ""
