"""`demo`."""

from typing import Annotated

import typer

from registry.cli.app import RUN, command, uses
from registry.cli.commands.serve import Port, announce
from registry.cli.connection import OpenRegistry, open_demo
from registry.cli.options import Json
from registry.cli.output import say, say_block, say_json
from registry.wording import counted

_NEXT = """
These samples are real. Beside them is Sampleton, a made-up town with streets, {marks} and a survey.
All are in a registry of their own. Add --demo to any command to use it:
  monuments show GPS-7 --demo
  monuments find --near "Main Ave and 5th St" --radius 500ft --demo
  monuments check --demo            (the town has mistakes to find)
  monuments manual town.pdf --network Sampleton --demo
  monuments user add NAME --demo    (to try the staff's pages, where a report waits)
Start your own registry with:
  monuments import FILE"""


@command(RUN)
def demo(
    no_serve: Annotated[bool, typer.Option("--no-serve", help="Only print; start no web site.")] = False,
    port: Port = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_demo),
) -> None:
    """Load the sample marks and a made-up town into a registry of their own, show them, and serve their web site.

    Example: `monuments demo`
    """
    from registry.reports.datasheet import datasheet
    from registry.reports.listing import listing
    from registry.reports.text import render_text
    from registry.service.demo.plat import TOWN

    report = registry.load_samples(town=True)
    if as_json:
        say_json(report)
        return
    entries = registry.find()
    samples = [entry for entry in entries if entry.mark.network != TOWN]
    say("Sample marks from published examples, and the datasheet of one of them:\n")
    say_block(listing(samples))
    say("")
    say(render_text(datasheet(registry.show("NGS:AF8301"), registry.office(), registry.last_changeset())))
    say(_NEXT.format(marks=counted(len(entries) - len(samples))))
    if not no_serve:
        from registry.web import serving

        with serving.listen(port=port) as listener:
            say("")
            announce(serving.address_of(listener))
            serving.serve(registry, listener)
