"""An adjustment's input as a Star*Net data file, with the sigmas that were used."""

from dataclasses import replace

from registry.formats.observations.starnet.writing import DataFile
from registry.service.adjustments.network import Network
from registry.survey.network.observations import Kind
from registry.survey.network.results import Adjustment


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
    horizontal, vertical = options.vector_factors
    rows = [
        replace(row, factors=(row.factors[0] * horizontal, row.factors[1] * vertical))
        if row.kind is Kind.VECTOR and row.covariance
        else row
        for row in rows
    ]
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
