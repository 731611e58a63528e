"""Options that several commands share."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
AsOf = Annotated[
    str | None, typer.Option("--as-of", metavar="DATE|CHANGESET", help="The registry as it was at that time.")
]
Reason = Annotated[str | None, typer.Option("--reason", help="Why; kept with the changeset.")]
MarkName = Annotated[str, typer.Argument(metavar="ID", help="An identifier, an alias, or network:id.")]
