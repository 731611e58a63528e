"""A crew's phone, in the system's Chromium, with a signal and without one."""

import asyncio
import io
import re
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from fastapi import Response
from PIL import Image
from playwright.sync_api import expect

from registry import Recovery
from registry.geodesy import Unit
from registry.records.edit import Edit
from registry.web.links import FileLinks
from registry.web.site_copy import SiteCopy
from tests.builders import configure, store
from tests.web.conftest import NAME, PASSWORD, PHONE, fits, follow, launch, leave, serving
from tests.web.photos import photo
from tests.web.town import CREW, benchmark, build_town

HERE = {"geolocation": CREW, "permissions": ["geolocation"]}
A_PHOTO = {"name": "disk.jpg", "mimeType": "image/jpeg", "buffer": photo()}
WAITING = """import(document.querySelector("script[src$='keeping.js']").src).then(() => Outbox.all())"""
CACHED = """async () => {
    const texts = [JSON.stringify(localStorage)];
    for (const name of await caches.keys()) {
        const cache = await caches.open(name);
        for (const request of await cache.keys()) texts.push(request.url, await (await cache.match(request)).text());
    }
    return texts.join(" ");
}"""


class Signal:
    """Stands between the phone and the site, as a weak signal or a proxy does."""

    def __init__(self, app):
        self.app, self.stalled, self.answers_to_lose, self.asked = app, False, 0, []
        self.down_until = 0

    async def __call__(self, scope, receive, send):
        self.asked.append((scope["method"], scope["path"]))
        while self.stalled:
            await asyncio.sleep(0.05)
        if time.monotonic() < self.down_until:
            return await Response("Bad Gateway", 502)(scope, receive, send)
        if scope["method"] == "POST" and self.answers_to_lose:
            self.answers_to_lose -= 1
            await self.app(scope, receive, lambda message: asyncio.sleep(0))
            return await Response("Gateway Timeout", 504)(scope, receive, send)
        return await self.app(scope, receive, send)


@pytest.fixture
def signal(app):
    return Signal(app)


@pytest.fixture
def address(signal):
    with serving(signal) as address:
        yield address
        signal.stalled = False


@pytest.fixture(autouse=True)
def _town(registry, tmp_path):
    build_town(registry, tmp_path)


def saved(page, marks):
    page.goto("/")
    expect(page.locator("#signal")).to_contain_text(f"Saved for use with no signal: {marks} marks")


def everything_kept(page):
    return f"{page.evaluate(CACHED)} {page.evaluate(WAITING)}"


def until(page, condition):
    for _ in range(600):
        if condition():
            return
        page.wait_for_timeout(100)
    pytest.fail("It never came to pass.")


def listed(page):
    return page.locator(".marks li a strong")


def in_sight(page, *locators):
    """Wholly on the first screen, above the buttons at its foot."""
    foot = page.locator(".going").bounding_box()["y"]
    for locator in locators:
        box = locator.bounding_box()
        assert box["y"] >= 0 and box["y"] + box["height"] <= foot, locator


def write_report(page, condition="Good", notes="Under two inches of gravel.", picture=A_PHOTO):
    page.get_by_role("radio", name=condition).check()
    page.get_by_label("Notes").fill(notes)
    page.get_by_label("Photos").set_input_files(picture)
    page.get_by_role("button", name="Send report").click()


def test_with_no_signal_find_the_nearest_benchmark_read_it_and_report_it_once(browse, registry, signal):
    with browse(PHONE, offline=True, **HERE) as page:
        saved(page, 5)
        page.context.set_offline(True)
        signal.asked.clear()

        page.goto("/")
        expect(page.locator("#signal")).to_contain_text(
            re.compile(r"No signal\. Saved copy as of .*\((just now|1 minute ago)")
        )
        page.get_by_role("button", name="Near me").click()
        expect(listed(page)).to_have_text(["GONE", "GPS1", "496-C", "12"])
        page.get_by_label("Usable only").check()
        page.get_by_text("Filters").click()
        page.get_by_role("combobox", name="Control").select_option("vertical")
        expect(listed(page)).to_have_text(["496-C", "12"])
        # 0.001° of the meridian at 39° is 111.0 m.
        expect(page.locator(".marks li").first).to_contain_text(re.compile(r"~36[45] ft N.*Chiseled square"))
        expect(page.locator("#map")).to_have_attribute("data-street-names", re.compile("[1-9]"))
        fits(page)

        page.get_by_role("link", name="496-C").click()
        picture = page.get_by_role("img", name="disk.jpg")
        expect(picture).to_have_js_property("naturalWidth", 480)
        in_sight(page, page.get_by_text("103.61 usft"), page.get_by_text("Chiseled square"), picture)
        fits(page)

        page.get_by_role("link", name="Report", exact=True).click()
        expect(page.get_by_role("heading", name="Report 496-C")).to_be_visible()
        write_report(page)
        expect(page.get_by_text("saved on this device, with 1 photo")).to_be_visible()
        page.get_by_role("link", name="Back to the datasheet").click()
        expect(page.locator("#signal")).to_contain_text("1 report waiting")
        # Chromium's own checks for a newer worker are all that its offline mode lets through.
        assert {path for _, path in signal.asked} <= {"/worker.js", "/static/outbox.js"}
        assert registry.inbox.pending() == []

        signal.answers_to_lose = 1  # the office gets it, and the phone never hears so
        page.context.set_offline(False)
        until(page, registry.inbox.pending)
        page.reload()
        until(page, lambda: page.evaluate(WAITING) == [])
        assert signal.asked.count(("POST", "/report/city:496-C")) >= 2
    (report,) = registry.inbox.pending()
    assert (report.mark, report.recovery.notes, report.photos) == (
        "city:496-C",
        "Under two inches of gravel.",
        1,
    )


