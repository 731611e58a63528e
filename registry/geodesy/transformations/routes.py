"""Finds the way from one datum to another through named steps, each of which also runs backwards."""

import heapq
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar


class Joins(Protocol):
    @property
    def source(self) -> str: ...

    @property
    def target(self) -> str: ...


Link = TypeVar("Link", bound=Joins)


def route(
    links: Sequence[Link], source: str, target: str, cost: Callable[[Link], float]
) -> list[tuple[Link, bool]] | None:
    """The cheapest links in order, each with whether it runs backwards. None if there is no way."""
    queue: list[tuple[float, tuple[tuple[int, bool], ...], str]] = [(0.0, (), source)]
    reached = set()
    while queue:
        spent, way, datum = heapq.heappop(queue)
        if datum == target:
            return [(links[index], backwards) for index, backwards in way]
        if datum in reached:
            continue
        reached.add(datum)
        for index, link in enumerate(links):
            if datum in (link.source, link.target):
                backwards = datum == link.target
                onward = link.source if backwards else link.target
                heapq.heappush(queue, (spent + cost(link), (*way, (index, backwards)), onward))
    return None
