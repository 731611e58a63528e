"""Gathers a layer's features into a table."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from registry.errors import AmbiguousError, InputError
from registry.formats import limits
from registry.formats.tables import Row, Table
from registry.formats.tables.crs_names import ground_title
from registry.formats.tables.remarks import NO_CONTEXT, Reach, Remark
from registry.formats.tables.statements import GROUND, Statement, Topic

GEOMETRY = ("geometry_x", "geometry_y", "geometry_z")
GEOMETRY_CRS = "geometry_crs"
DEGREES = "EPSG:4326"


class Feature(NamedTuple):
    """`point` is x, y and perhaps z, as text. `fault` says why the geometry is not a point."""

    attributes: Mapping[str, str]
    point: Sequence[str] = ()
    fault: str | None = None


def is_own_export(names: Collection[str]) -> bool:
    return all(name in names for name in ("id", "network", "position_status", "locator_accuracy_m"))


def not_a_point(kind: object) -> str:
    return f"The geometry is a {str(kind)[:40]}, not a point. Give each mark one point."


def feature_table(
    name: str, features: Iterable[Feature], crs: str | None, row_word: str = "feature"
) -> Table:
    """`crs` is None if the layer does not say."""
    context = NO_CONTEXT
    if title := crs and ground_title(crs):
        # As near as a row's own word, so that no layer's name outweighs it.
        context = context.adding(
            [Remark(title, "the layer's CRS", Reach.ROW, (Statement(Topic.BASIS, GROUND),))]
        )
    crs = None if re.search("Undefined|LOCAL_CS|ENGCRS", crs or "") else crs
    records: list[tuple[dict[str, str], str | None]] = []
    header: dict[str, None] = {}
    for attributes, point, fault in features:
        cells = {key.strip(): cell for key, cell in attributes.items() if key.strip()}
        if point:
            cells |= dict(zip(GEOMETRY, point, strict=False)) | {GEOMETRY_CRS: crs or ""}
        header |= dict.fromkeys(cells)
        records.append((cells, fault))
        limits.check_rows(name, len(records))
        limits.check_columns(name, len(header))
    limits.check_cells(name, len(records) * len(header))
    rows = [
        Row(number, tuple(cells.get(key, "") for key in header), fault, context)
        for number, (cells, fault) in enumerate(records, 1)
    ]
    return Table(name=name, header=tuple(header), rows=rows, row_word=row_word)


def add_remarks(table: Table, *remarks: Remark) -> None:
    """A layer's name or description may state a datum or a condition of all its rows, as a title does."""
    if said := [] if is_own_export(table.header) else [remark for remark in remarks if remark.statements]:
        table.add_remarks(said)


def chosen_layer(file: str, names: Sequence[str], likely: Sequence[str], wanted: str | None) -> str:
    """The layer that the user named, else the only one that is `likely` to hold marks."""
    if wanted:
        for name in names:
            if name.casefold() == wanted.casefold():
                return name
        raise InputError(f"{file} has no layer {wanted!r}. Choose from: {', '.join(names)}.")
    if not names:
        raise InputError(f"{file} holds no layer. Export it again.")
    if len(candidates := tuple(likely or names)) > 1:
        raise AmbiguousError(
            f"{file} holds the layers {', '.join(candidates)}. Name one with --layer.", candidates
        )
    return candidates[0]