def test_the_next_connection_corrects_the_copy_and_nothing_private_is_ever_in_it(
    browse, registry, account, signal
):
    with browse(PHONE, offline=True) as page:
        page.goto("/sign-in")
        page.get_by_label("Name").fill(NAME)
        page.get_by_label("Password").fill(PASSWORD)
        follow(page.get_by_role("button", name="Sign in"))
        saved(page, 5)
        expect(listed(page)).to_contain_text(["VAULT"])
        page.goto("/marks/city:VAULT")
        page.goto("/marks/city:12")
        expect(page.get_by_text("4471")).to_be_visible()
        page.goto("/report/city:VAULT")
        page.context.set_offline(True)
        write_report(page)
        expect(page.get_by_role("alert")).to_contain_text("cannot wait on this device")
        kept = everything_kept(page)
        assert "Chiseled square" in kept and "/photos/" in kept
        assert not re.search(f"VAULT|reservoir|gate code|{NAME}|form_key", kept)

        page.goto("/marks/city:VAULT")
        expect(page.get_by_text("needs a signal")).to_be_visible()
        page.goto("/marks/city:12?unit=m")  # never other numbers than were asked for
        page.get_by_role("link", name="in its usual datum and unit").click()
        expect(page.locator(".sheet")).to_contain_text("98.20 usft")

        registry.edit("496-C", Edit(restricted=True))
        registry.recover("12", Recovery(condition="destroyed"))
        signal.asked.clear()
        signal.down_until = time.monotonic() + 1  # the phone says that it is online a little too soon
        page.context.set_offline(False)
        expect(page.locator(".sheet-alert")).to_contain_text("DESTROYED")  # on the page that was left open
        saved(page, 4)
        assert not any("unplaced" in path or "layers.json" in path for _, path in signal.asked)
        page.context.set_offline(True)
        assert not re.search("496-C|496-c|Chiseled|/photos/[0-9a-f]", everything_kept(page))
        page.goto("/marks/city:12")
        expect(page.locator(".sheet-alert")).to_contain_text("DESTROYED")

        page.clock.set_system_time(page.evaluate("Date.now()") / 1000 + 3.5 * 86400)
        page.goto("/offline")
        expect(page.locator("#signal")).to_contain_text("(3 days ago)")
        page.get_by_role("button", name="Remove the copy").click()
        expect(page.get_by_text("Nothing is saved")).to_be_visible()
        assert page.evaluate("caches.keys()") == []


def test_a_signal_too_weak_to_answer_and_a_report_that_the_office_refuses(browse, registry, signal):
    with browse(PHONE, offline=True) as page:
        saved(page, 5)
        page.context.set_offline(True)
        page.get_by_label("Usable only").check()  # the page that is open goes on from the copy
        expect(listed(page)).to_have_text(["12", "496-C", "GPS1", "UNPLACED"])
        expect(page.locator("#signal")).to_contain_text("No signal")
        page.goto("/report/city:12")
        page.get_by_label("Date of the visit").fill("2999-01-01")
        large = photo((3000, 1500)) + bytes(2_000_000)
        write_report(page, "Poor", "Leaning.", A_PHOTO | {"buffer": large})
        expect(page.get_by_text("Waiting for a signal")).to_be_visible()
        assert page.evaluate(f"{WAITING}.then(([one]) => one.photos[0].bytes.byteLength)") < 500_000
        page.goto("/offline")
        page.context.set_offline(False)
        page.get_by_role("link", name="Correct it").click()
        expect(page.get_by_role("alert")).to_contain_text("2999")
        page.get_by_label("Date of the visit").fill("2024-05-14")
        page.get_by_role("button", name="Send report").click()
        expect(page.get_by_text("has reached the office")).to_be_visible()
        assert page.evaluate(WAITING) == []

        signal.stalled = True
        page.goto("/marks/city:12")
        expect(page.locator("#signal")).to_contain_text("Saved copy as of")
        expect(page.locator(".sheet")).to_contain_text("98.20 usft")
        signal.stalled = False
    (report,) = registry.inbox.pending()
    assert (report.recovery.date, report.recovery.notes, report.photos) == ("2024-05-14", "Leaning.", 1)
    assert Image.open(io.BytesIO(registry.inbox.photo(report.reference, 1))).size == (1024, 2048)  # upright


