"""`python -m skewci`, the same as the `skewci` command."""

from skewci.cli import main

main()
