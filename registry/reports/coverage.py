"""A coverage in words and tables, and with its map as a file."""

import math
from pathlib import Path

from registry.errors import InputError
from registry.formats.output import whole_file
from registry.records.coverage import Coverage
from registry.reports.coverage_map import coverage_map
from registry.reports.document import Document, Figure, Paragraph, facts, section, table

_MILE_M = 1609.344
_LISTED_GAPS = 10


def coverage_document(coverage: Coverage, *, with_map: bool = False) -> Document:
    summary = facts(
        ("Covered", f"{_percent(coverage.share)}: {_area(coverage.covered_km2)}"),
        ("Boundary", _area(coverage.area_km2)),
        ("Usable marks in reach", f"{coverage.marks:,}"),
        ("Gaps", f"{len(coverage.gaps):,}"),
    )
    gaps: list[tuple[object, ...]] = [
        (gap.number, _area(gap.area_km2), _percent(gap.share), f"{gap.latitude:.5f}, {gap.longitude:.5f}")
        for gap in coverage.gaps[:_LISTED_GAPS]
    ]
    sites: list[tuple[object, ...]] = [
        (
            site.number,
            f"{site.latitude:.5f}, {site.longitude:.5f}",
            _area(site.gain_km2),
            _percent(site.share_after),
        )
        for site in coverage.sites
    ]
    return Document(
        title=_title(coverage),
        kind="Coverage",
        sections=(
            section(None, summary, Paragraph(_caveat(coverage))),
            section(None, Figure(coverage_map(coverage, _title(coverage))) if with_map else None),
            section("Largest gaps", table(("Gap", "Area", "Share", "Around"), gaps, "Gap", "Area", "Share")),
            section(
                "Where new marks would help most",
                table(("Site", "At", "Gains", "Then covered"), sites, "Site", "Gains", "Then covered"),
            ),
        ),
    )


def check_map_name(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".html", ".svg"):
        raise InputError(f"{path.name}: the map can be written as .pdf, .html or .svg. Use one of these.")


def write_map(path: Path, coverage: Coverage) -> None:
    """An SVG is the map alone. A PDF or a web page has the figures too."""
    from registry.reports.html import render_html
    from registry.reports.pdf import render_pdf
    from registry.reports.svg import render_svg

    check_map_name(path)
    if path.suffix.lower() == ".svg":
        content = render_svg(coverage_map(coverage, _title(coverage))).encode()
    else:
        document = coverage_document(coverage, with_map=True)
        content = render_pdf(document) if path.suffix.lower() == ".pdf" else render_html(document).encode()
    with whole_file(path) as temporary:
        temporary.write_bytes(content)


def _title(coverage: Coverage) -> str:
    miles = coverage.radius_m / _MILE_M
    radius = f"{miles:.3g} mi" if miles >= 0.25 else f"{miles * 5280:,.0f} ft"
    return f"Control within {radius} ({coverage.radius_m:,.0f} m)"


def _caveat(coverage: Coverage) -> str:
    if not coverage.rough_marks:
        return ""
    return (
        f"Marks whose place is uncertain by over a tenth of that distance: {coverage.rough_marks:,}. "
        "Limit the marks to horizontal control to count only surveyed positions."
    )


def _percent(share: float) -> str:
    """Only the whole is 100%: a share just short of it is not rounded up."""
    return f"{math.floor(share * 1000) / 1000 if share > 0.999 else share:.1%}"


def _area(km2: float) -> str:
    return f"{km2 / (_MILE_M / 1000) ** 2:,.2f} sq mi ({km2:,.2f} km²)"
