"""How worksheets write their figures. A missing value is an empty cell."""

from registry.geodesy.angles import format_azimuth, format_bearing
from registry.survey.stations import Frame


def length(value: float | None, unit: str = "", places: int = 3) -> str:
    return "" if value is None else f"{value:z,.{max(places, 0)}f} {unit}".strip()


def signed(value: float | None, unit: str = "", places: int = 3) -> str:
    return "" if value is None else f"{value:+z,.{places}f} {unit}".strip()


def factor(value: float | None, places: int = 9) -> str:
    return "" if value is None else f"{value:.{places}f}"


def seconds(value: float | None, places: int = 2) -> str:
    return "" if value is None else f'{value:+z.{places}f}"'


def azimuth(value: float | None, places: int = 1) -> str:
    return "" if value is None else format_azimuth(value, places)


def direction(value: float, places: int = 1) -> str:
    """An azimuth, and beside it the same as a bearing."""
    return f"{format_azimuth(value, places)} = {format_bearing(value, places)}"


def ratio(value: int | None) -> str:
    """Rounded down to three figures, so that it never claims more than was reached."""
    if value is None:
        return "no difference"
    step = 10 ** max(len(str(value)) - 3, 0)
    return f"1:{value // step * step:,}"


def frame_words(frame: Frame) -> str:
    return f"{frame.crs}, {frame.unit}, {frame.datum}" + (f" epoch {frame.epoch:.2f}" if frame.epoch else "")
