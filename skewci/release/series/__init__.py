"""A series' own report: its periods side by side, with their changes, averages and trends."""
