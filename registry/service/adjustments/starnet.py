"""An adjustment's input as a Star*Net data file, with the sigmas that were used."""

from dataclasses import replace

from registry.formats.observations.gnss import between_marks
from registry.formats.observations.starnet.writing import DataFile
from registry.service.adjustments.network import Network
from registry.survey.network.observations import Kind, Measurement
from registry.survey.network.options import AdjustmentOptions
from registry.survey.network.results import AdjustedStation, Adjustment


def starnet_file(network: Network, result: Adjustment) -> DataFile:
    """Each sigma is written whole, with its ppm and centering, since Star*Net adds nothing to one that is stated."""
    unit, options, rows = network.unit, network.options, list(network.observations)
    for residual in result.observations:
        if residual.index is None or residual.sigma is None:
            continue
        row = rows[residual.index]
        if row.sigma != 0 and not row.covariance:
            sigma = residual.sigma if row.kind.angular else unit.to_metres(residual.sigma)
            rows[residual.index] = replace(row, sigma=sigma, ppm=0.0)
    stations = {one.id: one for one in result.stations}
    rows = [_vector(row, stations, options) if row.kind is Kind.VECTOR else row for row in rows]
    geoid = [one.geoid_height for one in result.stations if one.geoid_height is not None]
    remarks = [
        f"{result.name}. Set these in the project's options:",
        f"Coordinate system {result.frame.crs}, {result.frame.datum}; refraction {options.refraction / 2:g}.",
        *([f"Geoid height {min(geoid):.3f} to {max(geoid):.3f} {unit}."] if geoid else []),
        *(
            [f'Deflection of the vertical N {options.deflection[0]:g}", E {options.deflection[1]:g}".']
            if options.deflection
            else []
        ),
        *([f"Average scale factor {options.plane_factor:.10g}."] if options.plane_factor != 1 else []),
    ]
    return DataFile(rows, network.control, unit, remarks)


def _vector(
    row: Measurement, stations: dict[str, AdjustedStation], options: AdjustmentOptions
) -> Measurement:
    """With all its factors, and from mark to mark, since a G1 record has no setup heights."""
    if row.covariance:
        horizontal, vertical = options.vector_factors
        row = replace(row, factors=(row.factors[0] * horizontal, row.factors[1] * vertical))
    ends = [stations[name] for name in row.stations if name in stations]
    if not (row.vector and (row.instrument_height or row.target_height) and ends):
        return row
    # A plane's vectors are east, north and up, as earth-centered ones are at the pole.
    points = [(90.0, 0.0) if one.latitude is None else (one.latitude, one.longitude or 0.0) for one in ends]
    return replace(
        row, vector=between_marks(row.vector, points[0], row.instrument_height, points[-1], row.target_height)
    )
