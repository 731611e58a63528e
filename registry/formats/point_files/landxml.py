"""LandXML's CgPoints. Each holds northing, easting and perhaps elevation, in that order."""

from xml.etree.ElementTree import Element

from registry.errors import InputError
from registry.formats import safe_xml
from registry.formats.source import Source
from registry.formats.tables import Table, heading_key
from registry.formats.tables.features import Feature, feature_table, is_own_export
from registry.formats.tables.numbers import Numeric, is_number
from registry.formats.tables.remarks import NO_CONTEXT, Context, Remark

# Programs write "foot" for either foot, so the CRS or the user must say which.
_UNITS = {"meter": "m", "ussurveyfoot": "usft", "foot": "ft", "feet": "ft"}
_ATTRIBUTES = {"name": "id", "desc": "description", "ellipsoidHeight": "ellipsoid_height"}
_OTHERWISE_MEANT = ("state", "latitude", "longitude", "zone", "azimuth")


def read(source: Source) -> tuple[str, Table]:
    root = safe_xml.parse(source)
    shared = _units(source.name, root) | _system(root.find("CoordinateSystem"))
    points = [
        point for point in root.iter("CgPoint") if not point.get("pntRef") or (point.text or "").strip()
    ]
    linked = {feature.get("name"): feature for feature in root.iter("Feature") if feature.get("name")}
    features = (_feature(point, linked.get(point.get("featureRef"), point), shared) for point in points)
    table = feature_table(source.name, features, None, "point")
    if not is_own_export(table.header):
        contexts = _contexts(root)
        table.rows = [
            row._replace(context=contexts.get(point, contexts[root]))
            for row, point in zip(table.rows, points, strict=True)
        ]
    return "LandXML", table


def _contexts(root: Element) -> dict[Element, Context]:
    """For the root, what the coordinate system is called; for each point, also what its group is."""

    def said(element: Element, where: str) -> list[Remark]:
        return [Remark.of_name(text, where) for name in ("name", "desc") if (text := element.get(name))]

    systems = root.findall("CoordinateSystem")[:1]
    contexts = {
        root: NO_CONTEXT.adding(r for system in systems for r in said(system, "the coordinate system"))
    }
    for group in root.iter("CgPoints"):
        contexts |= dict.fromkeys(
            group.findall("CgPoint"), contexts[root].adding(said(group, "its group's name"))
        )
    return contexts


def _units(name: str, root: Element) -> dict[str, str]:
    units = root.find("Units/*")
    if units is None or not (linear := units.get("linearUnit")):
        return {}
    if linear.lower() not in _UNITS:
        raise InputError(f"{name} is in {linear}. Export it in meters or feet.")
    unit, stated = _UNITS[linear.lower()], units.get("elevationUnit", linear)
    vertical = _UNITS.get(stated.lower(), stated)
    return {"unit": unit, "height_unit": unit if vertical == "ft" and unit != "m" else vertical}


def _system(system: Element | None) -> dict[str, str]:
    if system is None:
        return {}
    code = system.get("epsgCode", "").upper().removeprefix("EPSG:")
    stated = {
        "zone": f"EPSG:{code}" if code.strip("0") else system.get("ogcWktCode"),
        "datum": system.get("horizontalDatum"),
        "vertical_datum": system.get("verticalDatum"),
    }
    return {name: text for name, text in stated.items() if text}


def _feature(point: Element, linked: Element, shared: dict[str, str]) -> Feature:
    """`linked` holds the point's properties."""
    properties = {item.get("label", ""): item.get("value", "").strip() for item in linked.iter("Property")}
    if is_own_export(properties):
        return Feature(properties)
    own = {
        _ATTRIBUTES.get(name, f"landxml_{name}" if name in _OTHERWISE_MEANT else name): text.strip()
        for name, text in point.attrib.items()
    }
    if "id" not in own and "oID" in own:
        own["id"] = own.pop("oID")
    parts = [
        Numeric(part) if is_number(part) and "," not in part else part for part in (point.text or "").split()
    ]
    cells = own | dict(zip(("northing", "easting", "height"), parts, strict=False)) | shared
    taken = set(map(heading_key, cells))
    cells |= {label: value for label, value in properties.items() if heading_key(label) not in taken}
    fault = "A point holds northing, easting and elevation, and no more. Correct it." if parts[3:] else None
    return Feature(cells, fault=fault)
