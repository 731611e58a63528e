"""A coverage in words and tables."""

import math

from registry.records.coverage import Coverage
from registry.reports.document import Document, Paragraph, facts, section, table

MILE_M = 1609.344

_LISTED_GAPS = 10


def coverage_document(coverage: Coverage) -> Document:
    summary = facts(
        ("Covered", f"{percent(coverage.share)}: {area(coverage.covered_km2)}"),
        ("Boundary", area(coverage.area_km2)),
        ("Usable marks in reach", f"{coverage.marks:,}"),
        ("Gaps", f"{len(coverage.gaps):,}"),
    )
    gaps: list[tuple[object, ...]] = [
        (gap.number, area(gap.area_km2), percent(gap.share), f"{gap.latitude:.5f}, {gap.longitude:.5f}")
        for gap in coverage.gaps[:_LISTED_GAPS]
    ]
    sites: list[tuple[object, ...]] = [
        (
            site.number,
            f"{site.latitude:.5f}, {site.longitude:.5f}",
            area(site.gain_km2),
            percent(site.share_after),
        )
        for site in coverage.sites
    ]
    return Document(
        title=title(coverage),
        sections=(
            section(None, summary, Paragraph(caveat(coverage))),
            section("Largest gaps", table(("Gap", "Area", "Share", "Around"), gaps, "Gap", "Area", "Share")),
            section(
                "Where new marks would help most",
                table(("Site", "At", "Gains", "Then covered"), sites, "Site", "Gains", "Then covered"),
            ),
        ),
    )


def title(coverage: Coverage) -> str:
    return f"Control within {coverage.radius_m / MILE_M:.3g} mi ({coverage.radius_m:,.0f} m)"


def caveat(coverage: Coverage) -> str:
    if not coverage.rough_marks:
        return ""
    return (
        f"Marks whose place is uncertain by over a tenth of that distance: {coverage.rough_marks:,}. "
        "--control horizontal counts only surveyed positions."
    )


def percent(share: float) -> str:
    """Only the whole is 100%: a share just short of it is not rounded up."""
    return f"{math.floor(share * 1000) / 1000 if share > 0.999 else share:.1%}"


def area(km2: float) -> str:
    return f"{km2 / (MILE_M / 1000) ** 2:,.2f} sq mi ({km2:,.2f} km²)"
