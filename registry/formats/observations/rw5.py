"""The raw file of Carlson's and TDS's data collectors. A record is a code, then fields that begin with their own."""

import re
from contextlib import suppress
from dataclasses import replace
from statistics import median

from registry.errors import InputError
from registry.formats.observations.field_book import from_bearing
from registry.formats.observations.job import DEGREES_PER_GON, Job, not_understood, number, packed_angle
from registry.formats.observations.pointings import Pointing, Setups
from registry.formats.observations.rw5_gnss import GNSS_RECORDS, Rover
from registry.formats.tables.angles import PACKED_BEYOND_CHANCE, packed_count
from registry.geodesy.units import Unit
from registry.records.dates import parse_date
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind

SIGN = re.compile(r"^(?:JB,NM|MO,AD|OC,OP|BP,PN|SS,OP)", re.M)

_UNITS = {"0": Unit.INTERNATIONAL_FOOT, "1": Unit.METRE, "2": Unit.US_FOOT}
_SHOTS = {"SS", "TR", "OB", "BD", "BR", "FD", "FR", "RB", "RF"}
_SHOT_FIELDS = {"OP", "FP", "BP", "AR", "AL", "DR", "DL", "AZ", "BR", "ZE", "VA", "CE", "SD", "HD", "HR"}
_POINTS = {"SP", "AP"}
# Stakeout reports, attributes and dates, which hold no measurement.
_INFORMATIVE = {"AT", "CF", "DE", "DT", "FC", "SD", "SL", "SR", "TM"}
# Equipment, and the coordinate system that the collector showed its points in.
_INFORMATIVE |= {"CG", "CS", "DG", "EQ", "ES", "PE", "PJ", "ST"}
_BEARING = re.compile(r"([NS])([\d.]+)([EW])", re.I)
_MEASURED = re.compile(r",(AR|ZE) *(\d+\.\d+)")
_SCALE = re.compile(r"--TS Scale:\s*([\d.]+)")
_UNSCALED = "the collector's scale factor is not applied: distances are taken as measured."


def read_rw5(job: Job) -> None:
    reader = _Reader(job)
    for text in job.lines():
        text = text.strip()
        if text.startswith("--"):
            reader.take_note(text)
        else:
            code, *fields = (part.strip() for part in re.split(",--", text, maxsplit=1)[0].split(","))
            reader.take(
                code.upper(), {field[:2].strip().upper(): field[2:].strip() for field in fields if field}
            )
    reader.finish()


def _in_degrees(text: str) -> bool:
    """Nikon's export says AU1 of degrees. Sights near 90 are not level in gons, whose digits also pass 59."""
    angles = _MEASURED.findall(text)
    zeniths = [min(float(value), 360 - float(value)) for code, value in angles if code == "ZE"]
    count = packed_count(value for _, value in angles) or 0
    return bool(zeniths) and 0 < median(zeniths) < 95 and count >= PACKED_BEYOND_CHANCE / 2


