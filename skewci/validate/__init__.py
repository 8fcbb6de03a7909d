"""Checks the design and the tables against the data."""
