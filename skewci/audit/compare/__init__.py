"""`skewci compare`: what changed between two releases."""
