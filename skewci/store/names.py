"""Every stage's files, relative to the work folder. docs/audit.md describes them."""

# ingest
DATA = "data.parquet"
CODEBOOK = "ingest.json"
# validate
WEIGHTS = "weights.parquet"
PSUS = "psus.parquet"
SAMPLED_STRATA = "sampled_strata.parquet"
SAMPLED = ".sampled.json"
PLANS = ".plans.json"
# collapse
DESIGN = "design.json"
STRATA = "strata.csv"
GROUPS = "groups.yaml"
# protect
CONFIDENTIALITY = "confidentiality.csv"
# linearize
CELLS = "cells.parquet"
DOMAINS = "domains.parquet"
ROW_COUNTS = "row_counts.csv"
PSU_TOTALS = "psu_totals.parquet"
REPLICATE_ESTIMATES = "replicate_estimates.parquet"
DISTRIBUTIONS = "distributions.parquet"
# moments
MOMENTS = "moments.parquet"
TESTS = "tests.csv"
TESTS_TYPED = ".tests.parquet"
IMPUTED_MOMENTS = "imputed_moments.parquet"
# intervals
ESTIMATES = "estimates.csv"
ESTIMATES_TYPED = "estimates.parquet"
# report and pdf: what is under PUBLIC goes to the top of the output folder, the rest to its audit/
PUBLIC = "public"
REPORT_PDF = f"{PUBLIC}/report.pdf"
RELIABILITY = "reliability.csv"
QUOTED = "quoted.csv"
REPORT_NOTES = "report.json"
PRINT_HTML = ".print.html"
# audit
AUDIT_HTML = "report.html"
DIAGNOSTICS = "diagnostics.csv"
# a series
CHANGES = "changes.csv"
AVERAGES = "averages.csv"
TRENDS = "trends.csv"

# The public file of each entry of `report.formats`.
FORMAT_FILES = {
    "html": "report.html",
    "pdf": "report.pdf",
    "xlsx": "tables.xlsx",
    "csv": "tables.csv",
    "docx": "report.docx",
    "tex": "tables.tex",
}

# These describe estimates, domains or strata, so they have the user's usual permissions. Any other file can
# give a row back: so can the change in a total when a jackknife leaves the row out, and a PSU's share of v.
_SUMMARIES = (
    *(CODEBOOK, SAMPLED_STRATA, DESIGN, STRATA, GROUPS, DOMAINS, ROW_COUNTS),
    *(CELLS, MOMENTS, TESTS, ESTIMATES, ESTIMATES_TYPED, RELIABILITY, QUOTED, IMPUTED_MOMENTS),
    *(REPORT_NOTES, CHANGES, AVERAGES, TRENDS),
)


def is_private(name: str) -> bool:
    """Whether only its owner may read the file."""
    return not name.startswith(f"{PUBLIC}/") and name not in _SUMMARIES


def released_name(name: str) -> str | None:
    """Where the file goes in the output folder. A hidden one stays in the work folder."""
    if name.startswith("."):
        return None
    return name.removeprefix(f"{PUBLIC}/") if name.startswith(f"{PUBLIC}/") else f"audit/{name}"
