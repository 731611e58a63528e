import io
import threading
from decimal import Decimal

import pytest
from PIL import Image, PngImagePlugin

from registry import AmbiguousError, ConflictError, ImportOptions, InputError, NotFoundError, Recovery, Sight
from registry.formats import pictures
from registry.records.codes import Status
from registry.records.edit import Edit, Upload
from tests.builders import height, mark, position, store
from tests.keeping.pictures import picture

# Mark 6903 of Cincinnati's manual.
GRID = {"northing": "419,784.372", "easting": "1369818.747", "crs": "EPSG:3735"}
NGVD29 = {"height": "885.630", "height_unit": "usft", "vertical_datum": "NGVD 29"}


def test_a_mark_added_by_hand_keeps_its_digits_and_gives_the_manuals_scale_factor(monuments):
    monuments(
        *("add", "0042", "--northing", "419,784.372", "--easting", "1369818.747", "--crs", "EPSG:3735"),
        *("--height", "885.630", "--height-unit", "usft", "--vertical-datum", "ngvd 29", "--alias", "JZ1234"),
    )
    shown = monuments.json("show", "JZ1234", "--unit", "usft")
    assert (shown["id"], shown["computed"]["zone"]) == ("0042", "OH S")
    assert shown["computed"]["scale_factor"] == pytest.approx(0.99994545, abs=1e-8)
    assert "885.630 usft" in monuments("show", "0042").stdout
    assert "already names city:0042" in monuments("add", "0042", status=1).stderr
    assert monuments.json("add", "42")["changeset"] == 2


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (GRID | {"northing": GRID["easting"], "easting": GRID["northing"]}, "swapped"),
        (GRID | {"unit": "m"}, "US survey feet, it falls inside. So it does in the other foot"),
        (GRID | {"crs": "OH S"}, "Add --unit"),
        (GRID | {"crs": None}, "need a projected CRS"),
        (GRID | {"datum": "NAD27"}, "The CRS is on NAD83"),
        (GRID | {"latitude": "39"}, "and not both"),
        ({"latitude": "39.1", "longitude": "84.5", "datum": "NAD83"}, "Add a minus sign"),
        ({"latitude": "39.1", "longitude": "-84.5"}, "no datum"),
        (NGVD29 | {"height_unit": "feet"}, "usft or ift"),
        (NGVD29 | {"height_unit": None}, "no unit"),
        (NGVD29 | {"vertical_datum": None}, "no datum"),
        (NGVD29 | {"vertical_datum": "NAVD 89"}, "Define a local datum"),
        (NGVD29 | {"height": "885630"}, "not a possible height"),
        (NGVD29 | {"height": "1,234"}, "Height: .*decimal comma"),
        (NGVD29 | {"height": "nan"}, "not a number"),
        (NGVD29 | {"date": "2999-01-01"}, "in the future"),
        ({"stability": "Z"}, "class of stability"),
        ({"add_sights": (Sight(target="2", azimuth_text="35 55 03"),)}, "grid or geodetic"),
    ],
)
def test_what_would_have_to_be_guessed_is_refused(shared_registry, fields, message):
    with pytest.raises(InputError, match=message):
        shared_registry.add("1", Edit(**fields))
    assert shared_registry.last_changeset() is None


def test_the_offices_settings_fill_in_what_is_not_typed(registry):
    registry.configure(network="Cinti", crs="OH S", unit="usft", vertical_datum="NGVD29", datum="NAD83(1986)")
    added = registry.add("6903", Edit(**GRID | {"crs": ""}, height="885,63")).mark
    assert (added.full_name, added.position.unit, added.position.datum) == (
        "Cinti:6903",
        "usft",
        "NAD83(1986)",
    )
    assert (added.height.value, added.height.unit, added.height.datum) == (
        Decimal("885.63"),
        "usft",
        "NGVD29",
    )


def test_a_geographic_crs_gives_its_datum(registry):
    added = registry.add("1", Edit(latitude="39 06 N", longitude="84 30 W", crs="EPSG:6318")).mark
    assert (added.position.datum, added.position.geographic()) == ("NAD83(2011)", (39.1, -84.5))


def test_a_new_value_supersedes_the_one_on_its_datum_and_says_by_how_much(registry):
    store(registry, mark(heights=(height("200.000"), height("200.200", "NGVD29"))))
    outcome = registry.edit("1", Edit(height="200.012", height_unit="m", vertical_datum="NAVD88"))
    assert [h.status for h in outcome.mark.heights] == ["superseded", "current", "current"]
    assert [(d.shift_m, d.text) for d in outcome.differences] == [
        (0.012, "Height 200.012 m (NAVD88) supersedes 200.000 m (NAVD88): +0.012 m.")
    ]
    again = registry.edit("1", Edit(height="200.012", height_unit="m", vertical_datum="NAVD88"))
    assert again.changeset is None


