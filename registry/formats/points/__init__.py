"""Every format that an office keeps marks in, as one `Table`. A layer's geometry becomes columns of it."""

from registry.formats import safe_xml
from registry.formats.batch import ImportOptions
from registry.formats.points import databases, geojson, kml, landxml, spreadsheets
from registry.formats.source import Source
from registry.formats.tables import Table


def read_points(source: Source, options: ImportOptions) -> tuple[str, Table] | None:
    """The format's name and the file's table, or None for a file of no such format."""
    if root := safe_xml.root_name(source):
        reader = {"kml": kml.read, "landxml": landxml.read}.get(root)
        return reader(source) if reader else None
    return (
        geojson.read(source)
        or databases.read(source, options.sheet)
        or kml.read_zipped(source)
        or spreadsheets.read(source, options)
    )
