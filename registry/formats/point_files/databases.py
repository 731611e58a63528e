"""The points of Shapefiles, GeoPackages and file geodatabases."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from registry.formats import limits
from registry.formats.gdal import SafeCopy, safe_copy, through_gdal
from registry.formats.source import Source
from registry.formats.stated_crs import stated_crs
from registry.formats.tables import Table
from registry.formats.tables.features import Feature, add_remarks, feature_table, not_a_point
from registry.formats.tables.numbers import Numeric
from registry.formats.tables.remarks import Remark
from registry.formats.tables.workbook import cell_text


def read(source: Source, layer: str | None) -> tuple[str, Table] | None:
    with tempfile.TemporaryDirectory() as scratch:
        if (copy := safe_copy(source, Path(scratch), layer, "Point")) is None:
            return None
        table = _layer(source.name, copy)
    if chosen := copy.options.get("layer"):
        if copy.others and not layer:
            table.warnings.append(
                f"{table.name}: {chosen} was read, and not {', '.join(copy.others)}. --layer reads another."
            )
        add_remarks(table, Remark.of_name(chosen, "the layer's name"))
    return copy.format, table


def _layer(name: str, copy: SafeCopy) -> Table:
    path, options = copy.path, copy.options
    size = through_gdal(name, "read_info", path, force_feature_count=True, **options)
    limits.check_rows(name, size["features"])
    limits.check_cells(name, size["features"] * len(size["fields"]))
    about, _, shapes, columns = through_gdal(name, "read", path, datetime_as_string=True, **options)
    cells = [_texts(column) for column in columns]
    points = _points(shapes) if shapes is not None else iter([((), None)] * len(cells[0] if cells else ()))
    features = (
        Feature({field: column[row] for field, column in zip(about["fields"], cells, strict=True)}, *point)
        for row, point in enumerate(points)
    )
    return feature_table(name, features, stated_crs(about["crs"], copy.definition))


def _texts(column: Any) -> list[str]:
    # As a double, a single-precision 103.61 would be 103.61000061035156.
    values = [float(str(value)) for value in column] if column.dtype.name == "float32" else column.tolist()
    return [cell_text(value) for value in values]


def _points(shapes: Any) -> Iterator[tuple[list[str], str | None]]:
    import shapely

    for shape in shapely.from_wkb(shapes, on_invalid="ignore"):
        if shape is None or shape.is_empty:
            yield [], None
        elif "Point" in shape.geom_type and shapely.get_num_coordinates(shape) == 1:
            (point,) = shapely.get_coordinates(shape, include_z=shape.has_z).tolist()
            # ArcGIS writes the lowest double for a point that is not there.
            yield (
                [
                    Numeric.of(round(part, 11 if abs(part) <= 360 else 6))
                    for part in point
                    if abs(part) < 1e15
                ],
                None,
            )
        else:
            yield [], not_a_point(shape.geom_type)