def test_a_position_with_no_epoch_takes_over_from_one_with_an_epoch(registry):
    store(registry, mark(positions=(position(epoch=2010.0),)))
    edited = registry.edit("1", Edit(latitude="39.2", longitude="-84.5", datum="NAD83(2011)"))
    assert edited.mark.position.latitude == 39.2
    assert "moved 11,102 m" in edited.warnings[0]  # a tenth of a degree of the meridian at 39°


def test_a_weaker_method_displaces_an_adjusted_value_only_when_asked(registry):
    store(registry, mark(positions=(position(method="ADJUSTED"),)))
    fix = {"latitude": 39.10001, "longitude": -84.5, "position_method": "handheld"}
    with pytest.raises(ConflictError, match="--supersede"):
        registry.edit("1", Edit(**fix, datum="NAD83(2011)"))
    beside = registry.edit("1", Edit(**fix, datum="WGS84"))
    assert beside.mark.position.method == "ADJUSTED"
    assert "--prefer P2" in beside.warnings[0]
    asked = registry.edit("1", Edit(**fix, datum="NAD83(2011)", supersede=True))
    assert asked.mark.position.method == "HD_HELD2"


def test_staff_prefer_withdraw_and_reinstate_values(registry, monuments):
    old = height("199.9", status=Status.SUPERSEDED)
    store(registry, mark(heights=(height("200.0"), height("200.2", "NGVD29"), old)))

    def shown(*options):
        monuments("edit", "1", *options)
        return monuments.json("show", "1")["computed"]["height"]

    assert shown("--prefer", "ngvd 29") == 200.2
    assert shown("--prefer", "rule") == 200.0
    assert shown("--withdraw", "H1") == 200.2
    assert "Reinstate it first" in monuments("edit", "1", "--prefer", "H3", status=1).stderr
    with pytest.raises(AmbiguousError, match=r"H1 200.0 m .*; H3 199.9 m"):
        registry.edit("1", Edit(reinstate=("NAVD88",)))
    assert shown("--reinstate", "h3") == 199.9
    assert "withdrawn" in monuments("edit", "1").stdout
    assert "never altered" in monuments("edit", "1", "--vertical-datum", "NGVD29", status=1).stderr


def test_details_are_set_and_cleared_and_descriptions_pile_up(registry):
    registry.add("1", Edit(name="A", description="By the oak.", ties="3 m N of it", extra={"book": "12"}))
    edited = registry.edit(
        "1", Edit(name="", description="By the stump.", state="ohio", extra={"book": ""})
    ).mark
    assert (edited.name, edited.state, edited.extra) == (None, "OH", {})
    assert [(d.text, d.ties) for d in edited.descriptions] == [
        ("By the oak.", "3 m N of it"),
        ("By the stump.", "3 m N of it"),
    ]


def test_of_two_people_who_start_from_one_revision_only_the_first_may_save(registry):
    revision = registry.add("1").mark.revision
    outcomes = {}

    def save(author):
        try:
            outcomes[author] = registry.acting_as(author).edit("1", Edit(name=author), revision=revision)
        except ConflictError as error:
            outcomes[author] = str(error)

    threads = [threading.Thread(target=save, args=(author,)) for author in ("north crew", "south crew")]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    winner = registry.get("1").name
    assert outcomes.pop(winner).changeset == 2
    (refusal,) = outcomes.values()
    assert f"edit by {winner}" in refusal
    assert f"Name set to “{winner}”" in refusal


def test_an_alias_may_be_an_ngs_pid_but_not_a_neighbors_number(registry):
    store(registry, mark("1"), mark("2"), mark("AF8301", "NGS"))
    assert "also names NGS:AF8301" in registry.edit("1", Edit(add_aliases=("AF8301",))).warnings[0]
    assert registry.get("city:AF8301").id == "1"
    with pytest.raises(ConflictError, match="already names city:2"):
        registry.edit("1", Edit(add_aliases=("2",)))
    assert registry.edit("1", Edit(remove_aliases=("af8301",))).mark.aliases == ()


def test_intervisible_marks_see_each_other(registry, monuments):
    store(registry, mark("1"), mark("2"), mark("3", restricted=True))
    monuments("edit", "1", "--sight", "2")
    monuments("edit", "3", "--sight", "2")
    assert registry.get("2").sights == (Sight(target="1"),)
    monuments("edit", "2", "--remove-sight", "city:1")
    assert registry.get("1").sights == ()
    azimuth = ("--sight-kind", "azimuth mark", "--azimuth", "35 55 03", "--azimuth-kind", "grid")
    monuments("edit", "1", "--sight", "2", *azimuth, "--distance", "419.133 m")
    (sight,) = registry.get("1").sights
    assert (sight.azimuth, sight.distance) == (pytest.approx(35.9175), Decimal("419.133"))


def test_a_destroyed_mark_stays_and_its_reset_is_a_new_mark(registry, monuments):
    registry.add("6903", Edit(**GRID, **NGVD29))
    monuments("recover", "6903", "--condition", "Mark Destroyed", "--date", "14 May 2020")
    later = monuments("recover", "6903", "--condition", "not found", "--date", "2021")
    assert "stays destroyed" in later.stderr
    monuments("add", "6903R", "--replaces", "6903")
    assert "*** DESTROYED" in monuments("show", "6903").stdout
    assert (registry.get("6903R").replaces, registry.get("6903R").heights) == ("city:6903", ())
    assert "6903R" in monuments("show", "6903").stdout
    assert "replace itself" in monuments("edit", "6903", "--replaces", "6903R", status=1).stderr


