"""The `skewci` command.

A command is the function of its name in the module of its name. It imports heavy libraries inside that
function, so that `--help` is quick, and it refuses input by raising `InputError`.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

import skewci
from skewci.release.status import EXPECTED, as_stop, complain, settle_streams
from skewci.release.system import signals_raised

# In the order that `--help` shows them.
COMMANDS = [
    "init",
    "check",
    "preview",
    "run",
    "verify",
    "simulate",
    "explain",
    "compare",
    "weights",
    "schema",
]


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Runs one command and exits with its status."""
    settle_streams()
    try:
        with signals_raised():
            _application()(arguments, prog_name="skewci")
    except EXPECTED as error:
        stop = as_stop(error)
        complain(stop)
        sys.exit(int(stop.status))
    sys.exit(0)


def _application() -> typer.Typer:
    # Without rich's help panels and tracebacks: they are slow to load, and tracebacks can show microdata.
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    application.callback(help=skewci.__doc__)(_options)
    for name in COMMANDS:
        application.command(name)(getattr(import_module(f"{__name__}.{name}"), name))
    return application


def _print_version(asked: bool) -> None:
    if asked:
        print(f"skewci {skewci.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """The options before a command, which typer reads from this signature."""
