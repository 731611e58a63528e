"""The field book of a Trimble JobXML file. It is in meters and degrees, whatever the collector showed."""

from xml.etree.ElementTree import Element

from registry.errors import InputError
from registry.formats.observations.gnss import NOT_FIXED, between_marks, covariance_at
from registry.formats.observations.job import Job, not_understood, number
from registry.formats.observations.pointings import Pointing, Setups
from registry.formats.observations.xml_lines import element_lines
from registry.formats.safe_xml import text_at
from registry.geodesy.cartesian import from_ecef, to_ecef
from registry.survey.network.control import Control
from registry.survey.network.observations import Kind

_DIRECT = {"DirectReading", "AverageMeasurements", "AngleOnly", "HorizontalAngleOnly", "AngleAndDistance"}
_INDIRECT = {
    "AngleOffset",
    "HorizontalAngleOffset",
    "VerticalAngleOffset",
    "DistanceOffset",
    "DualPrismOffset",
}
_INDIRECT |= {"CircularObject", "RemoteObject"}
_COORDINATES = ("Grid", "WGS84", "Local", "ECEF")
_COVARIANCES = ("xx", "xy", "xz", "yy", "yz", "zz")


def read_jobxml(job: Job, root: Element) -> None:
    reader, lines = _Reader(job, root), element_lines(job.source, root)
    for record in root.iterfind("FieldBook/*"):
        job.line = lines[record]
        if record.tag == "PointRecord":
            reader.take(record)
        elif record.tag == "JobPropertiesRecord":
            job.crew = text_at(record, "Operator") or job.crew
    reader.setups.finish()


class _Reader:
    """Other records are looked up by the ID that a point's record gives for them."""

    def __init__(self, job: Job, root: Element) -> None:
        self._job, self.setups = job, Setups(job)
        self._records = {record.get("ID", ""): record for record in root.iterfind("FieldBook/*")}
        self._circle: tuple[str, str] | None = None

    def take(self, record: Element) -> None:
        name, method = text_at(record, "Name"), text_at(record, "Method")
        measured = record.find("Circle") is not None or record.find("ECEFDeltas") is not None
        if text_at(record, "Deleted") == "true":
            if measured:
                self._job.warn("deleted in the field, and left out.")
        elif method == "MeanTurnedAngle":
            pass  # the mean of pointings that are read one by one
        elif measured:
            self._job.date = self._job.date or record.get("TimeStamp", "")[:10] or None
            if record.find("Circle") is None:
                self._take_vector(name, record)
            elif method in _DIRECT:
                self._take_pointing(name, record)
            elif method in _INDIRECT:
                self._job.warn("an offset shot is not a measurement to its point, and is left out.")
            else:
                raise not_understood(f"the method {method[:40]}")
        elif any(record.find(tag) is not None for tag in _COORDINATES):
            self._take_coordinates(name, method, record)
        else:
            self._job.warn(f"a point that was computed ({method[:40]}), not measured, is left out.")

    def _take_coordinates(self, name: str, method: str, record: Element) -> None:
        if text_at(record, "Grid/North"):
            northing, easting = _number(record, "Grid/North"), _number(record, "Grid/East")
            height = _optional(record, "Grid/Elevation")
            self._job.points[name] = Control(id=name, northing=northing, easting=easting, height_m=height)
        elif text_at(record, "WGS84/Latitude"):
            latitude, longitude, height = (
                _number(record, f"WGS84/{tag}") for tag in ("Latitude", "Longitude", "Height")
            )
            self._job.control[name] = Control(
                id=name, latitude=latitude, longitude=longitude, ellipsoid_height_m=height
            )
        if method.startswith("Gps"):
            self._job.warn("a GNSS position with no vector is not an observation, and is left out.")

    def _take_pointing(self, name: str, record: Element) -> None:
        """The distance is recorded raw, without the prism's constant and the weather's correction."""
        station, target = self._record(record, "StationID"), self._record(record, "TargetID")
        circle = text_at(record, "StationID"), text_at(record, "BackBearingID")
        if circle != self._circle:
            self.setups.occupy(text_at(station, "StationName"))
            self._circle = circle
        if slope := _optional(record, "Circle/EDMDistance"):
            weather = self._record(station, "AtmosphereID") if text_at(station, "AtmosphereID") else station
            slope += (_optional(target, "PrismConstant") or 0) + slope * (
                _optional(weather, "PPM") or 0
            ) / 1e6
        pointing = Pointing(
            line=self._job.line,
            target=name,
            circle=_optional(record, "Circle/HorizontalCircle"),
            zenith=_optional(record, "Circle/VerticalCircle"),
            slope=slope,
            instrument_height=self._height(station, "TheodoliteHeight"),
            target_height=self._height(target, "TargetHeight"),
            reverse=text_at(record, "Circle/Face") == "Face2",
        )
        self.setups.point(pointing)

    def _height(self, record: Element, tag: str) -> float:
        if (height := _optional(record, tag)) is None:
            self._job.warn("a setup height is not given, and is taken as 0.")
        return height or 0.0

    def _take_vector(self, name: str, record: Element) -> None:
        """The vector is recorded between the antennas' phase centers."""
        reference = self._record(record, "ReferenceRecordID")
        base = self._job.control.get(text_at(reference, "PointName"))
        if base is None or base.latitude is None or base.longitude is None:
            raise InputError(
                "the base has no latitude and longitude above. Export the job's vectors as GVX instead."
            )
        vector = [_number(record, f"ECEFDeltas/Delta{axis}") for axis in "XYZ"]
        start = to_ecef(base.latitude, base.longitude, base.ellipsoid_height_m or 0.0)
        rover = from_ecef(start[0] + vector[0], start[1] + vector[1], start[2] + vector[2])[:2]
        base_height, rod = (
            _number(self._record(end, "AntennaID"), "ReducedHeight") for end in (reference, record)
        )
        covariance = None
        if text_at(record, "QualityControl2/VCVxx"):
            covariance = tuple(_number(record, f"QualityControl2/VCV{pair}") for pair in _COVARIANCES)
        elif text_at(record, "Precision/Horizontal"):
            covariance = covariance_at(
                rover, _number(record, "Precision/Horizontal"), _number(record, "Precision/Vertical")
            )
        if text_at(record, "SurveyMethod").endswith(("Float", "Code", "Autonomous", "WAAS")):
            self._job.warn(NOT_FIXED)
        if any("Tilt" in part.tag or "IMU" in part.tag for part in record):
            self._job.warn("the pole's tilt is recorded but not applied: it is taken as plumb.")
        between = between_marks(vector, (base.latitude, base.longitude), base_height, rover, rod)
        self._job.add(
            Kind.VECTOR,
            base.id,
            name,
            vector=between,
            covariance=covariance,
            frame=self._job.options.vector_frame,
        )

    def _record(self, record: Element, tag: str) -> Element:
        if not (key := text_at(record, tag)) or key not in self._records:
            raise InputError(f"the record that its {tag} names is missing. Export the whole job again.")
        return self._records[key]


def _number(record: Element, path: str) -> float:
    return number(text_at(record, path), path.rpartition("/")[2])


def _optional(record: Element, path: str) -> float | None:
    return _number(record, path) if text_at(record, path) else None
