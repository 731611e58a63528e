"""The site in the system's Chromium, on a phone and on a desk."""

import io
import re

import pytest
from fastapi import FastAPI, Response
from PIL import Image
from playwright.sync_api import expect

from registry import Recovery
from tests.builders import configure, height, mark, position, store
from tests.web.conftest import NAME, PASSWORD, PHONE, SIZES, fits, follow, serving
from tests.web.photos import photo


def drawn(page, count):
    expect(page.locator("#map")).to_have_attribute("data-drawn", str(count))


def sign_in(page):
    page.get_by_label("Name").fill(NAME)
    page.get_by_label("Password").fill(PASSWORD)
    follow(page.get_by_role("button", name="Sign in"))


@SIZES
def test_find_a_mark_change_its_datum_report_it_and_see_the_report_accepted(browse, registry, account, size):
    registry.load_samples()
    with browse(size) as crew, browse(size) as office:
        crew.goto("/")
        drawn(crew, 24)
        fits(crew)
        crew.get_by_role("searchbox").fill("roberts field rdm")
        crew.get_by_role("button", name="Search").click()
        crew.get_by_role("link", name="AF8301").click()
        expect(crew.locator(".sheet")).to_contain_text("287,409.917")
        fits(crew)

        if size is PHONE:
            crew.get_by_text("Datum, zone, unit, date").click()
        crew.get_by_role("combobox", name="Datum").select_option("NAD83(1998)")
        crew.get_by_role("button", name="Show").click()
        expect(crew.locator(".sheet")).to_contain_text(re.compile(r"Computed from the .*NAD83\(1998\)"))
        expect(crew.locator(".sheet")).not_to_contain_text("287,409.917")

        crew.get_by_role("link", name="Report", exact=True).click()
        crew.get_by_role("radio", name="Poor").check()
        crew.get_by_label("Notes").fill("Disk scraped by a mower.")
        crew.get_by_label("Photos").set_input_files(
            {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo()}
        )
        crew.get_by_label("Email or phone").fill("crew@example.com")
        fits(crew)
        crew.get_by_role("button", name="Send report").click()
        crew.get_by_role("link", name="Back to the datasheet").click()
        expect(crew.locator(".sheet")).not_to_contain_text("mower")

        office.goto("/staff")
        sign_in(office)
        office.get_by_role("link", name="NGS:AF8301").click()
        expect(office.get_by_text("crew@example.com")).to_be_visible()
        fits(office)
        office.get_by_role("button", name="Accept and publish").click()
        expect(office.get_by_role("heading", name="Report accepted")).to_be_visible()
        office.get_by_role("button", name="Sign out").click()
        expect(office.get_by_role("link", name="Sign in")).to_be_visible()

        crew.reload()
        expect(crew.locator(".sheet")).to_contain_text("Disk scraped by a mower.")
        expect(crew.locator(".sheet-pictures img")).to_have_js_property("naturalWidth", 480)
        assert "crew@example.com" not in crew.content()


def tab_to(page, selector):
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"The Tab key never reaches {selector}.")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_the_keyboard_alone_moves_the_map_finds_a_mark_and_reports_it(browse, registry):
    registry.load_samples()
    with browse() as page:
        page.goto("/")
        drawn(page, 24)
        tab_to(page, "#map")
        page.keyboard.press("ArrowRight")
        expect(page.get_by_role("status")).to_contain_text("in view")
        page.goto("/")
        tab_to(page, "[name=q]")
        page.keyboard.type("AF8301")
        enter(page)
        tab_to(page, ".marks a")
        enter(page)
        tab_to(page, "a[href^='/report/']")
        enter(page)
        tab_to(page, "[name=condition]")
        page.keyboard.press("ArrowDown")
        tab_to(page, "form button")
        enter(page)
    assert [(r.mark, r.recovery.condition) for r in registry.inbox.pending()] == [("NGS:AF8301", "poor")]


def test_search_datasheets_and_downloads_need_no_javascript(browse, registry):
    registry.load_samples()
    with browse(PHONE, java_script_enabled=False) as page:
        page.goto("/")
        page.get_by_role("searchbox").fill("6903")
        page.get_by_role("button", name="Search").click()
        page.get_by_label("Select Cincinnati:6903").check()
        page.get_by_role("button", name="Download selected").click()
        page.get_by_role("link", name="6903").click()
        page.get_by_role("combobox", name="Unit").select_option("usft")
        page.get_by_role("button", name="Show").click()
        expect(page.locator(".sheet")).to_contain_text("419,784.372")


