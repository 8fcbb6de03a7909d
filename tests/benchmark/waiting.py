"""How long a user waits for the state survey: whole runs, a preview, and the page after an edit."""

import os
import shutil
import subprocess
import sys
import time

import yaml

from tests.benchmark.states import PLAIN, TABLE, survey

SKEWCI = [sys.executable, "-P", "-m", "skewci"]
COMMON = {"data": {"path": "states.parquet"}, "design": PLAIN}
FORTY = [TABLE | {"name": name, "variables": [name]} for name in TABLE["variables"][:40]]
CONFIGS = {
    "plain": COMMON | {"tables": [TABLE], "report": {"formats": ["html", "csv", "xlsx"]}},
    "forty": COMMON | {"tables": FORTY, "intervals": {"methods": ["steady"]}},
}


def seconds(folder, *arguments, checkout=None):
    shutil.rmtree(folder / "out", ignore_errors=True)
    environment, start = os.environ | ({"PYTHONPATH": checkout} if checkout else {}), time.perf_counter()
    subprocess.run([*SKEWCI, *arguments], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def after_an_edit(folder, preview):
    config, waits = folder / "forty.yaml", []
    with subprocess.Popen([*SKEWCI, *preview, "--watch"], cwd=folder, stdout=subprocess.PIPE) as watching:
        watching.stdout.readline()
        for title in ("One", "Two", "Three"):
            tables = [FORTY[0] | {"title": title}, *FORTY[1:]]
            (folder / "edited.yaml").write_text(yaml.safe_dump(CONFIGS["forty"] | {"tables": tables}))
            start = time.perf_counter()
            (folder / "edited.yaml").replace(config)
            watching.stdout.readline()
            waits.append(time.perf_counter() - start)
        watching.terminate()
    return max(waits)


def forty(folder, options):
    survey().to_parquet(folder / "states.parquet")
    whole = {}
    for name, config in CONFIGS.items():
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(config))
        run = ("run", f"{name}.yaml", "--out", "out")
        own = whole[name] = seconds(folder, *run)
        if options.against:
            whole[name] = seconds(folder, *run, checkout=options.against)
        print(f"skewci run, {name}: {own:.1f} s, {own / whole[name]:.2f} × {whole[name]:.1f} s", flush=True)
    preview = ("preview", "forty.yaml", "--table", FORTY[0]["name"], "--out", "page.html")
    cold = seconds(folder, *preview)
    print(f"skewci preview of one table: {cold:.1f} s, {cold / whole['forty']:.3f} × the whole run")
    print(f"the page after an edit of the title, at worst: {after_an_edit(folder, preview):.2f} s")
