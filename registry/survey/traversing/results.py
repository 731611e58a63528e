"""What a traverse is asked to do, and what comes of it. Lengths are in the frame's unit."""

from dataclasses import dataclass

from registry.survey.methods import RIGOROUS, Method
from registry.survey.results import Result, positive
from registry.survey.stations import Frame

CONTROL, STATION, SIDE_SHOT = "control", "station", "side shot"
LEG, CHECK, SIGHT = "leg", "check", "sight"


@dataclass(frozen=True, kw_only=True)
class TraverseOptions:
    """`ratio` is the X of the tolerance 1:X; by default the office's, else 20,000.

    Angles may miss by `angle_seconds` times the root of their number. If that is not given, the angle that
    subtends 1:X is used, and a greater misclosure is only a caution. `free` names points that are new, although
    control goes by the same name. `open` allows a traverse that ends on no control. `packed_angles` reads
    106.5613 in a book as 106°56'13".
    """

    method: Method = RIGOROUS
    ratio: int | None = None
    angle_seconds: float | None = None
    free: tuple[str, ...] = ()
    open: bool = False
    packed_angles: bool = False

    def __post_init__(self) -> None:
        for tolerance in (self.ratio, self.angle_seconds):
            if tolerance is not None:
                positive(tolerance, "a tolerance")


@dataclass(frozen=True, kw_only=True)
class TraversePoint:
    """`kind` is "control", "station" or "side shot". The corrections are those of the compass rule."""

    id: str
    kind: str
    northing: float
    easting: float
    latitude: float
    longitude: float
    elevation: float | None
    geoid_height: float | None
    northing_correction: float = 0.0
    easting_correction: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Course:
    """A row of the book, reduced. `kind` is "leg", "side shot", "check" or "sight"; a sight has no lengths.

    `azimuth` is on the grid, and includes `arc_to_chord_seconds` and `correction_seconds`.
    """

    line: int
    kind: str
    start: str
    end: str
    backsight: str | None
    angle: float | None
    arc_to_chord_seconds: float | None
    correction_seconds: float | None
    azimuth: float
    ground_distance: float | None = None
    mean_height: float | None = None
    scale_factor: float | None = None
    elevation_factor: float | None = None
    combined_factor: float | None = None
    grid_distance: float | None = None
    delta_northing: float | None = None
    delta_easting: float | None = None


@dataclass(frozen=True, kw_only=True)
class Misclosure:
    """The computed position of `end` less its known one, over `length` of grid distance. `ratio` is the X of 1:X."""

    start: str
    end: str
    northing: float
    easting: float
    linear: float
    length: float
    ratio: int | None


@dataclass(frozen=True, kw_only=True)
class AngularMisclosure:
    """The carried azimuth from `start` to `end` less the known one, after so many `angles`."""

    line: int
    start: str
    end: str
    known_azimuth: float
    seconds: float
    angles: int
    allowed_seconds: float


@dataclass(frozen=True, kw_only=True)
class Traverse(Result):
    """An adjusted traverse. `kind` is "connecting", "loop" or "open".

    Control on the way divides it into `sections`, and `misclosure` is the worst of them. `checks` are shots
    to points that were already fixed. It is `accepted` if it is closed and `within_tolerance`.
    `hints` name the likely blunder.
    `definition` is an EPSG code or WKT. `changeset` is set once its points have been saved as marks.
    """

    name: str
    frame: Frame
    definition: str
    vertical_datum: str | None
    kind: str
    method: str
    stations: tuple[TraversePoint, ...]
    courses: tuple[Course, ...]
    misclosure: Misclosure | None
    sections: tuple[Misclosure, ...]
    angular_misclosures: tuple[AngularMisclosure, ...]
    checks: tuple[Misclosure, ...]
    tolerance: int
    within_tolerance: bool
    accepted: bool
    hints: tuple[str, ...] = ()
    changeset: int | None = None
