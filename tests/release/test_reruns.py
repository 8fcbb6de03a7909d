"""Each change reruns what depends on it, and nothing else."""

import os
import shutil

import pytest

from skewci.core.config import bundled
from skewci.release import checksums, code

FROM_VALIDATE = ["validate", "collapse", "linearize", "moments", "intervals", "report", "audit", "publish"]
EVERYTHING = ["ingest", *FROM_VALIDATE]


@pytest.fixture
def other_code(tmp_path, monkeypatch):
    """A copy of the package and templates, which the planner takes for the real ones. Returns an editor."""
    copy = tmp_path / "code"
    shutil.copytree(code._PACKAGE, copy / "skewci", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(bundled.TEMPLATES, copy / "templates")
    monkeypatch.setattr(code, "_PACKAGE", copy / "skewci")
    monkeypatch.setattr(bundled, "TEMPLATES", copy / "templates")

    def forget():
        for cached in (code.fingerprint, code.templates, code._read_part):
            cached.cache_clear()

    def edit(name):
        (copy / name).write_text((copy / name).read_text(encoding="utf-8") + "\n", encoding="utf-8")
        forget()

    yield edit
    forget()


def test_an_unchanged_run_does_nothing(project):
    assert project.release() == EVERYTHING
    stamps = {name: checksums.stamp(project.out / name) for name in project.files()}
    assert project.release() == []
    assert {name: checksums.stamp(project.out / name) for name in project.files()} == stamps


def test_the_same_data_with_a_new_timestamp_reruns_nothing(released):
    released.write_data()
    assert released.pending() == []


def test_new_data_of_the_same_size_and_timestamp_is_noticed(project, monkeypatch):
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", -1)
    project.release()
    data = project.folder / "survey.csv"
    before = data.stat()
    project.write_data(shift=7)
    os.utime(data, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert data.stat().st_size == before.st_size
    assert project.release() == EVERYTHING
    assert project.released_mean() == project.true_mean()


def test_an_input_is_read_for_its_checksum_only_once(project, monkeypatch):
    read = []
    checksum = checksums.checksum
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", -1)
    monkeypatch.setattr(checksums, "checksum", lambda path: read.append(path.name) or checksum(path))
    project.release()
    assert read.count("survey.csv") == 1
    read.clear()
    project.release()
    assert "survey.csv" not in read
    assert "data.parquet" not in read


@pytest.mark.parametrize(("settled", "is_posix"), [(3600, True), (-1, False)], ids=["too young", "Windows"])
def test_a_file_whose_stamp_proves_nothing_is_read_again(tmp_path, monkeypatch, settled, is_posix):
    """Two writes in a second leave one stamp on a coarse file system, and Windows has no change time."""
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", settled)
    monkeypatch.setattr(checksums, "IS_POSIX", is_posix)
    monkeypatch.setattr(checksums, "_stamp", lambda status: "the same")
    known, file = checksums.Checksums(tmp_path / "known.json"), tmp_path / "file"
    file.write_bytes(b"one")
    known.of(file)
    file.write_bytes(b"two")
    assert known.of(file).sha256 == checksums.digest(b"two")


def retitle(settings):
    settings["title"] = "Earnings"


def relabel(settings):
    settings["data"]["labels"] = {"y": {"label": "Income"}}


def reorder(settings):
    settings["data"]["labels"] = {"region": {"values": {"south": "South", "north": "North"}}}


@pytest.mark.parametrize(
    ("change", "rerun"),
    [
        (retitle, ["report", "publish"]),
        (lambda settings: settings["tables"][0].update(decimals=3, title="Pay"), ["report", "publish"]),
        (lambda settings: settings.update(reliability="nchs"), ["report", "publish"]),
        (lambda settings: settings.update(gates={"min_rows": 5}), ["publish"]),
        (lambda settings: settings.update(audit={"seed": 2}), ["audit", "publish"]),
        (relabel, ["report", "audit", "publish"]),
        (lambda settings: settings.update(intervals={"level": 0.9}), FROM_VALIDATE),
        (lambda settings: settings["design"].update(collapse={"groups": [[0, 1], [2, 3]]}), FROM_VALIDATE),
        (lambda settings: settings["tables"][0].update(by=["stratum"]), EVERYTHING),
        (reorder, EVERYTHING),
    ],
)
def test_a_changed_setting_gives_the_release_of_a_fresh_run(released, change, rerun):
    change(released.settings)
    assert released.release() == rerun
    updated = released.files()
    released.out = released.folder / "fresh"
    released.release()
    assert released.files() == updated


def imputed(*columns):
    def change(settings):
        settings["data"]["derive"] = {"double": "2 * y", "triple": "3 * y"}
        settings["design"]["imputations"] = {"variables": {"m": list(columns)}}
        settings["tables"][0]["variables"] = ["m"]

    return change


def table(**keys):
    return lambda settings: settings["tables"][0].update(keys)


def one_part(**keys):
    return lambda settings: settings.update(
        tables=[{"name": "one", "statistic": "mean", "variables": ["y"], **keys}]
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (imputed("y", "double"), imputed("y", "triple")),
        (imputed("y", "double"), imputed("y", "double", "triple")),
        (table(where="region in ['north', 'sout']"), table(where="region in ['north', 'south']")),
        (one_part(), one_part(name="whole", parts=[{"name": "one"}])),
    ],
    ids=["imputed column", "imputations", "where", "part"],
)
def test_nothing_of_the_earlier_settings_stays(project, before, after):
    before(project.settings)
    project.release()
    after(project.settings)
    project.release()
    updated, project.out = project.files(), project.folder / "fresh"
    project.release()
    assert [name for name, content in project.files().items() if updated[name] != content] == []


def test_a_misspelled_imputation_is_refused_after_a_good_run(project):
    imputed("y", "double")(project.settings)
    project.release()
    imputed("y", "doubel")(project.settings)
    fault = project.run().error
    assert "design.imputations.variables.m: the data has no column 'doubel'" in str(fault)


def test_a_dropped_table_or_format_leaves_no_trace(project):
    project.settings["tables"].append({"name": "zebra", "statistic": "total", "variables": ["y"]})
    project.release()
    assert b"zebra" in project.files()["tables.csv"]
    project.settings["tables"].pop()
    project.settings["report"]["formats"] = ["html"]
    project.release()
    assert sorted(path.name for path in project.out.iterdir()) == ["audit", "figures", "report.html"]
    assert [name for name, content in project.files().items() if b"zebra" in content] == []


@pytest.mark.parametrize("name", ["report.html", "audit/estimates.csv", "audit/manifest.json"])
def test_a_deleted_or_altered_output_is_rebuilt(released, name):
    before, path = released.files(), released.out / name
    path.unlink()
    assert released.release() == ["publish"]
    assert released.files() == before
    path.write_bytes(before[name].replace(b"e", b"a"))
    released.release()
    assert released.files() == before


def test_a_lost_work_folder_is_rebuilt(released):
    before = released.files()
    shutil.rmtree(released.work)
    assert released.release() == EVERYTHING
    assert released.files() == before


def test_a_moved_project_computes_nothing_again(released, make_project):
    moved = make_project("moved")
    shutil.copytree(released.folder, moved.folder, dirs_exist_ok=True)
    assert moved.release() == ["publish"]
    assert moved.files() == released.files()


def test_a_changed_stylesheet_reruns_the_report(project):
    project.settings["report"]["stylesheet"] = "house.css"
    (project.folder / "house.css").write_text("h1 { color: teal }")
    project.release()
    (project.folder / "house.css").write_text("h1 { color: plum }")
    assert project.release() == ["report", "publish"]
    assert b"plum" in project.files()["report.html"]


def test_a_new_source_date_reruns_the_pages(released, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert released.pending() == ["report", "audit", "publish"]


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("skewci/core/errors.py", "ingest"),
        ("skewci/ingest/__init__.py", "ingest"),
        ("skewci/release/steps/moments.py", "moments"),
        ("skewci/report/__init__.py", "report"),
        ("templates/report.css", "report"),
        ("skewci/cli/run.py", None),
        ("templates/coverage/report.css", None),
        ("templates/series/index.html.j2", None),
    ],
)
def test_changed_code_reruns_from_the_first_stage_that_uses_it(released, other_code, file, first):
    other_code(file)
    assert next(iter(released.pending()), None) == first


def test_a_new_library_version_reruns_everything(released, monkeypatch):
    newer = code.versions() | {"numpy": "99.0"}
    monkeypatch.setattr(code, "versions", lambda: newer)
    assert released.pending() == EVERYTHING