def test_a_recovery_and_its_photos_are_one_changeset_or_none(registry):
    registry.add("1")
    visit = Recovery(date="2024-05-14", condition="OK", by=" Crew 2 ")
    with pytest.raises(InputError, match=r"page.jpg is not a whole JPEG"):
        registry.recover("1", visit, Upload("page.jpg", b"<html><script>"))
    outcome = registry.recover("1", visit, Upload("C:\\photos\\disk.gif", picture(kind="GIF")))
    assert outcome.changeset == 2
    assert outcome.mark.recoveries == (Recovery(date="2024-05-14", condition="good", by="Crew 2"),)
    (photo,) = outcome.mark.attachments
    assert (photo.name, photo.media_type, photo.date) == ("disk.png", "image/png", "2024-05-14")
    assert registry.recover("1", visit).changeset is None
    assert registry.edit("1", Edit(remove_recoveries=("R1",))).mark.recoveries == ()


def test_a_photo_is_turned_upright_and_loses_its_metadata(registry):
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x013B: "secret artist"})  # turned a quarter, and its owner
    exif.get_ifd(0x8825)[18] = "secret place"
    text = PngImagePlugin.PngInfo()
    text.add_text("Author", "secret author")
    photo = picture(kind="JPEG", exif=exif, comment="secret comment", xmp=b"secret xmp") + b"secret trailer"
    sketch = picture(pnginfo=text, exif=exif)
    assert photo.count(b"secret") == 5
    registry.add("1")
    for file in registry.attach("1", Upload("a.JPG", photo), Upload("b.png", sketch)).mark.attachments:
        content = registry.attachment("1", file.sha256)[1]
        assert b"secret" not in content
        assert Image.open(io.BytesIO(content)).size == (2, 4)


def test_the_public_cannot_fetch_a_restricted_marks_photo(registry):
    store(registry, mark("1", restricted=True), mark("2"))
    sha256 = registry.attach("1", Upload("a.png", picture())).mark.attachments[0].sha256
    for name in ("1", "2"):
        with pytest.raises(NotFoundError):
            registry.public().attachment(name, sha256)


def test_attachments_are_saved_without_overwriting_anything(registry, monuments, tmp_path):
    registry.add("1")
    (tmp_path / "tie.pdf").write_bytes(b"%PDF-1.4 sketch")
    monuments("attach", "1", tmp_path / "tie.pdf", "--caption", "Ties")
    (tmp_path / "tie.pdf").write_bytes(b"newer work")
    monuments("attach", "1", "--save", tmp_path)
    assert (tmp_path / "tie.pdf").read_bytes() == b"newer work"
    assert (tmp_path / "tie-2.pdf").read_bytes() == b"%PDF-1.4 sketch"


@pytest.mark.parametrize(("limit", "message"), [("LARGEST_FILE", "MB"), ("MOST_PIXELS", "megapixels")])
def test_an_outsize_picture_is_refused(monkeypatch, limit, message):
    monkeypatch.setattr(pictures, limit, 7)
    with pytest.raises(InputError, match=message):
        pictures.clean_picture("big.png", picture())


def test_a_mark_with_no_elevation_factor_is_not_told_what_that_factor_assumes(registry):
    registry.configure(crs="EPSG:3735", datum="NAD83(2011)")
    place = {"northing": "419650", "easting": "1370260"}
    registry.add("1", Edit(**place, height="884.21", height_unit="usft", vertical_datum="NGVD29"))
    assert registry.sheet("1").entry.computed.note == (
        "No elevation factor: the mark has no ellipsoid height and no geoid height."
    )


def test_two_epochs_for_one_position_are_refused(registry, tmp_path):
    said = {"datum": "NAD83(2011) epoch 2010.00", "epoch": 2017.5}
    with pytest.raises(InputError, match=r"another epoch than 2017\.5"):
        registry.add("1", Edit(latitude="37.1234567", longitude="-121.1234567", **said))
    (table := tmp_path / "marks.csv").write_text("id,latitude,longitude\n1,37.1234567,-121.1234567\n")
    with pytest.raises(InputError, match=r"another epoch than 2017\.5"):
        registry.import_files(table, options=ImportOptions(**said))


def test_a_typed_crs_gives_its_epoch_and_its_vertical_half(registry):
    place = {"latitude": "37.1234567", "longitude": "-121.1234567"}
    assert registry.add("1", Edit(**place, crs="ESRI:104024")).mark.position.epoch == 2017.5
    added = registry.add(
        "2", Edit(northing="419784.372", easting="1369818.747", crs="EPSG:6551+5703", height="269.941")
    )
    assert (added.mark.position.unit, added.mark.height.unit, added.mark.height.datum) == (
        "usft",
        "m",
        "NAVD88",
    )
