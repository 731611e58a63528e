"""KML and KMZ placemarks. Links, overlays and schemas in other files are never followed."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from registry.formats import safe_xml
from registry.formats.source import Source
from registry.formats.tables import Table, heading_key
from registry.formats.tables.features import DEGREES, Feature, add_remarks, feature_table
from registry.formats.tables.numbers import Numeric, is_number
from registry.formats.tables.remarks import NO_CONTEXT, Context, Reach, Remark

# ArcGIS writes a feature's attributes into its description, as a table of two columns.
_TABLE_ROW = re.compile(
    r"<tr[^<>]*>\s*<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>((?:[^<]|<(?!/?t[dr]))*)</td>", re.I
)
_TAG = re.compile(r"</?[a-z][^<>]*>", re.I)


def read_zipped(source: Source) -> tuple[str, Table] | None:
    documents = source.members(".kml")
    return ("KMZ", _table(source.name, documents)) if documents else None


def read(source: Source) -> tuple[str, Table]:
    return "KML", _table(source.name, [source])


def _table(name: str, documents: list[Source]) -> Table:
    roots = [safe_xml.parse(document) for document in documents]
    placemarks = [placemark for root in roots for placemark in root.iter("Placemark")]
    points = [placemark for placemark in placemarks if not _is_a_shape(placemark)]
    table = feature_table(name, map(_feature, points), DEGREES, "placemark")
    contexts = {placemark: context for root in roots for placemark, context in _in_folders(root, NO_CONTEXT)}
    table.rows = [
        row._replace(context=contexts[point]) for row, point in zip(table.rows, points, strict=True)
    ]
    for document in (document for root in roots for document in root.findall("Document")):
        title = Remark.of_name(safe_xml.text_at(document, "name"), "the document's name")
        about = Remark.of(_plain(safe_xml.text_at(document, "description")), "the document's description")
        add_remarks(table, title._replace(reach=Reach.FILE), about._replace(reach=Reach.FILE))
    if shapes := len(placemarks) - len(points):
        table.warnings.append(f"{name}: lines and polygons were passed over ({shapes:,}).")
    if any(root.find(".//NetworkLink") is not None for root in roots):
        table.warnings.append(f"{name} has network links, which are never followed. Import those files too.")
    return table


def _in_folders(parent: Element, context: Context) -> Iterator[tuple[Element, Context]]:
    """A folder's name speaks of its placemarks, as a section row does."""
    if parent.tag == "Folder":
        context = context.adding([Remark.of_name(safe_xml.text_at(parent, "name"), "its folder's name")])
    if parent.tag == "Placemark":
        yield parent, context
    for child in parent:
        yield from _in_folders(child, context)


def _is_a_shape(placemark: Element) -> bool:
    return placemark.find(".//Point") is None and placemark.find(".//coordinates") is not None


def _feature(placemark: Element) -> Feature:
    attributes = {data.get("name", ""): safe_xml.text_at(data, "value") for data in placemark.iter("Data")}
    attributes |= {data.get("name", ""): (data.text or "").strip() for data in placemark.iter("SimpleData")}
    description = safe_xml.text_at(placemark, "description")
    if cells := _TABLE_ROW.findall(description):
        description = ""
        attributes = attributes or {_plain(label): _plain(value) for label, value in cells}
    stated = set(map(heading_key, attributes))
    for label, text in (("name", safe_xml.text_at(placemark, "name")), ("description", _plain(description))):
        if (
            label not in stated and not {"id", "network"} <= stated
        ):  # the registry's own only repeats its data
            attributes[label] = text
    points = [safe_xml.text_at(point, "coordinates") for point in placemark.iter("Point")]
    if len(points) > 1:
        return Feature(attributes, fault="The placemark has several points. Give each mark one.")
    parts = [part.strip() for part in points[0].split(",")] if any(points) else []
    if parts[2:] and (placemark.findtext(".//Point/altitudeMode") or "").strip().startswith("relative"):
        attributes["meters above the ground"] = parts.pop()
    return Feature(attributes, [Numeric(part) if is_number(part) else part for part in parts])


def _plain(markup: str) -> str:
    text = html.unescape(_TAG.sub("", re.sub(r"<br\s*/?>", "\n", markup, flags=re.I))).strip()
    return "" if text == "<Null>" else text
