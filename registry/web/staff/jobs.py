"""A person's long jobs: their list, and the page that waits for each."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from registry.service.jobs import Job, Jobs, State
from registry.web.access import StaffRegistry
from registry.web.pages import page, page_without_records, wants_html

router = APIRouter()


@router.get("/jobs")
def listed(request: Request, registry: StaffRegistry) -> Response:
    return page(request, "staff/jobs.html", jobs=Jobs(registry).listed())


@router.get("/jobs/{reference}")
def progress(request: Request, reference: str, registry: StaffRegistry) -> Response:
    """A finished job's own page takes the place of this one. A file is offered as a link."""
    job = Jobs(registry).get(reference)
    if not wants_html(request):
        return JSONResponse({"state": job.state, "task": job.task, "done": job.done, "total": job.total})
    if job.state is State.RUNNING:  # it may be a restore
        return page_without_records(request, "staff/job.html", job=job)
    if job.status and "content-disposition" not in job.headers:
        return _answer(Jobs(registry), job)
    return page(request, "staff/job.html", job=job)


@router.get("/jobs/{reference}/file")
def file(request: Request, reference: str, registry: StaffRegistry) -> Response:
    job = Jobs(registry).get(reference)
    return _answer(Jobs(registry), job) if job.state is State.DONE else progress(request, reference, registry)


def _answer(jobs: Jobs, job: Job) -> Response:
    return Response(jobs.content(job), job.status or 200, job.headers)
