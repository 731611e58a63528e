"""Who is calling, and which registry they get. Routes ask for these as parameters."""

import hashlib
import hmac
import ipaddress
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request

from registry.records.history import ChangeReport
from registry.records.roles import Role
from registry.service.accounts import SignInError, Staff, account_of
from registry.service.registry import Registry
from registry.web.guard import MEGABYTE, allow_body
from registry.web.held_forms import HeldForm, SignInEndedError
from registry.web.rights import role_for, role_to_undo

FORM_KEY = "form_key"
LARGEST_UPLOAD = 100 * MEGABYTE
LARGEST_BACKUP = 1000 * MEGABYTE
MOST_FIELDS = 5000
MOST_FILES = 20


@dataclass(frozen=True)
class User:
    """`secret` is that of a browser's sign-in, and None for a program with a token."""

    name: str
    role: Role
    secret: str | None = None

    def may(self, path: str) -> bool:
        return self.role.includes(role_for(path))

    def may_undo(self, report: ChangeReport) -> bool:
        return self.role.includes(role_to_undo(report))

    def require(self, role: Role) -> None:
        if not self.role.includes(role):
            raise HTTPException(
                403, f"This needs the role {role}, and yours is {self.role}. Ask an administrator."
            )

    @property
    def form_key(self) -> str:
        """What a form must send back. Another site can neither read it nor work it out."""
        return hmac.new((self.secret or "").encode(), b"form", hashlib.sha256).hexdigest()


def cookie_name(request: Request) -> str:
    """Browsers let no other host, and no plain HTTP page, set a cookie named `__Host-…`."""
    return "__Host-sign_in" if request.url.scheme == "https" else "sign_in"


def caller(request: Request) -> User | None:
    """The account that a request's bearer token or cookie stands for."""
    if not hasattr(request.state, "user"):
        request.state.user = _identified(request)
    user: User | None = request.state.user
    return user


def signed_in_user(staff: Staff, secret: str) -> User | None:
    account = account_of(staff, secret)
    return User(account.name, account.role, secret) if account else None


def caller_address(request: Request) -> str:
    """What rates are limited by. One IPv6 subscriber has a whole /64."""
    host = request.client.host if request.client else ""
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


async def from_this_site(request: Request) -> None:
    """Refuse a form that a browser says another site made it send."""
    fetched_by, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    if fetched_by is not None:
        own = fetched_by in ("same-origin", "none")
    else:
        own = origin is None or origin.partition("://")[2] == urlsplit(str(request.base_url)).netloc
    if not own:
        raise HTTPException(403, "This form was sent from another site. Open it on this site, and try again.")


async def signed_in(request: Request, user: Annotated[User | None, Depends(caller)]) -> User:
    """The caller, who must have the role for this address. A browser's write must also carry its sign-in's key."""
    if user is None:
        await _hold_form(request)
        raise SignInError("This is for the office's staff. Sign in, and try again.")
    user.require(role_for(request.scope["path"]))
    if request.method != "GET":
        restoring = request.scope["path"] == "/staff/backups/restore"
        allow_body(request, LARGEST_BACKUP if restoring else LARGEST_UPLOAD)
        if user.secret is not None:
            await from_this_site(request)
            form = await request.form(max_files=MOST_FILES, max_fields=MOST_FIELDS)
            if not hmac.compare_digest(
                str(form.get(FORM_KEY)).encode(errors="replace"), user.form_key.encode()
            ):
                await _hold_form(request)
                raise HTTPException(403, "This form is from an earlier sign-in. Reload it, and try again.")
    return user


async def _hold_form(request: Request) -> None:
    """Keep what was typed into a staff page of this site, when a browser says that is where it comes from."""
    path, headers = request.scope["raw_path"].decode("latin-1").partition("?")[0], request.headers
    navigated = "text/html" in headers.get("accept", "") and "origin" in headers
    if request.method == "POST" and path.startswith("/staff/") and navigated:
        await from_this_site(request)
        allow_body(request, LARGEST_UPLOAD)
        form = await request.form(max_files=MOST_FILES, max_fields=MOST_FIELDS)
        if FORM_KEY in form:
            address = f"{path}?{request.url.query}".rstrip("?")
            raise SignInEndedError(HeldForm.of(address, form, without=FORM_KEY))


SignedIn = Annotated[User, Depends(signed_in)]


async def public_registry(request: Request) -> Registry:
    registry: Registry = request.app.state.public
    return registry


async def staff_registry(request: Request, user: SignedIn) -> Registry:
    return _whole(request).acting_as(user.name)


def visible_registry(request: Request) -> Registry:
    return _whole(request) if caller(request) else _whole(request).public()


async def staff_accounts(request: Request) -> Staff:
    return _whole(request).staff


# For signing in and out, which the public view cannot write.
Accounts = Annotated[Staff, Depends(staff_accounts)]
# Without restricted marks, whoever asks.
PublicRegistry = Annotated[Registry, Depends(public_registry)]
# Refuses all but staff, and records changes under their name.
StaffRegistry = Annotated[Registry, Depends(staff_registry)]
# For reading: with restricted marks for staff, and without them for the public.
VisibleRegistry = Annotated[Registry, Depends(visible_registry)]


def _whole(request: Request) -> Registry:
    registry: Registry = request.app.state.registry
    return registry


def _identified(request: Request) -> User | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        account = account_of(_whole(request).staff, token.strip(), token=True)
        if account is None:
            raise SignInError("This token is unknown, expired or revoked. Ask the office for a new one.")
        return User(account.name, account.role)
    secret = request.cookies.get(cookie_name(request))
    return signed_in_user(_whole(request).staff, secret) if secret else None
