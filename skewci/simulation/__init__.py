"""Coverage studies: many samples from a known population, through the code that a run uses."""

from skewci.simulation.api import simulate

__all__ = ["simulate"]
