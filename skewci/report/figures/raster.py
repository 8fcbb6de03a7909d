"""Turns SVG into PNG. It imports nothing of skewci, so that a second process can start on it at once."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

# An SVG document, and its dots to the pixel.
Drawing = tuple[str, float]

# From this many drawings on, a second process pays for its start.
_WORTH_SHARING = 8


def rasterize(drawings: list[Drawing]) -> list[bytes]:
    import resvg_py

    return [bytes(resvg_py.svg_to_bytes(svg, zoom=zoom, background="#fff")) for svg, zoom in drawings]


def on_two_cores(drawings: list[Drawing]) -> list[bytes]:
    if (os.cpu_count() or 1) < 2 or len(drawings) < _WORTH_SHARING:
        return rasterize(drawings)
    half = len(drawings) // 2
    with ThreadPoolExecutor(1) as waiter:
        others = waiter.submit(in_another_process, drawings[half:])
        return rasterize(drawings[:half]) + others.result()


def in_another_process(drawings: list[Drawing]) -> list[bytes]:
    """The renderer holds Python's lock while it works, so a second core needs a second process."""
    command = [sys.executable, "-P", __file__]
    done = subprocess.run(command, input=pickle.dumps(drawings), stdout=subprocess.PIPE, check=True)
    return list(pickle.loads(done.stdout))


if __name__ == "__main__":
    pickle.dump(rasterize(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
