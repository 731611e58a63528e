"""The site of the `registry` fixture, as a stranger, as staff, on a real port and in a browser."""

import html
import os
import re
import shutil
import socket
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial

import pytest
import uvicorn
from argon2 import PasswordHasher
from fastapi.testclient import TestClient
from playwright.sync_api import Error as BrowserError, expect, sync_playwright

from registry.web import create_app

NAME, PASSWORD = "clerk", "brass disk in granite"
HTML = {"Accept": "text/html"}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
DESK = {"viewport": {"width": 1280, "height": 800}}
SIZES = pytest.mark.parametrize("size", [PHONE, DESK], ids=["phone", "desk"])
expect.set_options(timeout=30_000)


@pytest.fixture(autouse=True)
def _quick_hashes(monkeypatch):
    monkeypatch.setattr(
        "argon2.PasswordHasher", partial(PasswordHasher, time_cost=1, memory_cost=8, parallelism=1)
    )


@pytest.fixture(autouse=True)
def _patient_jobs(monkeypatch):
    """On a busy machine, quick work would sometimes be answered as a long job is."""
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 300)


@pytest.fixture
def app(registry):
    return create_app(registry)


@pytest.fixture
def client(app):
    """A caller who is not signed in. It asks for no media type, so errors come as problem details."""
    with TestClient(app) as client:
        yield client


@pytest.fixture
def account(registry):
    registry.staff.add(NAME, PASSWORD)
    return NAME


@pytest.fixture
def staff(app, registry, account):
    """A program with a token."""
    token = registry.staff.issue_token(account, "tests")
    with TestClient(app, headers={"Authorization": f"Bearer {token}"}) as client:
        yield client


@pytest.fixture
def address(app):
    with serving(app) as address:
        yield address


@contextmanager
def serving(app):
    """Runs an ASGI application on a free loopback port, and gives its address without a final slash."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off", ws="none"))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while thread.is_alive() and not server.started:
            time.sleep(0.01)
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def hidden(page, name):
    """The value of a form's hidden field."""
    return re.search(rf'name="{name}" value="([^"]*)"', page)[1]


def sign_in(client):
    """Signs a client in as a browser would, and returns the field that its forms must then carry."""
    answer = client.post("/sign-in", data={"name": NAME, "password": PASSWORD}, headers=HTML)
    return {"form_key": hidden(answer.text, "form_key")}


def words(answer):
    """What a page says, without its markup."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", answer.text)).split())


@pytest.fixture(scope="package")
def driver():
    with sync_playwright() as playwright:
        yield playwright


def launch(driver, *names):
    """The first of these programs that is installed, or else any Chromium."""
    found = filter(None, map(shutil.which, (*names, "chromium", "chromium-browser", "google-chrome")))
    if (program := next(found, None)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")
    return driver.chromium.launch(executable_path=program)


@pytest.fixture(scope="package")
def chromium(driver):
    """The headless shell is the same engine without a browser's windows, and takes under half the time."""
    return launch(driver, "chromium-headless-shell")


@pytest.fixture
def browse(chromium, address):
    """Opens a browser of its own. It fails on any console error, and on any request to another host.

    `site` is another address than the registry's. Unless `offline` is to be tried, no copy is saved unasked.
    """

    @contextmanager
    def opened(size=DESK, also=(), site=address, offline=False, **options):
        context = chromium.new_context(base_url=site, **size, **options)
        if not offline:
            context.add_init_script(
                f"try {{ localStorage['keep a copy of {site.rstrip('/')}/'] ??= 'no' }} catch {{}}"
            )
        page, faults = context.new_page(), []
        known = (site, "data:", "about:", *also)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(known) or faults.append(request.url))
        page.on(
            "console",
            lambda line: (
                line.type in ("error", "warning")
                and not line.location["url"].startswith(also)
                and not (offline and line.text.startswith("Failed to load resource"))
                and faults.append(line.text)
            ),
        )
        try:
            yield page
        finally:
            leave(context)
        assert faults == []

    return opened


def leave(context):
    """Chromium can hang on closing a context whose pages are still at work, so they are emptied first."""
    for page in context.pages:
        with suppress(BrowserError):
            page.goto("about:blank")
    context.close()


def follow(control):
    """Clicks, and waits for the page that this leads to. A click alone may return while the old page is there."""
    with control.page.expect_navigation():
        control.click()


def fits(page):
    """Nothing makes the page wider than the screen, and every control has a name."""
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url
    nameless = "all => all.filter(c => !c.labels.length && !c.ariaLabel).map(c => c.name)"
    assert page.locator("input:not([type=hidden]), select, textarea").evaluate_all(nameless) == []
