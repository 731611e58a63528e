"""The `monuments` command. Each module in `commands/` adds its commands when it is imported.

A command imports the library inside its function, so that `--help` stays quick.
"""

import gc
import pkgutil
import sys
from importlib import import_module

import typer

from registry.cli import commands
from registry.cli.app import PANELS, app


def application() -> typer.Typer:
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}")
    app.registered_commands.sort(key=lambda command: PANELS.index(command.rich_help_panel or ""))
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):  # an old console lacks some characters
            reconfigure(errors="backslashreplace")
    # Loading libraries and marks makes many objects and few cycles. Python's default would search them
    # for cycles all the time, and once more on the way out: together a quarter of a command's time.
    gc.set_threshold(500_000, 20, 20)
    try:
        application()(prog_name="monuments")
    finally:
        gc.freeze()
