"""Reports made from hand-written estimates, and from the real stages."""

import csv
import importlib
import io
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import tinyhtml5
from pypdf import PdfReader

from skewci.core.config.bundled import ROOT
from skewci.core.config.parse import load, parse
from skewci.core.config.run import Config
from skewci.core.data.codebook import Codebook
from skewci.core.records.summary import DesignSummary, WeightSummary
from skewci.release.steps import pdf, report
from skewci.store import names
from skewci.store.cells import save_rows
from skewci.store.first_keys import with_keys_from_names

STAGES = ("ingest", "validate", "collapse", "linearize", "moments", "intervals", "report")
DEMO = ROOT / "config" / "config.yaml"


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@dataclass
class Output:
    config: Config
    work: Path

    def path(self, name):
        return self.work / name

    @cached_property
    def html(self):
        return self.path("public/report.html").read_text(encoding="utf-8")

    @cached_property
    def page(self):
        return tinyhtml5.parse(self.html, namespace_html_elements=False)

    @cached_property
    def text(self):
        return " ".join("".join(self.page.find("body").itertext()).split())

    @cached_property
    def grids(self):
        """Each grid as rows of cell texts, its header rows first. A footnote mark follows a caret."""

        def text(cell):
            return "^".join(cell.itertext()) if cell.tag == "td" else "".join(cell.itertext())

        tables = [table for table in self.page.iter("table") if table.find("thead") is not None]
        return [[[text(cell) for cell in row] for row in table.iter("tr")] for table in tables]

    @cached_property
    def charts(self):
        return [each for each in self.page.iter() if each.get("role") == "img"]

    @cached_property
    def tidy(self):
        return read_rows(self.path("public/tables.csv"))

    @cached_property
    def estimates(self):
        return read_rows(self.path(names.ESTIMATES))

    @cached_property
    def verdicts(self):
        return read_rows(self.path(names.RELIABILITY))

    @cached_property
    def book(self):
        return openpyxl.load_workbook(self.path("public/tables.xlsx"))

    @cached_property
    def pdf(self):
        pdf.run(self.config, self.work)
        return PdfReader(io.BytesIO(self.path(names.REPORT_PDF).read_bytes()))


def _estimate_row(number, table, given):
    """An estimate with a bound two standard errors to each side, unless `given` says otherwise."""
    estimate, se = given.get("estimate", 0.25), given.get("se", 0.02)
    bounds = {"lower": estimate - 2 * se, "upper": estimate + 2 * se}
    return {
        **{"id": number, "table": table.name, "statistic": table.statistic, "method": table.methods[0]},
        **{"variable": "y", "category": table.category or "", "domain": "all", "versus": "", "flag": ""},
        **{"kind": "difference" if given.get("versus") else "estimate", "third_moment": "design"},
        **{"level": table.level, "n": 500, "estimate": estimate, "se": se, "design_df": 20.0},
        **{"side": table.side, "df": 20.0},
        **{"skewness": 0.1, "effective_n": 400.0, "effective_se": se, **bounds},
        **{"cases": given.get("n", 500), "domain_df": given.get("design_df", 20.0)},
        **dict.fromkeys(["p_value", "unadjusted_p_value", "design_effect"], math.nan),
        **{"least": -math.inf, "greatest": math.inf},
        **{f"wald_{end}": given.get(end, bound) for end, bound in bounds.items()},
        **given,
    }


def _domain_row(estimate):
    pairs = [part.split("=", 1) for part in estimate["domain"].split(";") if "=" in part]
    return {
        "table": estimate["table"],
        "domain": estimate["domain"],
        "columns": [column for column, _ in pairs],
        "values": [value for _, value in pairs],
        "terms": estimate.pop("terms", []),
        "references": estimate.pop("references", []),
        "rows": estimate.pop("rows", estimate["n"]),
    }


_DESIGN = DesignSummary(
    **{"rows": 500, "zero_weight_rows": 0, "strata": 2, "psus": 22, "df": 20, "calibration": None},
    **{"certainty_strata": [], "lonely_strata": [], "replicate_type": None, "replicates": 0},
    weights=WeightSummary(total=5000, percentiles={0: 5, 100: 20}, negative=0, kish_effect=1.1),
)


@pytest.fixture
def handmade(tmp_path):
    """Runs the report rule on one table of the given estimates. `table` adds to that table's keys."""
    folders = count()

    def make(estimates, table=None, labels=None, codebook=None, **settings):
        work = tmp_path / f"work{next(folders)}"
        work.mkdir()
        table = {"name": "t", "statistic": "mean", **(table or {})}
        given = {
            "data": {"path": "unread.csv", "labels": labels or {}},
            "design": {"weight": "w"},
            "tables": [table if "formula" in table else {"variables": ["y"], **table}],
        }
        config = parse(Config, given | settings, tmp_path)
        tables = {each.name: each for each in config.tables}
        rows = [
            _estimate_row(number, tables.get(each.get("table"), config.tables[0]), each)
            for number, each in enumerate(estimates)
        ]
        pd.DataFrame(map(_domain_row, rows)).to_parquet(work / names.DOMAINS)
        columns = {name: values.to_numpy() for name, values in pd.DataFrame(rows).items()}
        save_rows(work / names.ESTIMATES_TYPED, with_keys_from_names(columns, config.tables, work))
        (work / names.CODEBOOK).write_text(Codebook(rows=500, **codebook or {}).model_dump_json(), "utf-8")
        (work / names.DESIGN).write_text(_DESIGN.model_dump_json(), "utf-8")
        (work / names.STRATA).write_text("stratum,psus,rows,group\n1,11,250,1\n2,11,250,2\n", "utf-8")
        report.run(config, work)
        return Output(config, work)

    return make


def _run_stages(config, work):
    for stage in STAGES:
        importlib.import_module(f"skewci.release.steps.{stage}").run(config, work)
    return Output(config, work)


@pytest.fixture
def run(tmp_path):
    """Runs the real stages on a config whose files are in `tmp_path`."""
    return lambda given: _run_stages(parse(Config, given, tmp_path), tmp_path)


@pytest.fixture
def nhanes(tmp_path_factory):
    """Runs the real stages on the demo's data. `design` and `data` add to the demo's own."""

    def run(tables, design=None, data=None, **settings):
        demo = load(Config, DEMO)
        given = {
            "data": demo.data.model_dump(exclude_unset=True) | (data or {}),
            "design": demo.design.model_dump(exclude_unset=True) | (design or {}),
            "tables": tables,
        }
        return _run_stages(parse(Config, given | settings), tmp_path_factory.mktemp("nhanes"))

    return run


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    return _run_stages(load(Config, DEMO), tmp_path_factory.mktemp("demo"))
