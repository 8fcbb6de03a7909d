"""Parsers for the expressions and formulas in a config. They read text and run none of it."""
