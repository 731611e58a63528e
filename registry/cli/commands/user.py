"""`user`: the staff's accounts and tokens."""

import sys
from typing import Annotated

import typer

from registry.cli.app import RUN, app, command, uses
from registry.cli.connection import OpenRegistry, open_registry
from registry.cli.options import Json
from registry.cli.output import say, say_block, say_json, warn

user = typer.Typer(help="Manage the accounts and tokens of the web site.", no_args_is_help=True)
app.add_typer(user, name="user", rich_help_panel=RUN)

_ROLES = "administrator|editor|crew"
Name = Annotated[str, typer.Argument(metavar="NAME", help="The account. Its changes carry this name.")]
Label = Annotated[str, typer.Argument(metavar="LABEL", help="What the token is for.")]


@command(None, group=user)
def add(
    name: Name,
    role: Annotated[str, typer.Option(metavar=_ROLES, help="What it may do on the site.")] = "administrator",
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Make an account. The password is asked for, or read from standard input.

    Example: `monuments user add surveyor`
    """
    registry.staff.add(name, _password(), role=role)
    _done(as_json, name, f"{name} can now sign in.")


@command(None, "list", group=user)
def list_accounts(as_json: Json = False, registry: OpenRegistry = uses(open_registry)) -> None:
    """List the accounts and their tokens.

    Example: `monuments user list`
    """
    from registry.reports.document import table

    accounts = registry.staff.accounts()
    if as_json:
        say_json({"accounts": accounts})
        return
    rows: list[tuple[object, ...]] = [
        (
            account.name,
            account.role,
            account.created_at.astimezone().date(),
            ", ".join(
                token.label
                + (f" (until {token.expires_at.astimezone():%Y-%m-%d})" if token.expires_at else "")
                for token in account.tokens
            ),
        )
        for account in accounts
    ]
    if rows:
        say_block(table(("Account", "Role", "Since", "Tokens"), rows))
    else:
        say("There are no accounts. Make one with: monuments user add NAME")


@command(None, group=user)
def password(name: Name, as_json: Json = False, registry: OpenRegistry = uses(open_registry)) -> None:
    """Set an account's password, and sign it out everywhere.

    Example: `monuments user password surveyor`
    """
    registry.staff.set_password(name, _password())
    _done(as_json, name, f"{name} has a new password, and is signed out everywhere.")


@command(None, "role", group=user)
def set_role(
    name: Name,
    role: Annotated[str, typer.Argument(metavar=_ROLES, help="What it may do on the site.")],
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Change an account's role.

    Example: `monuments user role surveyor editor`
    """
    registry.staff.set_role(name, role)
    _done(as_json, name, f"{name} now has the role {role}.")


@command(None, group=user)
def remove(name: Name, as_json: Json = False, registry: OpenRegistry = uses(open_registry)) -> None:
    """End an account, with its sign-ins and tokens. Its changes keep its name.

    Example: `monuments user remove surveyor`
    """
    registry.staff.remove(name)
    _done(as_json, name, f"{name} is removed.")


@command(None, group=user)
def token(
    name: Name,
    label: Label = "default",
    days: Annotated[
        int | None, typer.Option(metavar="N", help="How long it lasts. Default: for good.")
    ] = None,
    as_json: Json = False,
    registry: OpenRegistry = uses(open_registry),
) -> None:
    """Print a new token, by which a program acts as the account.

    Example: `monuments user token surveyor nightly-export --days 365`
    """
    secret = registry.staff.issue_token(name, label, days=days)
    if as_json:
        say_json({"account": name, "label": label, "token": secret})
        return
    say(secret)
    warn("Keep it now: it cannot be shown again. Send it in the header Authorization: Bearer TOKEN")


@command(None, group=user)
def revoke(
    name: Name, label: Label = "default", as_json: Json = False, registry: OpenRegistry = uses(open_registry)
) -> None:
    """End a token.

    Example: `monuments user revoke surveyor nightly-export`
    """
    registry.staff.revoke_token(name, label)
    _done(as_json, name, f"The token {label!r} is revoked.")


def _password() -> str:
    """Never an option, which other users of the computer and the shell's history would see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")


def _done(as_json: bool, name: str, text: str) -> None:
    if as_json:
        say_json({"account": name})
    else:
        say(text)
