"""Reads the records of a Star*Net data file."""

import re
from dataclasses import replace
from typing import Any

from registry.errors import InputError
from registry.formats.observations.gnss import covariance_of
from registry.formats.observations.job import Job, not_understood, number
from registry.formats.observations.pointings import turn_reverse_faces
from registry.formats.observations.starnet.fields import FIXED, FREE, SEXAGESIMAL, SYMBOLS, Fields, words_of
from registry.formats.observations.starnet.inline_options import take_option
from registry.formats.observations.starnet.settings import Settings
from registry.survey.network.control import HELD, Control
from registry.survey.network.observations import Kind, Measurement, fault_in

DATA_FILE = re.compile(
    r"^[ \t]*(?:(?:[ADMVBL]|DV|BM|SS|G1)[ \t]+[^\s,]+-[^\s,]+(?:[ \t]|$)"
    r"|[DT]B[ \t]+[^\s,]+|\.(?:[23]D|UNITS?|ORDER|SEP\w*)\b)",
    re.M | re.I,
)
_FIRST_RECORD = re.compile(r"[ \t]*(\.\w+|(?:[CPE]H?|[ADMVBLT]|D[VBNME]|BM|SS|T[BE]|G[0-3])[ \t]+\S)", re.I)
_FIXED_BEARING = "(fixed bearing)"

Line = tuple[Kind, str, str, str | None]


def opens_with_a_record(text: str) -> bool:
    """A table's rows may look like records too, but its heading does not."""
    first = next((line for line in text.split("\n") if words_of(line)), "")
    return bool(_FIRST_RECORD.match(first))


def read_data_file(job: Job, settings: Settings) -> None:
    if (order := (job.options.order or "").upper()) not in ("", "NE", "EN"):
        raise InputError(f"--order is NE or EN, not {order[:40]}.")
    settings.east_first = order == "EN" if order else settings.east_first
    records = [(job.line, words) for text in job.lines() if (words := words_of(text))]
    if settings.three_dimensional is None:
        settings.three_dimensional = any(_shows_heights(words) for _, words in records)
    reader, skipping, project, first_unit = _Reader(job, settings), False, replace(settings), job.unit
    for job.line, words in records:
        if words[0].upper() in (".DA", ".DAT", ".DATA") and (switch := "".join(words[1:]).upper()) in (
            "ON",
            "OFF",
        ):
            skipping = switch == "OFF"
        elif skipping:
            job.warn("left out, since it follows .DATA OFF.")
        elif words[0].startswith("."):
            take_option(job, settings, words, project)
            first_unit = first_unit or job.unit
        else:
            reader.take(words[0].upper(), Fields(job, settings, words[1:]))
    reader.finish()
    job.unit = first_unit
    _set_aside_side_shots(job, reader.side_shots)
    turn_reverse_faces(job)


def _set_aside_side_shots(job: Job, shots: dict[int, str]) -> None:
    """Star*Net adjusts no side shot. The first to a new point places it, and any other only gets residuals."""
    placed = {name for row in job.observations if row.line not in shots for name in row.stations}
    repeated = set()
    for line, point in shots.items():
        if point in placed:
            repeated.add(line)
        placed.add(point)
    if repeated:
        more = f" and {len(repeated) - 1:,} more" * (len(repeated) > 1)
        job.notes.append(
            f"{job.source.name}, line {min(repeated)}{more}: a side shot (SS) to a "
            "point that is placed already is given no weight, as in Star*Net."
        )
    for place, row in enumerate(job.observations):
        if row.line in repeated:
            job.reject(place, "a repeated side shot")


def _shows_heights(words: list[str]) -> bool:
    """Whether a record could only be one of a 3D job."""
    code, values = words[0].upper(), words[2:]
    if code in ("C", "P"):
        return len(values) in (3, 6) and values[2] not in SYMBOLS
    zenith = code in ("M", "BM", "DM", "T", "SS") and len(values) > 2 and SEXAGESIMAL.fullmatch(values[2])
    return bool(zenith) or code in ("V", "DV", "G1", "CH", "PH") or bool(values and "/" in values[-1])


