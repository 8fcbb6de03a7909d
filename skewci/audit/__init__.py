"""The audit trail: diagnostics and their report, `explain` and `compare`."""
