"""Settings for the test processes, which already share the cores between them."""

import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """What is loaded by now stays to the end, so searching it for garbage again and again is time lost."""
    gc.freeze()
    gc.set_threshold(50_000)
