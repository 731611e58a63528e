"""How messages name stations and observations."""

from collections.abc import Sequence

from registry.survey.network.graph import Network
from registry.survey.network.observations import Kind, Measurement
from registry.survey.network.results import Residual

_MOST_NAMED = 8


def where(file: str, line: int) -> str:
    return f"{file}, line {line}" if file else f"line {line}"


def described(kind: Kind, stations: Sequence[str]) -> str:
    """Like "distance A to B", or "angle at A from B to C"."""
    if kind is Kind.ANGLE:
        return "angle at {} from {} to {}".format(*stations)
    return f"{kind} {' to '.join(stations)}"


def named(one: Measurement | Residual) -> str:
    return f"the {described(one.kind, one.stations)} ({where(one.file, one.line)})"


def with_evidence(network: Network, stations: Sequence[int]) -> str:
    """The first few stations, each with what was measured to it and where it first appears."""
    few, parts = stations[:_MOST_NAMED], []
    for station, evidence in zip(few, network.evidence(few), strict=True):
        first = network.first_use(station)
        parts.append(f"{network.names[station]} ({evidence}; {where(first.file, first.line)})")
    return ", ".join(parts) + f" and {len(stations) - len(few):,} more" * (len(stations) > len(few))
