"""The application, and the decorator that makes a function one of its commands."""

import functools
import inspect
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand

from registry.cli.output import warn
from registry.errors import RegistryError

Command = TypeVar("Command", bound=Callable[..., None])

LOOK, KEEP, COMPUTE, PUBLISH, RUN = PANELS = ("Look up", "Keep the record", "Compute", "Publish", "Run it")

app = typer.Typer(
    help="A registry of geodetic control monuments.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)


class _Command(TyperCommand):
    """Words left over are nearly always those of a value that needed quotes."""

    allow_extra_args = True

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if extra := super().parse_args(ctx, args):
            ctx.fail(
                f'Unexpected: {" ".join(extra)}. Put a value of several words in quotes, like "brass disk".'
            )
        return extra


@dataclass(frozen=True)
class _Uses:
    build: Callable[..., Any]
    without: tuple[str, ...]

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        return {
            key: p for key, p in inspect.signature(self.build).parameters.items() if key not in self.without
        }


def uses(build: Callable[..., Any], *, without: tuple[str, ...] = ()) -> Any:
    """A default that gives a command the options of `build`, and passes it what `build` makes of them."""
    return _Uses(build, without)


def command(
    panel: str | None, name: str | None = None, group: typer.Typer = app
) -> Callable[[Command], Command]:
    """Register a command. A `RegistryError` in it becomes a message and exit status 1."""

    def register(function: Command) -> Command:
        own = dict(inspect.signature(function).parameters)
        shared = {key: own.pop(key).default for key in list(own) if isinstance(own[key].default, _Uses)}

        @functools.wraps(function)
        def run(**given: Any) -> None:
            try:
                with ExitStack() as stack:
                    built = {key: _built(use, given, stack) for key, use in shared.items()}
                    function(**{key: given[key] for key in own}, **built)
            except RegistryError as error:
                warn(str(error))
                raise typer.Exit(1) from None

        parameters = own | {key: p for use in shared.values() for key, p in use.parameters.items()}
        keywords = [p.replace(kind=p.KEYWORD_ONLY) for p in parameters.values()]
        run.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
        run.__annotations__ = {key: p.annotation for key, p in parameters.items()}
        group.command(name, cls=_Command, rich_help_panel=panel)(run)
        return function

    return register


def _built(use: _Uses, given: dict[str, Any], stack: ExitStack) -> Any:
    value = use.build(**{key: given[key] for key in use.parameters})
    return stack.enter_context(value) if isinstance(value, AbstractContextManager) else value
