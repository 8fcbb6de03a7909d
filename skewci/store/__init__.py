"""The files that the stages leave for each other and for an auditor."""
