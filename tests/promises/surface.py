"""The public surface as lines of text, each a promise. `python -m tests.promises.surface URL` records them.

URL is any registry's database, from which the `gis` columns are read.
"""

import dataclasses
import enum
import inspect
import sys
from importlib import import_module
from pathlib import Path

import psycopg
import typer
from fastapi.routing import iter_route_contexts

from registry import Inbox, Registry, Staff
from registry.cli import application
from registry.web import create_app

SNAPSHOT = Path(__file__).with_name("surface.txt")
HANDED_OUT = (Inbox, Staff)  # only a `Registry` makes these


def surface(url):
    with Registry(url) as registry:
        return {
            *python(),
            *commands(typer.main.get_command(application()), "monuments"),
            *routes(registry),
            *gis(url),
        }


def python():
    for package in ("registry", "registry.geodesy", "registry.survey"):
        module = import_module(package)
        for name in module.__all__:
            value, path = getattr(module, name), f"{package}.{name}"
            yield f"python {path}"
            if inspect.isclass(value):
                yield from members(value, path)
            elif callable(value):
                yield from parameters(value, path)


def members(kind, path):
    if issubclass(kind, enum.Enum):
        yield from (f"python {path}.{member.name} = {member.value}" for member in kind)
        return
    ours = [base for base in kind.__mro__ if base.__module__.startswith("registry")]
    if dataclasses.is_dataclass(kind):
        yield from (
            f"python {path}.{field.name}" for field in dataclasses.fields(kind) if field.name[0] != "_"
        )
    if kind not in HANDED_OUT and any("__init__" in vars(base) for base in ours):
        yield from parameters(kind, path)
    for name in {name for base in ours for name in vars(base) if name[0] != "_"}:
        yield f"python {path}.{name}"
        if inspect.isroutine(member := getattr(kind, name)) and callable(member):
            yield from parameters(member, f"{path}.{name}")


def parameters(function, path):
    """A line for each parameter, and one that a new required parameter would change."""
    listed = [
        p for p in inspect.signature(function).parameters.values() if p.name != "self" and p.name[0] != "_"
    ]
    required = [
        p.name for p in listed if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]
    yield f"python {path}() requires {' '.join(required) or 'nothing'}"
    for place, parameter in enumerate(listed, 1):
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"python {path}({parameter.name}) at {place}"
        elif not dataclasses.is_dataclass(function):  # a field's own line stands for its keyword
            yield f"python {path}({parameter.name})"


def commands(command, path):
    required = [parameter.name for parameter in command.params if parameter.required]
    yield f"command {path} requires {len(required)}"
    for parameter in command.params:
        yield from (f"command {path} {option}" for option in parameter.opts if option.startswith("-"))
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{path} {name}")


def routes(registry):
    app = create_app(registry)
    for route in iter_route_contexts(app.routes):
        yield from (f"route {method} {route.path}" for method in route.methods or ())
    for path, operations in app.openapi()["paths"].items():
        for method, operation in operations.items():
            names = (p["name"] for p in operation.get("parameters", ()) if p.get("in") == "query")
            yield from (f"route {method.upper()} {path} ?{name}" for name in names)


def gis(url):
    with psycopg.connect(url) as connection:
        columns = connection.execute(
            "SELECT table_name, column_name, udt_name FROM information_schema.columns "
            "JOIN information_schema.views USING (table_schema, table_name) WHERE table_schema = 'gis'"
        )
        yield from (f"gis {view}.{column} {kind}" for view, column, kind in columns)


def promised():
    return set(SNAPSHOT.read_text().splitlines()) if SNAPSHOT.exists() else set()


if __name__ == "__main__":  # only ever adds: a promise once made is kept
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(promised() | surface(sys.argv[1]))))
