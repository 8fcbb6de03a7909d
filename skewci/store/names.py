"""Every stage's files, relative to the work folder. docs/output.md describes them."""

# ingest
DATA = "data.parquet"
CODEBOOK = "ingest.json"
# validate
WEIGHTS = "weights.parquet"
PSUS = "psus.parquet"
SAMPLED_STRATA = "sampled_strata.parquet"
DESIGN = "design.json"
# collapse
STRATA = "strata.csv"
GROUPS = "groups.yaml"
# linearize
CELLS = "cells.parquet"
DOMAINS = "domains.parquet"
ROW_COUNTS = "row_counts.csv"
PSU_TOTALS = "psu_totals.parquet"
REPLICATE_ESTIMATES = "replicate_estimates.parquet"
DISTRIBUTIONS = "distributions.parquet"
# moments
MOMENTS = "moments.parquet"
# intervals
ESTIMATES = "estimates.csv"
ESTIMATES_TYPED = "estimates.parquet"
# report and pdf: what is under PUBLIC goes to the top of the output folder, the rest to its audit/
PUBLIC = "public"
REPORT_HTML = f"{PUBLIC}/report.html"
REPORT_PDF = f"{PUBLIC}/report.pdf"
TABLES_CSV = f"{PUBLIC}/tables.csv"
TABLES_XLSX = f"{PUBLIC}/tables.xlsx"
RELIABILITY = "reliability.csv"
PRINT_HTML = ".print.html"
# audit
AUDIT_HTML = "report.html"
DIAGNOSTICS = "diagnostics.csv"

# These hold single rows or values, so only their owner may read them.
MICRODATA = (DATA, WEIGHTS, PSUS, PSU_TOTALS, DISTRIBUTIONS)
