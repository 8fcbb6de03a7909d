"""Reads users' files and prepares the columns that a config needs."""

from skewci.ingest.preparation import prepare

__all__ = ["prepare"]
