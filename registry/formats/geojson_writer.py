"""Marks as GeoJSON (RFC 7946). The geometry is the locator; survey values are in the properties."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from registry.records.entry import Entry

_LOCATOR_PLACES = 7  # a centimetre, which is already finer than any locator is good for


def write(path: Path, entries: Iterable[Entry]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for number, entry in enumerate(entries):
            file.write(("," if number else "") + "\n" + json.dumps(feature(entry), ensure_ascii=False))
        file.write("\n]}\n")


def feature(entry: Entry) -> dict[str, Any]:
    locator = entry.locator
    geometry = locator and {
        "type": "Point",
        "coordinates": [round(locator.longitude, _LOCATOR_PLACES), round(locator.latitude, _LOCATOR_PLACES)],
    }
    return {
        "type": "Feature",
        "id": entry.mark.key,
        "geometry": geometry,
        "properties": entry.computed.as_dict(),
    }
