"""The first account, made through a link that only whoever started the site has seen."""

import hmac

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from registry.errors import InputError
from registry.service.accounts import add_first_account
from registry.service.installation import remember
from registry.service.registry import Registry
from registry.web.access import caller_address, from_this_site
from registry.web.forms import Asked, Form, Posted
from registry.web.pages import page
from registry.web.problems import refused_form
from registry.web.signing_in import signed_in_at
from registry.web.staff.accounts import new_password

router = APIRouter(include_in_schema=False)


@router.get("/setup")
def setup_form(request: Request, form: Asked) -> Response:
    _unclaimed(request, form)
    return page(request, "setup.html", form=form)


@router.post("/setup", dependencies=[Depends(from_this_site)])
def setup(request: Request, form: Posted) -> Response:
    registry = _unclaimed(request, form)
    staff = registry.staff
    try:
        add_first_account(staff, form["name"], new_password(form))
    except InputError as error:
        return refused_form(request, "setup.html", error, form=form)
    request.app.state.setup_key = None
    remember(registry, setting_up=True)
    secret = staff.sign_in(form["name"], new_password(form), address=caller_address(request))
    return signed_in_at(request, secret, "/staff/start")


def _unclaimed(request: Request, form: Form) -> Registry:
    """The link is spent once there has been an account, even if all are later removed."""
    registry: Registry = request.app.state.registry
    if registry.staff.accounts():
        request.app.state.setup_key = None
    key = request.app.state.setup_key
    if not (key and hmac.compare_digest(key.encode(), form["key"].encode(errors="replace"))):
        raise HTTPException(404, "This set-up link is used up, or is not this site's. Sign in instead.")
    return registry