class _Reader:
    def __init__(self, job: Job, settings: Settings) -> None:
        self._job, self._settings = job, settings
        self._set: tuple[str, str] | None = None  # its station and its name
        self._route: list[str] = []
        self._opening: float | None = None  # the fixed bearing that the route begins on
        self._leg: tuple[int, Fields] | None = None
        self._vector: Measurement | None = None
        self._spreads: list[float] = []
        self.side_shots: dict[int, str] = {}  # the point of each, by its line

    def take(self, code: str, fields: Fields) -> None:
        if code not in ("G2", "G3"):
            self._require_whole_vector()
        match code:
            case "C" | "CH" | "P" | "PH" | "E" | "EH":
                self._take_control(code, fields)
            case "A" | "M" | "SS":
                at, start, end = fields.stations(3)
                fields.observations((Kind.ANGLE, start, end, at), *self._shot(at, end) * (code != "A"))
                if code == "SS":
                    self.side_shots[self._job.line] = end
            case "D":
                start, end = fields.stations(2)
                fields.observations(self._shot(start, end)[0])
            case "DV" | "V":
                start, end = fields.stations(2)
                fields.observations(*self._shot(start, end, spatial=True)[code == "V" :])
            case "B" | "BM":
                start, end = fields.stations(2)
                fields.observations(
                    (Kind.AZIMUTH, start, end, None), *self._shot(start, end) * (code == "BM")
                )
            case "DB" | "DN" | "DM" | "DE":
                self._take_direction(code, fields)
            case "TB" | "T" | "TE":
                self._take_traverse(code, fields)
            case "L":
                self._take_level(fields)
            case "G0" | "G1" | "G2" | "G3":
                self._take_vector(code, fields)
            case _:
                raise not_understood(f"the record {code[:20]!r}")

    def finish(self) -> None:
        self._require_whole_vector()
        if self._leg:
            raise InputError("the traverse has no end. Add a TE record with its last station.")

    def _require_whole_vector(self) -> None:
        if self._vector:
            raise fault_in(
                self._vector, "the vector lacks its G2 and G3 records, which give its weight. Add them."
            )

    def _shot(self, start: str, end: str, *, spatial: bool = False) -> list[Line]:
        """A distance and, in 3D, the vertical measurement that goes with it."""
        if not (spatial or self._settings.three_dimensional):
            return [(Kind.DISTANCE, start, end, None)]
        kinds = (Kind.DISTANCE, Kind.LEVEL) if self._settings.delta else (Kind.SLOPE, Kind.ZENITH)
        return [(kind, start, end, None) for kind in kinds]

    def _take_control(self, code: str, fields: Fields) -> None:
        name, words, settings = fields.station(), fields.words, self._settings
        count = 1 if code[0] == "E" else 3 if settings.three_dimensional else 2
        if count == 3 and (len(words) == 2 or (len(words) > 2 and words[2] in SYMBOLS)):
            count = 2
        if len(words) not in (count, 2 * count):
            raise InputError(
                f"{name} should have {count} values, and then none or {count} of ! * or a sigma. "
                "Correct it, or state .2D or .3D above it."
            )
        sigmas = [_control_sigma(word, fields) for word in words[count:] or [FREE] * count]
        found: dict[str, Any] = {}
        if code[0] == "P":
            west = -1 if settings.west_positive else 1
            found = {"latitude": fields.angle(words[0]), "longitude": west * fields.angle(words[1])}
            found |= {"sigma_north_m": sigmas[0], "sigma_east_m": sigmas[1]}
        elif code[0] == "C":
            if settings.east_first is None:
                settings.east_first = False
                self._job.notes.append(
                    f"{self._job.source.name} does not state the order of its coordinates. It is taken as "
                    "northing, easting; for the other, give --order EN."
                )
            north, east = (1, 0) if settings.east_first else (0, 1)
            found = {"northing": fields.length(words[north]), "easting": fields.length(words[east])}
            found |= {"sigma_north_m": sigmas[north], "sigma_east_m": sigmas[east]}
        if count != 2:
            height = "ellipsoid_height_m" if code.endswith("H") or settings.ellipsoidal else "height_m"
            found |= {height: fields.length(words[count - 1]), "sigma_up_m": sigmas[-1]}
        known = self._job.control.get(name, Control(id=name))
        if any(
            getattr(known, key) not in (None, value) for key, value in found.items() if "sigma" not in key
        ):
            raise InputError(f"{name} is given other coordinates above. Keep one record.")
        self._job.control[name] = replace(known, **{key: v for key, v in found.items() if v is not None})

    def _take_direction(self, code: str, fields: Fields) -> None:
        if code in ("DB", "DE"):
            self._set = (fields.station(), f"line {self._job.line}") if code == "DB" else None
            return fields.observations()
        if self._set is None:
            raise InputError("a direction belongs to a set. Begin one above it with DB and the station.")
        (at, name), end = self._set, fields.station()
        return fields.observations(
            (Kind.DIRECTION, at, end, None), *self._shot(at, end) * (code == "DM"), set=name
        )

    def _take_traverse(self, code: str, fields: Fields) -> None:
        """A T record's measurements lead to the station of the next one, so it waits for that."""
        if code == "TB":
            self.finish()
            self._route, self._leg = [_FIXED_BEARING if self._settings.bearings else fields.station()], None
            self._opening = fields.fixed_bearing(self._route[0])
            return fields.observations()
        if not self._route:
            raise InputError("a traverse begins with TB and its backsight. Add that above.")
        self._route.append(fields.station())
        if self._leg:
            (back, at, end), line = self._route[-3:], self._job.line
            self._job.line, waiting = self._leg
            if self._settings.bearings:
                waiting.observations((Kind.AZIMUTH, at, end, None), *self._shot(at, end))
            elif len(self._route) == 3 and self._opening is not None:
                self._take_azimuth(waiting, at, end, self._opening, 1, *self._shot(at, end))
            else:
                waiting.observations((Kind.ANGLE, back, end, at), *self._shot(at, end))
            self._job.line = line
        self._leg = (self._job.line, fields) if code == "T" else None
        if code == "TE":
            if fields.words and self._settings.bearings:
                raise InputError(
                    "with .MAPMODE ON, a traverse ends with only its last station. Take out the rest."
                )
            if len(fields.words) == 1:
                raise InputError("the closing angle needs the station that it is turned to. Add it.")
            if fields.words:
                (back, at), end = self._route[-2:], fields.words.pop(1)
                if (closing := fields.fixed_bearing(end)) is None:
                    fields.observations((Kind.ANGLE, back, end, at))
                else:
                    self._take_azimuth(fields, at, back, closing, -1)
            self._route = []
        return None

    def _take_azimuth(self, fields: Fields, at: str, end: str, fixed: float, sense: int, *shot: Line) -> None:
        """An angle that is turned from (1) or to (-1) a fixed bearing measures the azimuth of its other side."""
        rows = self._job.observations
        first = len(rows)
        fields.observations((Kind.ANGLE, _FIXED_BEARING, end, at), *shot)
        if rows[first:] and (angle := rows[first]).kind is Kind.ANGLE:
            value = None if angle.value is None else (fixed + sense * angle.value) % 360
            rows[first] = replace(angle, kind=Kind.AZIMUTH, at=None, start=at, value=value)

    def _take_level(self, fields: Fields) -> None:
        (start, end), words = fields.stations(2), fields.words
        if len(words) > 3:
            raise not_understood(f"{words[3]!r}, after the difference, length and sigma,")
        symbol = words.pop() if words and words[-1] in SYMBOLS else None
        value, length, sigma = ([*map(fields.length, words), None, None, None])[:3]
        sigma = HELD if symbol == FIXED else self._settings.level_sigma(length) if sigma is None else sigma
        row = self._job.measurement(Kind.LEVEL, start, end, value=value, length=length or None, sigma=sigma)
        self._job.keep(row, "marked free (*) in the file" if symbol == FREE else None)

    def _take_vector(self, code: str, fields: Fields) -> None:
        """Vectors are in meters, whatever the unit of the job."""
        if code == "G0":
            return
        ends = fields.stations(2) if code == "G1" else []
        values = [number(word, "vector") for word in fields.words]
        if len(values) != 3 or (code != "G1" and (not self._vector or bool(self._spreads) != (code == "G3"))):
            raise InputError("a vector is a G1, a G2 and a G3 record, each with three numbers. Correct it.")
        if self._settings.covariances is None:
            raise InputError(
                "state how vectors are weighted, with .GPS WEIGHT COVARIANCE or STDERRCORR above."
            )
        if self._vector is None:
            frame, factors = self._job.options.vector_frame, self._settings.factors
            self._vector = self._job.measurement(
                Kind.VECTOR, *ends, vector=tuple(values), factors=factors, frame=frame
            )
        elif code == "G2":
            self._spreads = values
        else:
            (xx, yy, zz), (xy, xz, yz) = self._spreads, values
            given = (
                (xx, xy, xz, yy, yz, zz)
                if self._settings.covariances
                else covariance_of(self._spreads, values)
            )
            self._job.keep(replace(self._vector, covariance=given))
            self._vector, self._spreads = None, []


def _control_sigma(word: str, fields: Fields) -> float | None:
    return HELD if word == FIXED else None if word == FREE else fields.length(word)
