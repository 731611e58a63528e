"""The coordinate system and unit that a computation is asked for in."""

from registry.errors import InputError
from registry.geodesy.crs import find_projection
from registry.geodesy.projections import Projection
from registry.geodesy.units import Unit, parse_unit
from registry.records.office import Office, office_crs
from registry.records.query import View


def asked_projection(view: View, office: Office, datum: str | None = None) -> Projection | None:
    """The CRS of the view, else of the office, in the unit that goes with it. It never names a file."""
    name = view.crs or office.crs
    if name is None:
        return None
    projection = find_projection(office_crs(name, office), datum=view.datum or datum)
    unit = asked_unit(view, office, projection) if view.unit or view.crs is None else None
    return projection.in_unit(unit or projection.unit)


def asked_unit(view: View, office: Office, projection: Projection | None = None) -> Unit | None:
    foot = (projection and projection.foot) or office.foot
    return parse_unit(view.unit, foot) if view.unit else office.unit


def no_crs() -> InputError:
    return InputError(
        "The coordinate system, and with it the unit, is not known. Give --crs, such as EPSG:3735."
    )
