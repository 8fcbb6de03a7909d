"""Calibration and replicate weights."""
