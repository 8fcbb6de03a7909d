"""Finds the Snakefile, workflow and templates: inside a wheel's package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
SNAKEFILE = ROOT / "Snakefile"
# Snakemake looks for the default profile beside the Snakefile, and nowhere else.
DEFAULT_PROFILE = ROOT / "profiles" / "default"
SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"
TEMPLATES = ROOT / "templates"
