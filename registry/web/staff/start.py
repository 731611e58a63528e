"""Leads a new office through its set-up. Each step is a page that staff keep using afterward."""

from contextlib import suppress
from dataclasses import dataclass

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from registry.errors import InputError
from registry.formats.grids.folder import INSTALLED
from registry.records.layers import STREETS
from registry.records.monument import NGS
from registry.records.query import Query
from registry.service.installation import installation_of, remember
from registry.service.office_grids import OfficeGrids
from registry.service.registry import Registry
from registry.web.access import StaffRegistry
from registry.web.pages import page

router = APIRouter()


@dataclass(frozen=True)
class Step:
    title: str
    path: str
    done: bool
    purpose: str


@router.get("/start")
def start(request: Request, registry: StaffRegistry) -> Response:
    steps = _steps(registry)
    return page(request, "staff/start.html", steps=steps, next=next((s for s in steps if not s.done), None))


@router.post("/start")
def finish(registry: StaffRegistry) -> Response:
    remember(registry, setting_up=None)
    return RedirectResponse("/", 303)


def _steps(registry: Registry) -> list[Step]:
    office, ngs = registry.office(), registry.count(Query(network=NGS))
    return [
        Step(
            "Describe the office",
            "/staff/settings",
            bool(office.name and office.crs),
            "Its name and state, and the zone, unit and datums that it works in.",
        ),
        Step(
            "Add its boundary",
            "/staff/settings/boundary",
            office.boundary is not None,
            "It outlines the maps, and picks NGS's marks for your area.",
        ),
        Step(
            "Add its streets",
            "/staff/layers",
            any(layer.kind == STREETS for layer in registry.layers()),
            "Your own centerlines, or the Census Bureau's. Crews then find marks by corner and address.",
        ),
        Step(
            "Get the grids",
            "/staff/grids",
            _has_grids(registry),
            "NGS's models, for values on other datums and for geoid heights.",
        ),
        Step("Get NGS's marks", "/staff/ngs", ngs > 0, "Those in and near the boundary."),
        Step(
            "Import your own marks",
            "/staff/import",
            registry.count() > ngs,
            "A spreadsheet or a GIS layer, as you keep it today. You see the result before it is saved.",
        ),
        Step(
            "Turn on the daily backup",
            "/staff/backups",
            installation_of(registry).backup_folder is not None,
            "To a folder of your choice.",
        ),
    ]


def _has_grids(registry: Registry) -> bool:
    with suppress(InputError):  # the office's area is not known yet
        offers = OfficeGrids(registry).offers(registry.grid_regions())
        return all(offer.status.status == INSTALLED for offer in offers if offer.needed)
    return False
