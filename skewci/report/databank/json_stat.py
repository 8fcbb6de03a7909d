"""JSON-stat 2, with the estimate, its standard error and its bounds as a last dimension."""

import json
import math
from decimal import Decimal
from typing import Any

from skewci.core.config.databank import Databank
from skewci.core.errors import InputError
from skewci.report.databank.cube import Cube, Dimension
from skewci.report.model import Report
from skewci.report.words import Words

METRIC = "METRIC"
# A cube that is this many times larger than its values lists only those that it has.
_SPARSE = 10


def render_json_stat(cube: Cube, report: Report, settings: Databank, words: Words) -> bytes:
    fields = {name: words(name) for name in ("estimate", "se", "lower", "upper")}
    if METRIC in (each.name for each in cube.dimensions):
        raise InputError(f"report.databank: JSON-stat needs the name {METRIC}; rename it under `names`.")
    dimensions = [*cube.dimensions, Dimension(METRIC, words("metric"), fields)]
    places = [{code: at for at, code in enumerate(each.labels)} for each in dimensions]
    values, statuses = dict[int, Decimal](), dict[int, str]()
    for codes, (observation, record) in cube.observations.items():
        first = 0
        for code, own in zip((*codes, "estimate"), places, strict=True):
            first = first * len(own) + own[code]
        values |= {first + places[-1][name]: each for name, each in observation.numbers.items()}
        statuses |= dict.fromkeys(range(first, first + len(fields)), record.status)
    size, table = math.prod(map(len, places)), cube.table
    numbers = {at: float(each) if each % 1 else int(each) for at, each in sorted(values.items())}
    described: dict[str, Any] = {
        each.name: {"label": each.label, "category": {"index": list(each.labels), "label": each.labels}}
        for each in dimensions
    }
    if len(units := {record.unit for _, record in cube.observations.values()}) == 1:
        described[METRIC]["category"]["unit"] = {
            name: {"label": next(iter(units)), "decimals": _decimals(cube, name)} for name in fields
        }
    time = [each.name for each in dimensions if each.is_time]
    dataset = {
        "version": "2.0",
        "class": "dataset",
        "extension": {"generator": "skewci", "agency": settings.agency, "dataflow": cube.dataflow},
        "label": table.title,
        **({"source": report.publisher} if report.publisher else {}),
        "note": list(dict.fromkeys([*table.subtitles, *table.notes])),
        "id": [each.name for each in dimensions],
        "size": list(map(len, places)),
        "role": {**({"time": time} if time else {}), "metric": [METRIC]},
        "dimension": described,
        "value": numbers if size > _SPARSE * len(statuses) else [numbers.get(at) for at in range(size)],
        "status": dict(sorted(statuses.items())),
    }
    return json.dumps(dataset, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _decimals(cube: Cube, name: str) -> int:
    numbers = (each.numbers[name] for each, _ in cube.observations.values() if name in each.numbers)
    return max((-int(each.as_tuple().exponent) for each in numbers), default=0)
