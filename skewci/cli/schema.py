"""`skewci schema`."""

import sys


def schema() -> None:
    """Print the config's JSON schema, for completion and checks in an editor."""
    from skewci.config.run import Config
    from skewci.config.schema import schema_text

    sys.stdout.write(schema_text(Config))