def test_the_map_follows_the_crew_to_the_chosen_mark(browse):
    with browse(PHONE, **HERE) as page:
        page.goto("/marks/city:GPS1")
        in_sight(
            page,
            page.get_by_text(re.compile(r"^N 4\d\d,\d{3}\.\d{3}  ?E\s1,")),
            page.get_by_text("Brass disk"),
        )
        page.get_by_role("link", name="Go to it").click()
        # At 39.1°, 0.001° is 111.0 m along the meridian and 86.5 m along the parallel. A sphere is 0.3% off.
        expect(page.locator("#guide-away")).to_have_text(re.compile("14[12] ft E"))
        directions = page.get_by_role("link", name="Driving directions")
        expect(directions).to_have_attribute("href", re.compile("destination=39.100000%2C-84.499500"))
        page.context.set_geolocation({"latitude": 39.13, "longitude": -84.4995, "accuracy": 5})
        expect(page.locator("#guide-away")).to_have_text("2.1 mi S")
        expect(page.locator("#guide-doubt")).to_contain_text("180° true")
        expect(page.locator(".crew")).to_be_in_viewport()
        page.context.set_geolocation({"latitude": 39.10001, "longitude": -84.4995, "accuracy": 5})
        expect(page.locator("#guide-doubt")).to_have_text("Find it by its description")
        expect(page.locator("#guide-arrow")).to_be_hidden()
        fits(page)

        page.get_by_role("button", name="Stop going").click()
        page.get_by_role("button", name="Near me").click()
        expect(listed(page).first).to_have_text("GPS1")
        page.context.set_geolocation({"latitude": 39.1031, "longitude": -84.5, "accuracy": 5})
        expect(listed(page).first).to_have_text("12")
        expect(page.locator(".crew")).to_be_in_viewport()


def test_the_site_can_be_installed(driver, address):
    with launch(driver) as browser:  # the headless shell installs nothing, and so finds no fault
        page = browser.new_page(**PHONE)
        page.goto(f"{address}/offline")
        errors = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
        leave(page.context)
    assert {error["errorId"] for error in errors["installabilityErrors"]} <= {"in-incognito"}


def publish(registry, folder):
    public = registry.public()
    for old in folder.rglob("*.html"):
        old.unlink()
    for path, content in SiteCopy(public, public.edition(), FileLinks()).folder():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)


@contextmanager
def web_host(folder):
    quiet = type("Quiet", (SimpleHTTPRequestHandler,), {"log_message": lambda *_: None})
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_plain_files_under_any_path_work_offline_and_search_as_the_live_site_does(
    browse, registry, client, tmp_path
):
    odd = "A/B <i>#1?"
    store(registry, replace(benchmark(odd, 39.11, "Nail in São Paulo Avenue."), aliases=("JZ0042",)))
    configure(registry, unit=str(Unit.METRE))
    publish(registry, tmp_path / "www/public works")
    searches = {
        "496c": ["496-C"],
        "BM 12": ["12"],
        "jz0042": [odd],
        "sao paulo ave": [odd],
        "chisel": ["496-C"],
        "Vine Street & Elm": ["12", "496-C", "GONE", "GPS1"],
        "39.103, -84.5": ["12", "496-C", "GONE", "GPS1", odd],
        "reservoir": [],
    }
    with (
        web_host(tmp_path / "www") as host,
        browse(PHONE, site=f"{host}/public%20works/", offline=True) as page,
    ):
        page.goto("offline.html")
        expect(page.locator("#held")).to_contain_text("Saved: 6 marks and 1 photo")
        page.context.set_offline(True)
        for text, found in searches.items():
            page.goto(f"./?q={text.replace('&', '%26')}")
            expect(page.locator(".tally")).to_be_visible()
            assert listed(page).all_inner_texts() == found, text
            if "&" not in text:  # the live site knows where two streets cross
                live = re.findall(
                    "<strong>([^<]*)</strong></a>", client.get("/map/list", params={"q": text}).text
                )
                assert [name.replace("&lt;", "<").replace("&gt;", ">") for name in live] == found, text
        expect(page.locator(".leaflet-control-scale")).to_have_text(
            re.compile(r"\d+ m|[12] km")
        )  # still in town
        page.get_by_role("link", name="List").click()
        page.get_by_role("link", name=odd).click()
        expect(page.locator(".sheet")).to_contain_text("São Paulo")
        expect(page.locator("#signal")).to_contain_text("No signal. Published")

        registry.edit("496-C", Edit(restricted=True))
        publish(registry, tmp_path / "www/public works")
        page.context.set_offline(False)
        page.goto("offline.html")
        expect(page.locator("#held")).to_contain_text("Saved: 5 marks and 0 photos")
        assert "Chiseled" not in everything_kept(page)
