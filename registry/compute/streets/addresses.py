"""Finds a crossing or an address that someone typed."""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import shapely

from registry.compute.streets.network import COMPASS, Network, Vector, compass, middle
from registry.records.layers import AddressRange, LayerFeature
from registry.records.locator import Place
from registry.records.street_names import (
    DIRECTIONS,
    STREET_TYPES,
    Fit,
    StreetIndex,
    street_words,
    without_opening,
)

Fetch: TypeAlias = Callable[[Sequence[str]], list[LayerFeature]]

_ONE_PLACE_M = 60.0  # a divided street, or one in two layers, gives several points for one place
_LONGEST = 160
_BETWEEN = re.compile(r" (?:and|at|x) |[&@/\\+,;]", re.I)
_ADDRESS = re.compile(r"([0-9]{1,7})(?:-?[a-z]| 1/2|-[0-9]+)?,? (?:(?:block|blk)\.? (?:of )?)?(.+)", re.I)
_UNIT = re.compile(r",? (?:#|(?:apt|unit|suite|ste)\b).*", re.I)
_ZIP_CODE = re.compile(r",? [0-9]{5}(?:-[0-9]{4})?$")


class _Hit(NamedTuple):
    """The lower the `cost`, the better it fits what was typed."""

    cost: tuple[int, ...]
    point: Vector
    name: str


class Gazetteer:
    """`fetch` gives the features of the streets with some names."""

    def __init__(self, index: StreetIndex, fetch: Fetch) -> None:
        self._index, self._fetch = index, fetch

    def places(self, text: str) -> list[Place]:
        """Every place that the text fits best."""
        for reading in _readings(text):
            for first, second in self._pairs(reading):
                if found := self._crossings(first, second, reading):
                    return found
            if found := self._addresses(reading):
                return found
        return []

    def why_not(self, text: str) -> str | None:
        """Why there is no such place, if the text does name streets of the layer."""
        if self.places(text):
            return None
        for reading in _readings(text):
            for first, second in self._pairs(reading):
                return f"{_best(first)} and {_best(second)} do not meet in the street layer."
            if (address := _ADDRESS.fullmatch(reading)) and (names := self._index.matches(address[2])):
                return f"The street layer has no number {address[1]} on {_best(names)}."
        return None

    def _pairs(self, text: str) -> Iterator[tuple[dict[str, Fit], dict[str, Fit]]]:
        """Each way to cut the text into two streets. A name may have an `and` or a slash of its own."""
        for cut in list(_BETWEEN.finditer(text))[:6]:
            first = self._index.matches(text[: cut.start()])
            if first and (second := self._index.matches(text[cut.end() :])):
                yield first, second

    def _crossings(self, first: Mapping[str, Fit], second: Mapping[str, Fit], typed: str) -> list[Place]:
        network = self._network([*first, *second])
        names = network.names
        hits = [
            _Hit((first[name] + second[other],), junction.point, f"{name} and {other}")
            for line, name in enumerate(names)
            if name in first
            for junction in network.junctions(line)
            if (other := names[junction.other]) in second
        ]
        return _places(network, hits, typed)

    def _addresses(self, text: str) -> list[Place]:
        address = _ADDRESS.fullmatch(_UNIT.sub("", text))
        if not address or not (fits := self._index.matches(address[2])):
            return []
        number, network = int(address[1]), self._network(list(fits))
        hits = [hit for name, fit in fits.items() for hit in _numbered(network, name, fit, number)]
        return _places(network, hits, text)

    def _network(self, names: Sequence[str]) -> Network:
        features = self._fetch(names)
        longitude, latitude = shapely.get_coordinates(features[0].shape)[0]
        return Network(features, round(latitude), round(longitude))


def _readings(text: str) -> Iterator[str]:
    """The text as it is, and then with less and less of a city, a state and a ZIP code after it."""
    text = _ZIP_CODE.sub("", without_opening(text)) if len(text) <= _LONGEST else ""
    while "," in text:
        yield text
        text = text.rpartition(",")[0]
    yield text
    if len(words := text.split()) > 3 and re.fullmatch(r"[a-z]\.?[a-z]\.?", words[-1], re.I):
        for cut in range(len(words) - 2, 1, -1):  # a city's name begins where a street's has ended
            ending, following = (
                {*street_words(word)} & (DIRECTIONS | STREET_TYPES) for word in words[cut - 1 : cut + 1]
            )
            if ending and not following:
                yield " ".join(words[:cut])


def _best(fits: Mapping[str, Fit]) -> str:
    return min(fits, key=lambda name: (fits[name], name))


def _numbered(network: Network, name: str, fit: Fit, number: int) -> list[_Hit]:
    """Where a number is on one street; failing that, the nearest number in the same hundred."""
    lines: dict[AddressRange, list[int]] = defaultdict(list)  # a block may be drawn in several pieces
    for line, feature in enumerate(network.features):
        for side in dict.fromkeys(feature.ranges if feature.name == name else ()):
            lines[side].append(line)
    ranked = []
    for side in lines:
        if (share := side.share(number)) is not None:
            ranked.append(((0, side.rank), side, share, number))
        for end, share in ((side.first, 0), (side.last, 1)):
            if end // 100 == number // 100:
                ranked.append(((1 + abs(end - number), side.rank), side, share, end))
    best = min((rank for rank, *_ in ranked), default=None)
    return [
        _Hit(
            (rank[0] > 0, fit),
            point,
            f"{found} {name}" + f", the nearest number to {number} in the layer" * (found != number),
        )
        for rank, side, share, found in ranked
        if rank == best
        for point in network.along(lines[side], share)
    ]


def _places(network: Network, hits: list[_Hit], typed: str) -> list[Place]:
    """The hits that cost least, with those that lie together taken as one."""
    least = min((hit.cost for hit in hits), default=None)
    groups: list[list[_Hit]] = []
    for hit in (hit for hit in hits if hit.cost == least):
        near = [group for group in groups if any(abs(hit.point - o.point) <= _ONE_PLACE_M for o in group)]
        groups = [group for group in groups if group not in near] + [[hit, *(o for g in near for o in g)]]
    found = [
        (max(sorted(hit.name for hit in group), key=len), middle([hit.point for hit in group]))
        for group in groups
    ]
    # A layer with no directions in its names still puts `K St NW` first if that is the one to the northwest.
    toward = sum(_heading(word) for word in street_words(typed)[-1:] if word in DIRECTIONS)
    found.sort(key=lambda each: (-(each[1] * toward.conjugate()).real, each[0], -each[1].imag))
    return [Place(*network.place(point), _told_apart(name, point, found)) for name, point in found]


def _heading(direction: str) -> Vector:
    return cmath.rect(1, COMPASS.index(direction.upper()) * math.pi / 4)


def _told_apart(name: str, point: Vector, found: list[tuple[str, Vector]]) -> str:
    alike = [other for other_name, other in found if other_name == name]
    if len(alike) == 1:
        return name
    side = _side(point, alike)
    beside = [other for other in alike if _side(other, alike) == side]
    among = f"of those to the {side}, " * (len(beside) > 1)
    return f"{name} ({among}the one to the {_side(point, beside) if among else side})"


def _side(point: Vector, among: list[Vector]) -> str:
    return compass(point - sum(among) / len(among))
