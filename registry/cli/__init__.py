"""The `monuments` command. Each module in `commands/` adds its commands when it is imported.

A command imports the library inside its function, so that `--help` stays quick.
"""

import copy
import gc
import pkgutil
import sys
from importlib import import_module

import typer

from registry.cli import commands
from registry.cli.app import PANELS, app


def application(only: str | None = None) -> typer.Typer:
    """All the commands; or, since each takes a millisecond to build, `only` one if there is such a one."""
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}")
    app.registered_commands.sort(key=lambda command: PANELS.index(command.rich_help_panel or ""))
    named = [c for c in app.registered_commands if c.callback and (c.name or c.callback.__name__) == only]
    if not named:
        return app
    narrowed = copy.copy(app)
    narrowed.registered_commands, narrowed.registered_groups = named, []
    return narrowed


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):  # an old console lacks some characters
            reconfigure(errors="backslashreplace")
    # Loading libraries and marks makes many objects and few cycles. Python's default would search them
    # for cycles all the time, and once more on the way out: together a quarter of a command's time.
    gc.set_threshold(500_000, 20, 20)
    try:
        application(sys.argv[1] if sys.argv[1:] else None)(prog_name="monuments")
    finally:
        gc.freeze()
