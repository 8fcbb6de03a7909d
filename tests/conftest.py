"""Settings for the test processes, which already share the cores between them."""

import gc
import os
from functools import lru_cache

import resvg_py

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Hundreds of tests draw the same few figures.
resvg_py.svg_to_bytes = lru_cache(256)(resvg_py.svg_to_bytes)


def pytest_collection_finish():
    """What is loaded by now stays to the end, so searching it for garbage again and again is time lost."""
    gc.freeze()
    gc.set_threshold(50_000)
