"""The benchmark. docs/performance.md has its figures."""

import argparse
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow.csv
import yaml

import skewci
from skewci.core.config.report import Format
from skewci.core.config.run import Config
from skewci.release.steps import ingest
from tests.benchmark import fixed_width
from tests.benchmark.confidential import confidential
from tests.benchmark.contender import best_of, with_skewci
from tests.benchmark.growth import growth
from tests.benchmark.measure import measure
from tests.benchmark.models import model
from tests.benchmark.office import office
from tests.benchmark.states import states
from tests.benchmark.waiting import forty
from tests.benchmark.workloads import DESIGNS, REPLICATED, SIZES, Size, sample, table, variables, write_sample

ROOT = Path(__file__).parents[2]
SKEWCI = [sys.executable, "-m", "skewci"]
LIBRARIES = "snakemake.cli, pandas, pyarrow.parquet, scipy.special, pydantic, typer, xlsxwriter, weasyprint"


def show(name, measured, note=""):
    print(f"{name:<44}{measured.seconds:8.2f} s {measured.gigabytes:6.2f} GB  {note}", flush=True)


def sample_file(folder, workload, size):
    path = folder / f"{workload}-{size.rows}-{size.domains}.parquet"
    if not path.exists():
        write_sample(path, workload, size)
    return path


