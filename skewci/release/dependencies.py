"""The parts of a config that stages depend on, so that a change reruns only those stages.

They are the `params` of the rules.
"""

from typing import Any

from skewci.core.config.estimates import Request
from skewci.core.config.roles import design_uses, margin_uses, table_uses
from skewci.core.config.run import Config, plain_settings
from skewci.core.errors import InputError
from skewci.release import code
from skewci.release.editions import Edition

_UNSEEN = ("gates", "series")
_LOOK = ("title", "report", "reliability", "confidentiality")


def params_of(edition: Edition, config: Config) -> dict[str, Any]:
    """Each part by its name. A key that is not listed above counts for both the report and the audit."""
    settings = plain_settings(config, edition.folder)
    requests = [{key: table[key] for key in Request.model_fields} for table in settings["tables"]]
    # Of the labels, only their order bears on the data.
    orders = {column: list(labels.values) for column, labels in config.data.labels.items()}

    def page(stage: str, *unused: str) -> dict[str, Any]:
        used = {key: value for key, value in settings.items() if key not in (*_UNSEEN, *unused)}
        return used | {"templates": code.templates(stage), "source_date_epoch": edition.source_date_epoch}

    return {
        "data": settings["data"] | {"labels": orders},
        "columns": {
            "used": _columns(config),
            "replicates": (settings["design"]["replicates"] or {}).get("columns"),
        },
        "design": settings["design"],
        "tables": requests,
        "confidentiality": settings["confidentiality"],
        "report": page("report", "audit"),
        "audit": page("audit", *_LOOK) | {"tables": requests},
        "config": {"written": edition.written, "folder": str(edition.folder)},
    }


def _columns(config: Config) -> object:
    try:
        uses = [*design_uses(config.design), *(use for table in config.tables for use in table_uses(table))]
    except InputError as error:
        return error.faults  # Ingest reports these again, together with the faults of the data.
    uses += [use for table in config.tables for use in margin_uses(table, config.data.derive)]
    uses += config.confidentiality_uses
    return list(dict.fromkeys((use.column, use.role) for use in uses))
