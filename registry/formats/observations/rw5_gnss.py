"""The RTK shots in an RW5 file, as vectors from the base to the mark beneath the rover.

Positions and vectors are those of the antennas' phase centers, in meters whatever the job's unit.
"""

import math
import re
from dataclasses import dataclass, field, replace

from registry.errors import InputError
from registry.formats.observations.gnss import NOT_FIXED, Point, between_marks, covariance_at
from registry.formats.observations.job import Job, number, packed_angle
from registry.geodesy.cartesian import to_ecef
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind

GNSS_RECORDS = {"BP", "GPS", "GS", "G0", "G1", "G2", "G3", "G4"}

_PRECISION = re.compile(r"\b([HV])(?:RMS|SDV)(?: Avg)?:\s*([\d.]+)")
_FLOAT_STATUS = re.compile(r"STATUS:\s*(?!FIXED)\w")
_COVARIANCES = ("VX", "XY", "XZ", "VY", "YZ", "VZ")
_OTHER_POINT_M = 0.15


@dataclass
class _Antenna:
    """`above` is its height over the mark. `values` gathers a rover's vector, covariances and precisions."""

    name: str
    line: int
    point: Point
    height: float
    above: float
    values: dict[str, float] = field(default_factory=dict)


class Rover:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._base: _Antenna | None = None
        self._shot: _Antenna | None = None
        self._places: dict[str, tuple[float, ...]] = {}

    def take(self, code: str, fields: dict[str, str], rod: float) -> None:
        if code == "BP":
            self.finish()
            self._take_base(fields)
        elif code == "GPS":
            self.finish()
            self._shot = self._antenna(fields, rod)
        elif code in ("G1", "G2", "G3"):
            if self._shot is None or fields.get("PN", self._shot.name) != self._shot.name:
                raise InputError("the vector does not follow the GPS record of its point. Correct the file.")
            wanted = fields.keys() & {"DX", "DY", "DZ", *_COVARIANCES}
            self._shot.values |= {name: number(fields[name], name) for name in wanted}

    def take_note(self, text: str) -> None:
        if self._shot:
            for axis, size in _PRECISION.findall(text):
                self._shot.values.setdefault(
                    axis, self._job.length_unit().to_metres(number(size, "precision"))
                )
            if _FLOAT_STATUS.search(text):
                self._job.warn(NOT_FIXED, self._shot.line)

    def finish(self) -> None:
        """Add the last shot, which is whole only once its notes are read."""
        (base, shot), self._shot = (self._base, self._shot), None
        if shot is None:
            return
        if base is None:
            self._job.line = shot.line
            raise InputError(
                "a GPS position comes before any base (BP), so it gives no vector. Add the base."
            )
        place = tuple(map(float, to_ecef(*shot.point, shot.height - shot.above)))
        if math.dist(self._places.setdefault(shot.name, place), place) > _OTHER_POINT_M:
            self._job.warn(
                "a name comes again at another place, and both shots count. If one replaced the other, reject that.",
                shot.line,
            )
        values, covariance = shot.values, None
        if values.keys() >= {"DX", "DY", "DZ"}:
            vector = [values["DX"], values["DY"], values["DZ"]]
        else:
            ends = zip(to_ecef(*base.point, base.height), to_ecef(*shot.point, shot.height), strict=True)
            vector = [float(end - start) for start, end in ends]
        if values.keys() >= set(_COVARIANCES):
            covariance = tuple(values[name] for name in _COVARIANCES)
        elif values.get("H") and values.get("V"):
            covariance = covariance_at(shot.point, values["H"], values["V"])
        self._job.add(
            Kind.VECTOR,
            base.name,
            shot.name,
            vector=between_marks(vector, base.point, base.above, shot.point, shot.above),
            covariance=covariance,
            frame=self._job.options.vector_frame,
            line=shot.line,
        )

    def _take_base(self, fields: dict[str, str]) -> None:
        """Only a base that was set up from this collector has an antenna height to trust."""
        base = self._antenna(fields, 0.0)
        if fields.get("SR") == "BASE" and fields.get("AT") == "APC":
            base.above = number(fields.get("AG"), "antenna height") + number(
                fields.get("PA") or "0", "offset"
            )
        else:
            base.name = f"{base.name}@antenna"
            self._job.warn(
                "the base's mark is not known, so its vectors start at its antenna, named with @antenna."
            )
        start = Control(
            id=base.name,
            latitude=base.point[0],
            longitude=base.point[1],
            ellipsoid_height_m=base.height - base.above,
        )
        if self._job.control.setdefault(base.name, start) != start:  # a network's virtual base moves
            base.name = f"{base.name}@{base.line}"
            self._job.control[base.name] = replace(start, id=base.name)
            self._job.warn("the base has moved, and is taken as another point, named with its line.")
        self._base = base

    def _antenna(self, fields: dict[str, str], above: float) -> _Antenna:
        point = packed_angle(fields.get("LA"), "latitude"), packed_angle(fields.get("LN"), "longitude")
        height = number(fields.get("EL") or fields.get("HT"), "ellipsoid height")
        return _Antenna(fields.get("PN", ""), self._job.line, point, height, above)
