"""`db`: the database behind the registry."""

from typing import TYPE_CHECKING

import typer

from registry.cli.app import RUN, app, command, uses
from registry.cli.connection import find_server
from registry.cli.options import Json
from registry.cli.output import say, say_block, say_json

if TYPE_CHECKING:
    from registry.service.server import Server

db = typer.Typer(help="Start, stop, inspect or upgrade the database.", no_args_is_help=True)
app.add_typer(db, name="db", rich_help_panel=RUN)


@command(None, group=db)
def start(as_json: Json = False, server: "Server" = uses(find_server)) -> None:
    """Start the private cluster, creating it if it is new. Other commands do this by themselves.

    Example: `monuments db start --yes`
    """
    server.open().close()
    status(as_json, server)


@command(None, group=db)
def stop(as_json: Json = False, server: "Server" = uses(find_server)) -> None:
    """Stop the private cluster.

    Example: `monuments db stop`
    """
    stopped = server.stop()
    if as_json:
        say_json({"stopped": stopped})
    else:
        say("Stopped." if stopped else "It was not running.")


@command(None, group=db)
def status(as_json: Json = False, server: "Server" = uses(find_server)) -> None:
    """Say whether the database runs, where, and what it holds. This starts nothing.

    Example: `monuments db status`
    """
    from registry.reports.document import facts

    state = server.status()
    if as_json:
        say_json(state)
        return
    schema = state.schema
    if state.running and schema != state.program_schema:
        schema = f"{schema or 'none yet'} (this program uses {state.program_schema})"
    rows = facts(
        ("Database", "running" if state.running else "stopped"),
        ("Home", state.home),
        ("PostgreSQL", state.postgresql),
        ("PostGIS", state.postgis),
        ("Schema", schema),
        ("Marks", None if state.marks is None else f"{state.marks:,}"),
    )
    say_block(rows)


@command(None, group=db)
def url(as_json: Json = False, server: "Server" = uses(find_server)) -> None:
    """Print the database's address, for psql, QGIS or GDAL.

    Example: `psql "$(monuments db url)"`
    """
    if as_json:
        say_json({"url": server.url()})
    else:
        say(server.url())


@command(None, group=db)
def upgrade(as_json: Json = False, server: "Server" = uses(find_server)) -> None:
    """Bring the database's schema up to this program's.

    Example: `monuments db upgrade`
    """
    before, after = server.upgrade()
    if as_json:
        say_json({"before": before, "after": after})
    else:
        say(
            f"The schema is already {after}."
            if before == after
            else f"Upgraded from {before or 'nothing'} to {after}."
        )