@SIZES
def test_near_me_a_tap_on_a_pin_and_ticks_that_outlast_a_search(browse, registry, size):
    store(registry, *(mark(f"M{n}", positions=(position(39.1 + n / 1000),), zone="OH S") for n in range(5)))
    here = {"latitude": 39.1041, "longitude": -84.5}
    with browse(size, geolocation=here, permissions=["geolocation"]) as page:
        page.goto("/")
        page.get_by_role("button", name="Near me").click()
        expect(page.locator(".marks li").first).to_contain_text(re.compile(r"11 m S\s+M4"))
        page.get_by_label("Select city:M4").check()
        expect(page.get_by_role("button", name="Download 1 selected mark")).to_be_visible()
        page.goto("/?q=M1")
        drawn(page, 1)
        page.locator("#map").click()
        expect(page.locator(".pin-card")).to_contain_text("M1")
        page.locator(".pin-card").get_by_label("Select").check()
        follow(page.get_by_role("button", name="Download 2 selected marks"))
        fits(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download").click()
        assert download.value.path().read_bytes().startswith(b"%PDF")
        expect(page.locator(".lead")).to_have_text("M1, M4")


def test_a_tick_made_before_the_scripts_arrive_is_kept(browse, registry):
    store(registry, mark(positions=(position(),)))
    with browse() as page:
        held = []
        page.route("**/ticks.js*", lambda route: held.append(route))
        page.goto("/", wait_until="commit")
        page.get_by_label("Select city:1").check()
        while not held:
            page.wait_for_timeout(50)
        held[0].continue_()
        expect(page.get_by_role("button", name="Download 1 selected mark")).to_be_visible()


def test_symbols_differ_without_their_colors(browse, registry):
    surveyed, scaled, leveled = (
        position(method="ADJUSTED"),
        position(method="SCALED"),
        height(method="ADJUSTED"),
    )
    store(
        registry,
        mark("horizontal", positions=(surveyed,)),
        mark("vertical", positions=(scaled,), heights=(leveled,)),
        mark("both", positions=(surveyed,), heights=(leveled,)),
        mark("destroyed", positions=(surveyed,), recoveries=(Recovery(condition="destroyed"),)),
    )
    inked = """canvas => {
        const { data } = canvas.getContext("2d").getImageData(canvas.width / 2 - 10, canvas.height / 2 - 10, 20, 20);
        const dark = ([red, green, blue, alpha]) => alpha > 200 && Math.min(red, green, blue) < 90;
        return Array.from({ length: 400 }, (_, i) => dark(data.slice(4 * i, 4 * i + 4)));
    }"""
    shapes = []
    with browse() as page:
        for name in "horizontal", "vertical", "both", "destroyed":
            page.goto(f"/?q={name}")
            drawn(page, 1)
            shapes.append(page.locator("#map canvas").evaluate(inked))
    for index, shape in enumerate(shapes):
        for other in shapes[:index]:
            assert sum(a != b for a, b in zip(shape, other, strict=True)) > 25


def test_the_offices_base_map_is_drawn_and_the_map_outlives_it(browse, registry):
    store(registry, mark(positions=(position(),)))
    tiles, tile = FastAPI(), io.BytesIO()
    Image.new("RGB", (256, 256), "wheat").save(tile, "PNG")
    tiles.get("/up/{z}/{x}/{y}")(lambda: Response(tile.getvalue(), media_type="image/png"))
    with serving(tiles) as source, browse(also=(source,)) as page:
        configure(registry, base_map=source + "/up/{z}/{x}/{y}", base_map_credit="<b>County</b> GIS")
        page.goto("/")
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(page.get_by_text("<b>County</b> GIS")).to_be_visible()
        configure(registry, base_map=source + "/down/{z}/{x}/{y}")
        page.goto("/")
        drawn(page, 1)
        page.locator("#map").click()
        expect(page.get_by_role("link", name="Datasheet")).to_be_visible()


def test_every_other_page_fits_a_phone(browse, registry, account):
    registry.load_samples()
    with browse(PHONE) as page:
        page.goto("/sign-in")
        sign_in(page)
        for path in (
            *(
                "/about",
                "/changes",
                "/changes/1",
                "/history/NGS:AF8301",
                "/staff/edit/NGS:AF8301",
                "/staff/add",
            ),
            *(
                "/staff/visit/NGS:AF8301",
                "/staff/undo/1",
                "/staff/settings",
                "/staff/import",
                "/staff/audit",
                "/staff/manual",
                "/staff/2022",
            ),
        ):
            page.goto(path)
            fits(page)


def test_no_figure_of_a_datasheet_is_cut_off_on_a_phone(browse, registry):
    registry.load_samples()
    with browse(PHONE) as page:
        page.goto("/marks/NGS:AF8301")
        assert "Combined factor" in page.content()
        cut = "tables => tables.filter(t => t.querySelector('.sheet-number') && t.scrollWidth > t.clientWidth).length"
        assert page.eval_on_selector_all(".sheet-table", cut) == 0
        page.goto("/marks/6903")
        assert "E\N{NO-BREAK SPACE}1,369,818.747" in page.inner_text(".sheet-values")
