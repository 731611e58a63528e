"""Short ways to make records and NGS files for tests."""

import csv
from decimal import Decimal

from registry import Height, Monument, Position
from registry.geodesy import Unit

# NGS's published values for RDM A.
NGS_ROW = {
    "DATA_DATE": "20260103",
    "PID": "AF8301",
    "NAME": "RDM A",
    "STATE": "OR",
    "COUNTY": "DESCHUTES",
    "LATITUDE": "44 15 07.30805(N)",
    "LONGITUDE": "121 08 57.28517(W)",
    "ELLIP_HT": "915.319",
    "POS_DATUM": "NAD 83",
    "DATUM_TAG": "(2011)",
    "POS_EPOCH": "2010.00",
    "POS_SRCE": "ADJUSTED",
    "ORTHO_HT": "936.440",
    "VERT_DATUM": "NAVD 88",
    "VERT_SRCE": "ADJUSTED",
    "GEOID_HT": "-21.104",
    "GEOID_MOD": "GEOID18",
    "SPC_ZONE": "OR S",
    "SPC_NORTH": "287409.917",
    "SPC_EAST": "1448144.087",
    "SPC_CSF": "0.99993034",
    "FIRST_RECV": "1997",
    "LAST_RECV": "20170515",
    "LAST_COND": "GOOD",
    "LAST_RECBY": "NGS",
}


def ngs_csv(path, *changes):
    """A CSV in NGS's layout, with one row for each dict of changes to `NGS_ROW`."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(NGS_ROW))
        writer.writeheader()
        writer.writerows(NGS_ROW | row for row in changes or [{}])
    return path


def position(latitude=39.1, longitude=-84.5, datum="NAD83(2011)", **fields):
    return Position(datum=datum, latitude=latitude, longitude=longitude, **fields)


def height(value="200.000", datum="NAVD88", unit=Unit.METRE, **fields):
    return Height(value=Decimal(value), unit=unit, datum=datum, **fields)


def mark(id="1", network="city", **fields):
    return Monument(id=id, network=network, **fields)


def store(registry, *marks):
    """Put marks into a registry exactly as they are, in one changeset. Returns its number."""
    with registry._changing("test") as change:
        stored = change.stored(marks)
        change.save([(stored.get(mark.full_name), mark) for mark in marks])
    return change.number


def configure(registry, **settings):
    with registry._changing("test") as change:
        for name, value in settings.items():
            change.define("setting", name, value)
