"""Every kind of page meets WCAG 2.1 AA as far as axe-core can tell, and none sends its reader to a terminal."""

import html
import re
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from fastapi.responses import HTMLResponse
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient
from playwright.sync_api import expect
from typer.main import get_command

from registry.cli import application
from registry.web import create_app
from registry.web.publishing import publish
from tests.builders import mark, store
from tests.web.conftest import DESK, HTML, NAME, PASSWORD, PHONE, serving, sign_in, words
from tests.web.test_field import HERE, saved, web_host, write_report
from tests.web.test_import_page import confirm, upload
from tests.web.test_staff_pages import submit
from tests.web.town import build_town

WCAG = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
    "selectors": False,
}
NO_PAGES = r"/(map|api|copy|static|collections|attachments|download)/|.*\.(pdf|json|js|atom)$"
# Links lead to none of these: results, refusals, and pages that a form opens.
UNLINKED = (
    "/?q=no+such+mark",
    "/?near=no+such+mark",
    "/?q=3rd+and+Cedar&control=vertical",
    "/marks/GPS-7",
    "/marks/AF8301?datum=NAD27",
    "/marks/AF8301?unit=furlong",
    "/marks/twin",
    "/marks/nothing",
    "/report/GPS-7?sent=yes",
    "/download/file?mark=twin:twin&format=txt",
    "/calculators/inverse?from=GPS-7&to=GPS-8",
    "/calculators/convert?latitude=39.1&longitude=-84.5&from=NAD83(2011)&to=NAD27",
    "/calculators/convert?latitude=39.1&longitude=-84.5&from=NAD83(2011)&crs=OH+S",
)
STAFF_UNLINKED = (
    *(f"/staff/settings/{kind}" for kind in ("crs", "zones", "heights", "tags", "instruments")),
    *("/changes", "/history/GPS-7", "/marks/GPS-7"),
)


def violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = page.evaluate("options => axe.run(options).then(results => results.violations)", WCAG)
    return [f"{page.url}: {rule['id']}: {node['html'][:150]}" for rule in found for node in rule["nodes"][:3]]


def crawl(client, app, seen):
    """One page of each route that can be reached with no more than an address. `seen` gains their routes."""
    routes = [route for route in iter_route_contexts(app.routes) if "GET" in (route.methods or ())]
    waiting = [route.path for route in routes if "{" not in route.path]
    while waiting:
        address = waiting.pop(0)
        path = urlsplit(address).path
        route = next((route.path for route in routes if route.path_regex.match(path)), None)
        if route is None or route in seen or re.match(NO_PAGES, route):
            continue
        answer = client.get(address, follow_redirects=False)
        if answer.status_code == 200 and "text/html" in answer.headers["content-type"]:
            seen.add(route)
            waiting += map(html.unescape, re.findall(r'href="(/[^"]*)"', answer.text))
            yield answer


def staff_results(clerk, key):
    """Pages that answer a form."""
    yield (
        asking := upload(clerk, ("list.csv", b"id,latitude,longitude,crew\nA-1,39.1561234,-98.9223456,Two\n"))
    )
    yield (tried := submit(clerk, asking, datum="NAD83(2011)"))
    yield confirm(clerk, tried)
    yield clerk.post("/staff/coverage", data=key | {"radius": "500ft"})
    for path in ("/calculators/traverse", "/calculators/levels"):
        yield clerk.post(path, data=key)
    editing = clerk.get("/staff/edit/GPS-7")
    yield submit(clerk, editing, name="Seven")
    yield submit(clerk, editing, name="Overtaken")
    yield clerk.post(
        "/staff/add", data={"form_key": "of an earlier sign-in"}, headers={"Origin": "http://testserver"}
    )


