"""Compares accuracies and dynamic heights with NGS's, and a designed projection with Oregon's official one.

    python -m benchmarks.survey_agreement ../shared/data/ngs-shapefiles/*.ZIP

NGS's values are read straight from the files with GDAL.
"""

import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyogrio import raw

from registry import survey
from registry.geodesy import GRS80, find_projection
from registry.geodesy.arrays import Array

_TOWNS = ((44.058, -121.315), (44.273, -121.174), (44.300, -120.834))  # Bend, Redmond, Prineville


def _near_a_town(metres: float) -> Callable[[survey.Station], bool]:
    return lambda s: (
        abs(s.latitude - 44.2) < 1 and any(GRS80.inverse(*s.point, *t).distance < metres for t in _TOWNS)
    )


def _in_box(west: float, south: float, east: float, north: float) -> Callable[[survey.Station], bool]:
    return lambda s: west <= s.longitude <= east and south <= s.latitude <= north


CENTRAL_OREGON = {
    "within 10 km of the three towns": _near_a_town(10_000),
    "within 25 km of the three towns": _near_a_town(25_000),
    "the box from Bend to Madras": _in_box(-121.6, 43.95, -120.75, 44.7),
    "EPSG's box for the zone": _in_box(*(find_projection("EPSG:6794").bounds or (0, 0, 0, 0))),
}


@dataclass
class Agreement:
    rows: int = 0
    agreeing: int = 0

    @property
    def share(self) -> float:
        return self.agreeing / self.rows

    def add(self, differences: Array, tolerance: float) -> None:
        self.rows += len(differences)
        self.agreeing += int((np.abs(differences) <= tolerance).sum())


def ngs_agreement(files: Iterable[Path]) -> dict[str, Agreement]:
    horizontal, vertical, dynamic = Agreement(), Agreement(), Agreement()
    for file in files:
        names = ("N_ACC_HZ", "N_ACC_STDN", "N_ACC_STDE", "N_ACC_CORR", "N_ACC_EH", "N_ACC_STDH")
        table = _numbers(file, *names, "DYNAMIC_HT", "ORTHO_HT", "MODEL_GRAV")
        published, north, east, correlation = _whole_rows(table[:4])
        horizontal.add(survey.horizontal_accuracy(north, east, correlation) - published, 0.011)
        published, sigma = _whole_rows(table[4:6])
        vertical.add(sigma * survey.accuracy(0, 0, 1).vertical - published, 0.015)
        published, height, gravity = _whole_rows(table[6:])
        dynamic.add(survey.dynamic_height(height, gravity) - published, 0.0015)
    return {"horizontal accuracy": horizontal, "height accuracy": vertical, "dynamic height": dynamic}


def oregon_stations(file: Path) -> list[survey.Station]:
    """Every mark that has an ellipsoid height, or a height and a geoid height."""
    latitude, longitude, ellipsoid, height, geoid = _numbers(
        file, "DEC_LAT", "DEC_LON", "ELLIP_HT", "ORTHO_HT", "GEOID_HT"
    )
    rows = _whole_rows(
        np.array([latitude, longitude, np.where(np.isnan(ellipsoid), height + geoid, ellipsoid)])
    )
    return [
        survey.Station(id=str(number), latitude=y, longitude=x, ellipsoid_height_m=h)
        for number, (y, x, h) in enumerate(rows.T.tolist())
    ]


def _numbers(file: Path, *names: str) -> Array:
    layer, _, _, columns = raw.read(f"/vsizip/{file}", read_geometry=False, columns=names)
    by_name = dict(zip(layer["fields"], columns, strict=True))
    return np.array([[float(str(cell or "").strip() or "nan") for cell in by_name[name]] for name in names])


def _whole_rows(columns: Array) -> Array:
    whole: Array = columns[:, ~np.isnan(columns).any(axis=0)]
    return whole


def main(files: list[Path]) -> None:
    for name, found in ngs_agreement(files).items():
        print(f"{name}: {found.agreeing:,} of {found.rows:,} rows agree ({found.share:.2%})")
    for file in (file for file in files if file.stem == "OR"):
        oregon = oregon_stations(file)
        for area, inside in CENTRAL_OREGON.items():
            stations, started = list(filter(inside, oregon)), time.perf_counter()
            design = survey.design_projection(
                stations, state_plane=find_projection("OR S"), compare=[find_projection("EPSG:6794")]
            )
            figures = ", ".join(f"{d.name} {d.rms:.1f}" for d in (design.distortion, *design.comparisons))
            print(
                f"{area}: {len(stations):,} marks in {time.perf_counter() - started:.1f} s; RMS ppm: {figures}"
            )


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