class _Reader:
    def __init__(self, job: Job) -> None:
        self._job, self._setups, self._rover = job, Setups(job), Rover(job)
        self._gons = self._from_south = False
        self._instrument_height = self._target_height = 0.0
        self._backsight: Pointing | None = None
        self._back_circle = 0.0
        self._back_azimuth: float | None = None
        self._shots: list[Pointing] = []
        self._struck_mode: tuple[int, dict[str, str]] | None = None

    def take_note(self, text: str) -> None:
        if text.startswith("--MO,"):
            self._struck_mode = self._job.line, {part[:2]: part[2:] for part in text.split(",")[1:]}
        elif text.startswith("--JB,"):
            self._take_date(text.partition(",DT")[2].partition(",")[0])
        elif (scale := _SCALE.match(text)) and number(scale[1], "scale") != 1:
            self._job.warn(_UNSCALED)
        else:
            self._rover.take_note(text)

    def take(self, code: str, fields: dict[str, str]) -> None:
        if self._job.unit is None and code not in ("MO", "JB"):
            self._settle_unit()
        if code in _SHOTS:
            self._take_shot(code, fields)
        elif code in GNSS_RECORDS:
            self._rover.take(code, fields, self._target_height)
        elif code == "JB":
            self._take_date(fields.get("DT", ""))
        elif code == "MO":
            self._take_mode(fields)
        elif code == "LS":
            self._instrument_height = self._length(fields, "HI", self._instrument_height)
            self._target_height = self._length(fields, "HR", self._target_height)
        elif code in ("OC", "BK"):
            self._take_setup(code, fields)
        elif code in _POINTS:
            self._take_point(fields.get("PN", ""), fields)
        elif code not in _INFORMATIVE:
            raise not_understood(f"the record {code[:20]!r}")

    def finish(self) -> None:
        self._end_circle()
        self._setups.finish()
        self._rover.finish()

    def _settle_unit(self) -> None:
        """With no other mode record, one that is commented out is still the file's only word on its unit."""
        if self._struck_mode is None:
            return
        (line, fields), self._struck_mode = self._struck_mode, None
        self._take_mode(fields)
        self._job.warn(f"the units record is commented out. Its unit, {self._job.unit}, is used.", line)

    def _take_date(self, text: str) -> None:
        with suppress(InputError):  # a date changes no result
            self._job.date = self._job.date or parse_date(text, "mdy")

    def _take_mode(self, fields: dict[str, str]) -> None:
        if fields.get("UN") not in _UNITS or fields.get("AU", "0") not in ("0", "1"):
            raise not_understood("this unit of length or angle")
        self._job.unit = _UNITS[fields["UN"]]
        self._gons, self._from_south = fields.get("AU") == "1", fields.get("AD") == "1"
        if self._gons and _in_degrees(self._job.source.text or ""):
            self._gons = False
            self._job.warn("the mode says gons (AU1), but the shots are plainly in DD.MMSS, and are read so.")
        if number(fields.get("EO") or "0", "EDM offset"):
            raise not_understood("an EDM offset (EO)")
        if number(fields.get("SF") or "1", "scale factor") != 1:
            self._job.warn(_UNSCALED)

    def _take_setup(self, code: str, fields: dict[str, str]) -> None:
        self._end_circle()
        if not (station := fields.get("OP")):
            raise InputError("the record names no occupied point (OP). Add it.")
        self._setups.occupy(station)
        self._back_azimuth = None
        if code == "OC":
            self._take_point(station, fields)
            return
        self._back_circle = self._angle(fields, "BC") or 0.0
        if fields.get("BP") not in (None, "", "0"):
            self._backsight = Pointing(line=self._job.line, target=fields["BP"], circle=self._back_circle)
            self._back_azimuth = self._angle(fields, "BS")
        else:
            self._job.warn(
                "the backsight is only an azimuth, which is not used. Hold two marks, or add the azimuth."
            )

    def _end_circle(self) -> None:
        """A backsight that was set and never shot is still a direction: the reading that the circle was set to."""
        (shots, backsight), self._shots, self._backsight = (self._shots, self._backsight), [], None
        line = self._job.line
        if (
            backsight
            and any(shot.circle is not None for shot in shots)
            and all(s.target != backsight.target for s in shots)
        ):
            shots.insert(0, backsight)
        for shot in shots:
            self._job.line = shot.line
            self._setups.point(shot)
        self._job.line = line

    def _take_point(self, name: str, fields: dict[str, str]) -> None:
        if name and fields.get("N") and fields.get("E"):
            northing, easting = self._coordinate(fields, "N"), self._coordinate(fields, "E")
            height = self._coordinate(fields, "EL") if fields.get("EL") else None
            self._job.points[name] = Control(id=name, northing=northing, easting=easting, height_m=height)

    def _coordinate(self, fields: dict[str, str], code: str) -> float:
        """UN0 is just "feet" to some collectors, and the other foot moves a State Plane point by several feet."""
        if (self._job.unit, self._job.assumed.unit) != (Unit.INTERNATIONAL_FOOT, Unit.US_FOOT):
            return self._length(fields, code)
        if not self._job.points and code == "N":
            self._job.warn(
                "the mode says feet (UN0). Distances are taken in international feet, and coordinates as written, "
                "in US survey feet."
            )
        return Unit.US_FOOT.to_metres(number(fields[code], f"coordinate {code}"))

    def _take_shot(self, code: str, fields: dict[str, str]) -> None:
        if unknown := fields.keys() - _SHOT_FIELDS:
            raise not_understood(f"the field {min(unknown)}")
        station, target = fields.get("OP") or self._setups.station, fields.get("FP") or fields.get("BP", "")
        if station != self._setups.station:  # after TR, the collector moves up by itself
            self._move_up(station)
        circle, azimuth = self._circle(fields), self._azimuth(fields)
        if azimuth is not None and self._back_azimuth is not None:  # only as good as the backsight's
            circle = (self._back_circle + azimuth - self._back_azimuth) % 360
        elif azimuth is not None:
            self._job.add(Kind.AZIMUTH, station or "", target, value=(azimuth + 180 * self._from_south) % 360)
        vertical = self._angle(fields, "VA")
        shot = Pointing(
            line=self._job.line,
            target=target,
            circle=circle,
            zenith=self._angle(fields, "ZE") if vertical is None else (90 - vertical) % 360,
            slope=self._length(fields, "SD") or None,
            distance=self._length(fields, "HD") or None,
            rise=self._length(fields, "CE") if fields.get("CE") else None,
            instrument_height=self._instrument_height,
            target_height=self._length(fields, "HR", self._target_height),
            reverse=code in ("BR", "FR"),
        )
        if shot.zenith in (0, 90) and not (shot.slope or shot.distance):
            self._job.warn("a zenith angle of exactly 0° or 90° with no distance is taken as not measured.")
            shot = replace(shot, zenith=None)
        self._shots.append(shot)

    def _move_up(self, station: str | None) -> None:
        behind, reached = self._setups.station, any(shot.target == station for shot in self._shots)
        if not (behind and reached):
            raise InputError(f"the shot is from {station}, which no OC or BK record occupies. Add the setup.")
        self._take_setup("BK", {"OP": station or "", "BP": behind})
        self._job.warn("no record sets up this station, so its backsight is taken to be the last one, at 0°.")

    def _circle(self, fields: dict[str, str]) -> float | None:
        turns = {"AR": (0, 1), "AL": (0, -1), "DR": (180, 1), "DL": (180, -1)}
        for code, (start, sense) in turns.items():
            if (angle := self._angle(fields, code)) is not None:
                return (angle if code == "AR" else self._back_circle + start + sense * angle) % 360
        return None

    def _azimuth(self, fields: dict[str, str]) -> float | None:
        """From north or south, as the collector reckons."""
        if not (text := fields.get("BR")):
            return self._angle(fields, "AZ")
        if not (bearing := _BEARING.fullmatch(text)):
            raise not_understood(f"the bearing {text[:40]!r}")
        angle = self._angle({"BR": bearing[2]}, "BR") or 0.0
        return from_bearing(bearing[1].upper(), angle, bearing[3].upper(), text) + 180 * self._from_south

    def _angle(self, fields: dict[str, str], code: str) -> float | None:
        if not (text := fields.get(code)):
            return None
        return (
            number(text, f"angle {code}") * DEGREES_PER_GON
            if self._gons
            else packed_angle(text, f"angle {code}")
        )

    def _length(self, fields: dict[str, str], code: str, otherwise: float = 0.0) -> float:
        text = fields.get(code)
        return self._job.length_unit().to_metres(number(text, f"length {code}")) if text else otherwise
