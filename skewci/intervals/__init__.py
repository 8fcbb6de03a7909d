"""Confidence intervals from the moments. `methods.py` lists the methods."""
