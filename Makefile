PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/ready
LOWEST := $(CURDIR)/build/lowest
export PATH := $(BIN):$(PATH)

.PHONY: coverage demo test test-core bench test-slurm test-wheel test-lowest lint setup lock reference gallery

demo: $(READY)
	snakemake --cores 2

test: $(READY)
	pytest -n 2 -q --dist worksteal

# The statistics alone, from the design to the intervals.
test-core: $(READY)
	pytest -n 2 -q --dist worksteal tests/statistics tests/inference tests/small_samples

# Needs root on Debian: installs SLURM, and runs it in namespaces of its own.
test-slurm: $(READY)
	tests/release/slurm/with-slurm.sh pytest -q tests/release/slurm/on_cluster.py

test-wheel: $(READY)
	tests/release/wheel/check.sh

# Each dependency at the lower bound in pyproject.toml. `make test-lowest TESTS=tests/ingest` picks tests.
test-lowest: $(READY)
	uv venv --quiet --clear --python "$(BIN)/python" "$(LOWEST)"
	uv pip compile --quiet pyproject.toml --resolution lowest-direct --output-file "$(LOWEST)/bounds.txt"
	uv pip install --quiet --python "$(LOWEST)" --constraint "$(LOWEST)/bounds.txt" --editable ".[dev]"
	PATH="$(LOWEST)/bin:$$PATH" pytest -n 2 -q $(TESTS)

# `make bench BENCH="api large"` picks parts; docs/performance.md lists them.
bench: $(READY)
	python -m tests.benchmark $(BENCH)

# `make coverage STUDIES=all` runs every set of studies; docs/choosing-an-interval.md lists them.
coverage: $(READY)
	python -m tests.coverage $(STUDIES)

lint: $(READY)
	ruff check .
	ruff format --check .
	mypy
	snakefmt --check Snakefile workflow
	snakemake --lint
	lint-imports

setup: $(READY)

reference: $(READY)
	python -m skewci.core.config.reference

# Needs pdftoppm (Debian: poppler-utils).
gallery: $(READY)
	python docs/examples/gallery.py

$(READY): requirements.txt pyproject.toml
	test -x "$(BIN)/python" || $(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check uv==0.13.15
	"$(BIN)/uv" pip install --quiet --compile-bytecode --python "$(BIN)/python" --requirement requirements.txt
	"$(BIN)/uv" pip install --quiet --python "$(BIN)/python" --no-deps --no-build-isolation --editable .
	"$(BIN)/python" -m compileall -q skewci
	touch $@

# These flags keep the package index's address out of the pins.
lock:
	"$(BIN)/uv" pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt
