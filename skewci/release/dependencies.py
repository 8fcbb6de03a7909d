"""The parts of a config that stages depend on, so that a change reruns only those stages.

They are the `params` of the rules.
"""

from dataclasses import astuple
from typing import Any

from skewci.core.config.estimates import Request
from skewci.core.config.run import Config, plain_settings
from skewci.core.errors import Faults
from skewci.release import code
from skewci.release.editions import Edition

_UNSEEN = ("gates", "series")
_LOOK = ("title", "report", "reliability", "confidentiality")
# Ingest needs only the columns that these name, which are among the uses.
_AFTER_INGEST = ("collapse", "calibration")


def params_of(edition: Edition, config: Config) -> dict[str, Any]:
    """Each part by its name. A key that is not listed above counts for both the report and the audit."""
    settings = plain_settings(config, edition.folder)
    keys = (*Request.model_fields, "part_of")
    requests = [{key: table[key] for key in keys} for table in settings["tables"]]
    faults = Faults()  # Ingest reports these again, together with the faults of the data.
    uses = config.uses(faults)
    # Of the labels, only their order bears on the data.
    orders = {column: list(labels.values) for column, labels in config.data_for(uses).labels.items()}

    def page(stage: str, *unused: str) -> dict[str, Any]:
        used = {key: value for key, value in settings.items() if key not in (*_UNSEEN, *unused)}
        return used | {"templates": code.templates(stage), "source_date_epoch": edition.source_date_epoch}

    return {
        "data": settings["data"] | {"labels": orders},
        "columns": {
            "used": [*map(astuple, uses)],
            "faults": faults.found,
            "design": {key: value for key, value in settings["design"].items() if key not in _AFTER_INGEST},
            "where": {table.name: table.where for table in config.tables},
        },
        "design": settings["design"],
        "tables": requests,
        "confidentiality": settings["confidentiality"],
        "report": page("report", "audit"),
        "audit": page("audit", *_LOOK) | {"tables": requests},
        "config": {"written": edition.written, "folder": str(edition.folder)},
    }