@pytest.fixture
def answers(app, registry, monkeypatch):
    unclaimed = TestClient(create_app(registry, setup_key="key"), headers=HTML).get("/setup?key=key")
    registry.staff.add(NAME, PASSWORD)
    registry.load_samples(town=True)
    store(registry, mark("twin", "twin"), mark("twin", "other"))
    visitor, clerk, seen = TestClient(app, headers=HTML), TestClient(app, headers=HTML), set()
    key = sign_in(clerk)
    found = [unclaimed, *crawl(visitor, app, seen), *map(visitor.get, UNLINKED), *crawl(clerk, app, seen)]
    assert {"/", "/marks/{name:path}", "/staff/reports/{reference}", "/staff/edit/{name:path}"} <= seen
    assert len(seen) > 35
    found.append(visitor.post("/sign-in", data={"name": NAME, "password": PASSWORD[::-1]}))
    found.append(visitor.post("/report/GPS-7", data={"condition": "good", "date": "2999-01-01"}))
    found.append(visitor.post("/staff/add"))
    found += [clerk.get(path).raise_for_status() for path in STAFF_UNLINKED]
    found += staff_results(clerk, key)
    found.append(clerk.get(f"/staff/undo/{registry.last_changeset().number}").raise_for_status())
    monkeypatch.setattr("registry.web.jobs.PATIENCE_SECONDS", 0)
    # The job must stay running for as long as the test does. Once it ends, its page reloads itself.
    monkeypatch.setattr("registry.web.jobs._Run.report_to", lambda *_: None)
    monkeypatch.setattr("registry.service.jobs._LONGEST_SILENCE", timedelta.max)
    found.append(clerk.post("/staff/backups", data=key))
    return found, clerk.cookies["sign_in"]


def test_every_kind_of_page(answers, app, chromium):
    answers, secret = answers
    commands = "|".join(get_command(application()).commands)
    of_a_terminal = re.compile(rf"\bmonuments ({commands})\b|(?i:bearer)|(?<!\S)--[a-z]{{2}}")
    faults = [
        f"{answer.url}: {told[0]}" for answer in answers if (told := of_a_terminal.search(words(answer)))
    ]
    shown = []

    async def site(scope, receive, send):
        """Answers a visit with the page that was kept, and all else as usual."""
        visit = (b"sec-fetch-mode", b"navigate") in scope["headers"]
        await (shown.pop() if visit else app)(scope, receive, send)

    with serving(site) as address, chromium.new_context(**PHONE, service_workers="block") as context:
        context.add_cookies([{"name": "sign_in", "value": secret, "url": address}])
        context.add_init_script(AXE_SCRIPT)
        page = context.new_page()
        for answer in answers:
            url = address + answer.url.raw_path.decode()
            shown.append(HTMLResponse(answer.text, headers={"x-kept": "yes"}))
            assert "x-kept" in page.goto(url).headers
            page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
            if page.evaluate("document.documentElement.scrollWidth") > PHONE["viewport"]["width"]:
                faults.append(f"{url}: wider than a phone")
            faults += violations(page)
        page.evaluate("document.body.append(document.createElement('input'))")
        assert any(": label: " in fault for fault in violations(page))  # axe-core is looking
    assert faults == []


def test_the_pages_that_scripts_fill_in(browse, registry, tmp_path):
    build_town(registry, tmp_path)
    faults = []
    with browse(DESK, **HERE) as page:
        page.goto("/?q=496-C")
        expect(page.locator("#map")).to_have_attribute("data-drawn", "1")
        page.locator("#map").click()
        page.locator(".pin-card").get_by_label("Select").check()
        expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
        faults += violations(page)
    with browse(PHONE, offline=True, **HERE) as page:
        saved(page, 5)
        page.context.set_offline(True)
        page.goto("/?to=city:GONE")
        expect(page.locator("#guide-doubt")).to_be_visible()
        faults += violations(page)
        page.goto("/report/city:12")
        write_report(page)
        expect(page.get_by_text("Waiting for a signal")).to_be_visible()
        faults += violations(page)
        page.goto("/changes")
        expect(page.get_by_role("button", name="Discard")).to_be_visible()
        faults += violations(page)
    publish(registry, tmp_path / "www")
    with web_host(tmp_path / "www") as host, browse(PHONE, site=host) as page:
        for path in ("/list.html", "/downloads.html"):
            assert page.goto(path).ok
            faults += violations(page)
    assert faults == []
