"""SDMX-CSV 2, with a row for each estimate."""

import csv
import io

from skewci.core.config.databank import Databank
from skewci.report.databank.cube import COLUMNS, LABELS, STRUCTURE, Cube
from skewci.report.model import Observation, Record

# From SDMX's code list CL_OBS_STATUS: Q is suppressed, U of low reliability, O missing and A normal.
_STATUSES = {"confidential": "Q", "suppressed": "Q", "caution": "U", "review": "U"}
# It replaces what the databank holds, so a cell that has become confidential loses its earlier value.
_ACTION = "R"


def render_sdmx(cube: Cube, settings: Databank) -> bytes:
    """The labels stand in custom columns at the end, which the standard allows."""
    text, names = io.StringIO(newline=""), [each.name for each in cube.dimensions]
    kept = [each for each in COLUMNS if each not in settings.leave_out]
    labelled = [] if LABELS in settings.leave_out else cube.dimensions
    header = [
        *names,
        *(settings.names.get(each, each) for each in kept),
        *(f"{each.name}_LABEL" for each in labelled),
    ]
    structure = "dataflow", f"{settings.agency}:{cube.dataflow}({settings.version})", _ACTION
    writer = csv.writer(text)
    writer.writerow([*STRUCTURE, *header])
    for codes, (observation, record) in cube.observations.items():
        values = _values(observation, record)
        own = (settings.codes.get(name, {}).get(values[name], values[name]) for name in kept)
        writer.writerow(
            [
                *structure,
                *codes,
                *own,
                *(each.labels[code] for each, code in zip(labelled, codes, strict=False)),
            ]
        )
    return text.getvalue().encode()


def _values(observation: Observation, record: Record) -> dict[str, str]:
    numbers = {name: f"{each:f}" for name, each in observation.numbers.items()}
    return {
        "OBS_VALUE": numbers.get("estimate", ""),
        "OBS_STATUS": _STATUSES.get(record.status, "A" if "estimate" in numbers else "O"),
        "CONF_STATUS": "C" if record.status == "confidential" else "F",
        "STANDARD_ERROR": numbers.get("se", ""),
        "LOWER_BOUND": numbers.get("lower", ""),
        "UPPER_BOUND": numbers.get("upper", ""),
        "CONFIDENCE_LEVEL": f"{record.level:.10g}",
        "UNIT": record.unit,
        "UNIT_MULT": str(observation.power_of_ten),
        "COMMENT_OBS": " ".join(each.text for each in record.notes),
    }
