"""NGS's marks with positions in two datums, and grids that stand in for those that are not at hand."""

import subprocess
from functools import cache

import numpy as np

from registry.formats.datum_pairs import joined, read_pairs
from registry.formats.source import Source
from registry.geodesy import GRS80
from tests.shared import shared


def pair_file(name):
    return shared(f"data/datum-pairs/NADCON5.{name}.in")


@cache
def paired_marks(*names):
    return list(joined([mark for name in names for mark in read_pairs(Source.open(pair_file(name)))]))


def apart(first, second):
    """Metres between two latitudes and longitudes, which may be text."""
    return GRS80.inverse(*map(float, (*first, *second))).distance


def point_of(row, prefix=""):
    return row[f"{prefix}latitude"], row[f"{prefix}longitude"]


def constant_grid(path, north_seconds, east_seconds, up_m):
    """A grid in PROJ's format, written by GDAL, that shifts all the conterminous states alike."""
    bands = {
        "latitude_offset": north_seconds,
        "longitude_offset": east_seconds,
        "ellipsoidal_height_offset": up_m,
    }
    raw = path.with_suffix(".raw")
    np.repeat(np.array(list(bands.values()), "<f4"), 27 * 60).tofile(raw)
    described = "".join(
        f'<VRTRasterBand dataType="Float32" subClass="VRTRawRasterBand"><Description>{name}</Description>'
        f'<SourceFilename relativeToVRT="1">{raw.name}</SourceFilename>'
        f"<ImageOffset>{4 * 27 * 60 * number}</ImageOffset></VRTRasterBand>"
        for number, name in enumerate(bands)
    )
    layout = path.with_suffix(".vrt")
    layout.write_text(
        '<VRTDataset rasterXSize="60" rasterYSize="27"><SRS>EPSG:4269</SRS>'
        "<GeoTransform>-125.5,1,0,50.5,0,-1</GeoTransform>"
        f'<Metadata><MDI key="TYPE">GEOGRAPHIC_3D_OFFSET</MDI></Metadata>{described}</VRTDataset>'
    )
    subprocess.run(["gdal_translate", "-q", "-co", "COMPRESS=DEFLATE", layout, path], check=True)
    raw.unlink()
    layout.unlink()
    return path
