"""Sums up what a set of marks' values refer to."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

from registry.errors import NotFoundError
from registry.geodesy.projections import Projection
from registry.records.computed import Computed
from registry.records.entry import Entry
from registry.survey.basis import Basis, describe_grid, statement

_MOST_STEPS = 8


def basis_of(entries: Iterable[Entry]) -> Basis:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    projections: dict[Hashable, Projection] = {}
    factors: dict[Hashable, list[float]] = defaultdict(list)
    convergences: dict[Hashable, list[float]] = defaultdict(list)
    for entry in entries:
        row = entry.computed
        for subject, value in _traits(row, entry):
            if value:
                counts[subject][value] += 1
        if entry.projection and row.convergence is not None:
            key = entry.projection.name, entry.projection.unit, entry.projection.datum.family
            projections[key] = entry.projection
            convergences[key].append(row.convergence)
            factors[key] += [row.combined_factor] if row.combined_factor else []
    if not counts:
        raise NotFoundError("No mark passes the filters, so there is nothing to describe. Widen them.")
    grids = [
        describe_grid(p, len(convergences[key]), factors[key], convergences[key])
        for key, p in projections.items()
    ]
    grids.sort(key=lambda grid: -grid.marks)
    common = {subject: dict(counter.most_common()) for subject, counter in counts.items()}
    datums, vertical_datums = common.get("datum", {}), common.get("vertical datum", {})
    marks = counts["network"].total()
    mixed = [
        f"The {values} are on {len(found)} datum tags. Each mark's row names its own; ask for one with {option}."
        for values, found, option in (
            ("positions", datums, "--datum"),
            ("heights", vertical_datums, "--vertical-datum"),
        )
        if len(found) > 1
    ]
    return Basis(
        marks=marks,
        grids=tuple(grids),
        datums=datums,
        vertical_datums=vertical_datums,
        height_units=common.get("height unit", {}),
        geoid_models=common.get("geoid model", {}),
        networks=common["network"],
        statement=statement(grids, list(datums), list(vertical_datums)),
        cautions=(
            *mixed,
            *(f"{n:,} of {marks:,} marks: {what}." for what, n in counts["caution"].most_common()),
        ),
        notes=tuple(step for step, _ in counts["step"].most_common(_MOST_STEPS)),
    )


def _traits(row: Computed, entry: Entry) -> Iterator[tuple[str, str | None]]:
    yield "network", row.network
    yield "datum", f"{row.datum} epoch {row.epoch:.2f}" if row.epoch else row.datum
    yield "vertical datum", row.vertical_datum
    yield "height unit", row.height_unit
    yield "geoid model", row.geoid_model
    yield from (("step", step) for step in entry.steps)
    if entry.position and entry.position.rough:
        yield "caution", f"the position is {row.position_method}, and only serves to find the mark"
    if not entry.mark.usable:
        yield "caution", f"reported {row.condition}"
    for value, status in (("position", row.position_status), ("height", row.height_status)):
        if status in ("superseded", "transformed"):
            yield "caution", f"the {value} is {status}"
