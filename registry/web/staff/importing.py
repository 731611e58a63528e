"""Upload a file, see its dry run, then confirm."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from registry.errors import ConflictError, InputError, NotFoundError, RegistryError
from registry.formats.batch import ImportOptions
from registry.progress import Progress, silent
from registry.records.plain import plain_values
from registry.reports.importing import outside_lines, shift_lines
from registry.service.imports.trials import Trial, samples, try_files
from registry.service.imports.uploads import Uploads
from registry.service.registry import Registry
from registry.web.access import LARGEST_UPLOAD, StaffRegistry
from registry.web.files import file_response
from registry.web.forms import Form, Posted
from registry.web.guard import MEGABYTE, content_policy
from registry.web.jobs import as_job
from registry.web.pages import page, wants_html
from registry.web.problems import refused_form, status_of
from registry.web.searching import base_map, tile_source
from registry.web.staff import import_form
from registry.web.staff.import_form import column_choices, fingerprint, has_own_positions, options_in
from registry.web.staff.import_wording import in_page_words
from registry.web.staff.outcomes import state_of
from registry.web.viewing import view_choices

router = APIRouter()

_MOST_SHOWN = 100
_REGISTRY_CHANGED = "The registry has changed since the dry run. Check again. Nothing was imported."
_CHOICES_CHANGED = "Your choices have changed, so nothing was imported yet. Here is what they would do."


@router.get("/import")
def upload_form(request: Request, registry: StaffRegistry) -> Response:
    return page(request, "staff/import.html", form=Form(), largest=LARGEST_UPLOAD // MEGABYTE)


@router.post("/import")
def upload(request: Request, registry: StaffRegistry, form: Posted) -> Response:
    try:
        reference = Uploads(registry).hold(form.files("files"))
    except InputError as error:
        return refused_form(
            request, "staff/import.html", error, form=form, largest=LARGEST_UPLOAD // MEGABYTE
        )
    return dry_run(request, reference, registry, form)


@router.post("/import/{reference}")
def dry_run(request: Request, reference: str, registry: StaffRegistry, form: Posted) -> Response:
    return as_job(
        request,
        registry,
        "Dry run of an import",
        lambda progress: dry_run_page(request, registry, reference, form, progress),
    )


@router.post("/import/{reference}/confirm")
def confirm(request: Request, reference: str, registry: StaffRegistry, form: Posted) -> Response:
    """Only what a dry run has shown is imported. After any change, the dry run is shown again."""

    def work(progress: Progress) -> Response:
        Uploads(registry).files(reference)  # refuses one that is imported already
        if not _is_as_tried(registry, form):
            return dry_run_page(request, registry, reference, form, progress, _CHOICES_CHANGED)
        if form.number("state_seen") == state_of(registry):
            return _imported(request, registry, reference, form, progress)
        if not wants_html(request):
            raise ConflictError(_REGISTRY_CHANGED)
        answer = dry_run_page(request, registry, reference, form, progress, _REGISTRY_CHANGED)
        answer.status_code = 409
        return answer

    return as_job(request, registry, "Import", work)


@router.get("/import/{reference}/rejected/{number}")
def rejected_rows(reference: str, number: str, registry: StaffRegistry) -> Response:
    for index, (name, content) in enumerate(Uploads(registry).files(reference).items()):
        if str(index) == number:
            return file_response(content, name, "text/csv")
    raise NotFoundError("There is no such file of rejected rows. Follow the link on the import's page.")


def dry_run_page(
    request: Request,
    registry: Registry,
    reference: str,
    form: Form,
    progress: Progress = silent,
    notice: str | None = None,
) -> Response:
    """What the held files would do, read as the form says. A program gets the report, or the refusal."""
    state, office = state_of(registry), registry.office()
    with Uploads(registry).laid_out(reference) as paths:
        try:
            options = options_in(form, office)
        except InputError as error:
            options, trial = ImportOptions(**form.given("sheet", "layout")), Trial(refusal=error)
        else:
            trial = try_files(registry, paths, options, progress)
        if not wants_html(request):
            if trial.refusal:
                raise trial.refusal
            return JSONResponse(plain_values(trial.report) | {"reference": reference, "state_seen": state})
        tables = [(one, column_choices(one, trial, form)) for one in samples(paths, options, trial)]
    tiles = base_map(office)
    answer = page(
        request,
        "staff/dry_run.html",
        status=status_of(trial.refusal) if trial.refusal else 200,
        **_wording(),
        **_outcome(trial),
        form=form,
        office=office,
        notice=notice,
        reference=reference,
        names=[path.name for path in paths],
        choices=view_choices(office),
        tables=tables,
        tables_alike=len({tuple(one.columns) for one, _ in tables}) == 1,
        asks_method=has_own_positions(trial) and not form["position_method"],
        seen={"state_seen": str(state), "tried": fingerprint(options)},
        map={
            "tiles": tiles,
            "credit": office.base_map_credit,
            "boundary": office.boundary,
            "layers": "/map/layers" if registry.layers() else None,
            "pins": trial.pins,
        },
    )
    if tiles:
        answer.headers["Content-Security-Policy"] = content_policy(tile_source(tiles))
    return answer


def _imported(
    request: Request, registry: Registry, reference: str, form: Form, progress: Progress
) -> Response:
    uploads = Uploads(registry)
    with uploads.laid_out(reference) as paths, TemporaryDirectory() as aside:
        report = registry.import_files(
            *paths,
            options=options_in(form, registry.office()),
            reason=form["reason"] or None,
            rejected_to=aside,
            progress=progress,
        )
        rejected = {Path(name).name: Path(name).read_bytes() for name in report.rejected_files}
    uploads.release(reference)
    held = uploads.hold(list(rejected.items())) if rejected else None
    links = [f"/staff/import/{held}/rejected/{number}" for number in range(len(rejected))]
    if not wants_html(request):
        return JSONResponse(plain_values(report) | {"rejected_files": links})
    return page(request, "staff/imported.html", **_wording(), report=report, rejected=links)


def _is_as_tried(registry: Registry, form: Form) -> bool:
    """A program sends no fingerprint, and answers for its own options."""
    try:
        return not form["tried"] or form["tried"] == fingerprint(options_in(form, registry.office()))
    except RegistryError:
        return False


def _outcome(trial: Trial) -> dict[str, Any]:
    shifts = shift_lines(trial.report, _MOST_SHOWN) if trial.report else ()
    return {
        "trial": trial,
        "report": trial.report,
        "shifts": "\n".join(shifts),
        "outside": outside_lines(trial.files),
        "most": _MOST_SHOWN,
    }


def _wording() -> dict[str, Any]:
    return {
        "worded": in_page_words,
        "labels": import_form.LABELS,
        "groups_of_choices": {
            "Keep as text, or not at all": import_form.EXTRAS,
            "Usual fields": import_form.USUAL_FIELDS,
            "Other fields": import_form.other_fields(),
        },
    }