def timed_run(folder, workload, size, tables, formats=("html", "xlsx", "csv")):
    config = {
        "data": {"path": sample_file(folder, workload, size).name},
        "design": DESIGNS[workload],
        "tables": tables,
        "report": {"formats": list(formats)},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    shutil.rmtree(folder / "out", ignore_errors=True)
    return measure([*SKEWCI, "run", folder / "config.yaml", "--out", folder / "out"])


def contenders(options, workload, path):
    """Each installed contender's command. The baseline comes first."""
    arguments = ["-m", "tests.benchmark.contender"]
    for name in ("baseline", "skewci"):
        yield name, [sys.executable, *arguments, name, workload, path]
    if options.cap and (options.svy_python or importlib.util.find_spec("svy")):
        yield "svy", [options.svy_python or sys.executable, *arguments, "svy", workload, path]
    has_survey = ["-e", "library(survey)"]
    if (
        options.cap
        and shutil.which("Rscript")
        and not subprocess.run(["Rscript", *has_survey], capture_output=True).returncode
    ):
        pd.read_parquet(path).to_csv(path.with_suffix(".csv"), index=False)
        yield (
            "R survey",
            ["Rscript", Path(__file__).with_name("contender.R"), workload, path.with_suffix(".csv")],
        )


def api(folder, options):
    for workload, size in SIZES.items():
        yardstick = None
        for name, command in contenders(options, workload, sample_file(folder, workload, size)):
            measured = measure(command, 3600 if name in ("baseline", "skewci") else options.cap, ROOT)
            if measured.output is None:
                show(f"{workload}: {name}", measured, "stopped at the cap")
                continue
            found = json.loads(measured.output.splitlines()[-1])
            yardstick = yardstick or found
            np.testing.assert_allclose(found["errors"], yardstick["errors"], rtol=1e-7, err_msg=name)
            ratio = f"{found['seconds'] / yardstick['seconds']:.2f} × baseline; the standard errors agree"
            show(f"{workload}: {name}", replace(measured, seconds=found["seconds"]), ratio)


def workflow(folder, options):
    for workload, size in SIZES.items():
        show(f"skewci run, {workload}, no PDF", timed_run(folder, workload, size, [table(size)]))
    demo = [*SKEWCI, "run", ROOT / "config" / "config.yaml", "--out", folder / "demo"]
    importing, fresh = measure([sys.executable, "-c", f"import {LIBRARIES}"]), measure(demo)
    show("importing the demo's libraries", importing)
    show("the demo, from nothing to the PDF", fresh, f"{fresh.seconds / importing.seconds:.2f} × importing")
    show("the demo again, unchanged", measure(demo))
    show("skewci --help", measure([*SKEWCI, "--help"]))


def small_tables(size, count):
    names = variables(size)
    return [{**table(size), "name": f"t{at}", "variables": names[at % len(names)]} for at in range(count)]


def tables(folder, options):
    size = Size(rows=20_000, strata=50, domains=10)
    many = small_tables(size, 200)
    one, all_of_them = (timed_run(folder, "clusters", size, chosen) for chosen in (many[:1], many))
    show("1 small table, no PDF", one)
    show("200 small tables, no PDF", all_of_them, f"{all_of_them.seconds / one.seconds:.2f} × one")


def scaling(folder, options):
    small = Size(rows=400_000, strata=200, domains=200, variables=4)
    for workload in ("clusters", "elements"):

        def seconds(size, workload=workload):
            return best_of(3, with_skewci, sample(workload, size), workload, size)[0]

        start = seconds(small)
        for key, value in vars(small).items():
            ratio = seconds(replace(small, **{key: 10 * value})) / start
            print(f"{workload}, ten times the {key}: {ratio:.1f} × the time")


def gini(folder, options):
    frame = sample("replicates", Size(domains=50, variables=1)).assign(psu=lambda frame: frame.index % 2000)

    def cpu_seconds(function, argument):
        return min(timeit.repeat(partial(function, argument), timer=time.process_time, repeat=5, number=1))

    sorting = cpu_seconds(np.argsort, frame.y1.to_numpy())
    for name, design in {
        "2,000 PSUs": {"weight": "weight", "psu": "psu"},
        "80 replicates": DESIGNS["replicates"],
    }.items():
        table = partial(skewci.estimate, statistic="gini", variables="y1", by="domain")
        seconds = cpu_seconds(table, skewci.Design(frame, **design))
        print(f"the Gini of 50 domains, {name}: {seconds:.2f} s of CPU, {seconds / sorting:.1f} × one sort")


def reading(folder, options):
    size, path = Size(), folder / "sample.csv"
    pyarrow.csv.write_csv(pyarrow.Table.from_pandas(sample("clusters", size)), path)
    config = Config.model_validate(
        {"data": {"path": path}, "design": DESIGNS["clusters"], "tables": table(size)}
    )
    bare, whole = best_of(3, pyarrow.csv.read_csv, path)[0], best_of(3, ingest.run, config, folder)[0]
    megabytes = path.stat().st_size / 1e6
    print(f"ingest of a {megabytes:.0f} MB CSV: {whole:.2f} s, {whole / bare:.2f} × pyarrow's reading")


def fixed(folder, options):
    fixed_width.write_extract(path := folder / "extract.dat")
    for count in (2, 20, 200):
        command = [sys.executable, "-m", fixed_width.__name__, path, count]
        found = json.loads(measure(command, cwd=ROOT).output)
        cost = f"{found['seconds']:.2f} s of CPU, {found['bytes'] / 1e6:.0f} MB"
        print(f"{count} columns of a 400 MB fixed-width file: {cost}")


def pages(folder, options):
    size = Size(rows=20_000, strata=50, domains=24)
    measured = timed_run(folder, "clusters", size, small_tables(size, 40), list(get_args(Format)))
    show("skewci run, 40 tables of 25 rows, in every format", measured)


def large(folder, options):
    size = replace(REPLICATED, rows=16_000_000)
    show("skewci run, 16 million rows × 80 replicates", timed_run(folder, "replicates", size, [table(size)]))


PARTS = {
    part.__name__: part
    for part in (
        api,
        workflow,
        states,
        forty,
        tables,
        scaling,
        growth,
        office,
        confidential,
        model,
        gini,
        reading,
        fixed,
        pages,
        large,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all but large")
    parser.add_argument("--cap", type=float, default=240, help="seconds allowed to each peer; 0 skips them")
    parser.add_argument("--svy-python", help="a Python that has svy, pandas, pyarrow and scipy")
    parser.add_argument("--against", help="the full path of another checkout, timed beside `forty`")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.parts or list(PARTS)[:-1]:
            PARTS[name](Path(scratch), options)
