"""The published tables: one model of them, and a module per output."""
