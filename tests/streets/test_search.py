"""Crossings, addresses, words and marks' numbers, as people type them."""

from contextlib import suppress

import pytest
import shapely
from hypothesis import given, strategies as st

from registry import AmbiguousError, Description, Query
from registry.compute.streets.addresses import Gazetteer
from registry.errors import RegistryError
from registry.records.layers import AddressRange, LayerFeature
from registry.records.search_words import terms
from registry.records.street_names import StreetIndex, whole_name
from registry.service.search.map import Finder
from tests.builders import mark, store
from tests.streets.town import line, mark_at, meters_from, segments

FEATURES = [
    LayerFeature(
        whole_name(fields["FULL_NAME"]),
        shapely.geometry.shape(shape),
        tuple(AddressRange(fields[f"{s}_F_ADD"], fields[f"{s}_T_ADD"]) for s in "LR" if fields[f"{s}_T_ADD"]),
    )
    for shape, fields in segments()
]


def gazetteer(features=FEATURES):
    index = StreetIndex(feature.name for feature in features)
    return Gazetteer(index, lambda names: [feature for feature in features if feature.name in names])


@pytest.mark.parametrize(
    ("typed", "east", "north"),
    [
        ("N 2nd St and Oak Ave", 120, 100),
        ("oak avenue & north second street", 120, 100),
        ("OAK AV. AT N. 2ND ST.", 120, 100),
        ("Oak/2nd", 120, 100),
        ("2 St @ Oak", 120, 100),
        ("2nd St N and Oak", 120, 100),
        ("the NE corner of Second and Main Streets", 120, 0),
        ("Twenty-First St and Saint John", 240, 200),
        ("St. John St. and twentyfirst", 240, 200),
        ("Mian St and First St", 0, 0),
        ("Main Stret and 1st", 0, 0),
        ("Oka Ave and N 1st St", 0, 100),
        ("Main and Oak", 1000, 0),  # only Oak Ct meets it
        ("Grand Boulevard and Main", 2000, 0),  # between the roadways
        ("Main St and 1st St, Springfield, OH 45501", 0, 0),
        ("100 Main St", 0, 0),
        ("150 Main Street", 120 * 50 / 98, 0),
        ("299 oak av.", 240, 100),
        ("200 block of Saint John Street", 120, 200),
        ("200-B Main St, Apt 4", 120, 0),
        ("200 Main St Springfield OH 45501", 120, 0),
        ("200 Main St 45501", 120, 0),
    ],
)
def test_a_place_in_any_spelling(typed, east, north):
    (place,) = gazetteer().places(typed)
    assert meters_from(place, east, north) < 0.5
    assert gazetteer().why_not(typed) is None


@pytest.mark.parametrize(
    "typed",
    [
        "Main St and 3rd St",
        "S 1st St and Main",
        "Oak Ave and Main St",
        "Oak Dr and 1st",
        "900 Main St",
        "Main St",
        "",
    ],
)
def test_no_other_place_is_given_for_one_that_is_not_there(typed):
    assert gazetteer().places(typed) == []


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("Penn Ave", {"Pennsylvania Ave NW"}),
        ("Mass. Avenue N.W.", {"Massachusetts Ave NW"}),
        ("Penn St", {"Penn St NE"}),
        ("Wash Ave", {"Washington Ave", "Washburn Ave"}),
        ("Penn Ave SE", set()),
        ("Park Rd", set()),
        ("West Ave", set()),
        ("Con Ave", set()),
    ],
)
def test_a_long_name_may_be_cut_short(typed, found):
    names = ["Pennsylvania Ave NW", "Penn St NE", "Massachusetts Ave NW", "Washington Ave", "Washburn Ave"]
    names += ["Parker Rd", "Westminster Ave", "Connecticut Ave"]
    assert StreetIndex(names).matches(typed).keys() == found


def test_a_layer_without_quadrants_lists_each_place_with_the_one_typed_first():
    def streets(name, *ends):
        return LayerFeature(name, shapely.geometry.shape(line(*ends)))

    features = [streets("7th St", (x, -900), (x, 900)) for x in (-500, 500)]
    features += [streets("Potomac Ave", (-900, y), (900, y)) for y in (-500, 500)]
    features.append(streets("7th St Expy SE", (700, -900), (700, 0)))
    places = gazetteer(features).places("Ptomac Av. S.E. and Seventh St. S.E.")
    assert len({place.read_as for place in places}) == 4 and meters_from(places[0], 500, -500) < 0.5


WORDS = [
    "Main",
    "St",
    "st.",
    "1st",
    "N",
    "NE",
    "and",
    "&",
    ",",
    "150",
    "Oak",
    "½",
    "twenty",
    "corner of",
    "OH",
    "²",
]


@given(st.text(max_size=30) | st.lists(st.sampled_from(WORDS), max_size=8).map(" ".join))
def test_any_text_gives_places_in_town_or_none(text):
    streets = gazetteer()
    assert all(meters_from(place, 0, 0) < 3500 for place in streets.places(text))
    assert streets.why_not(text) is None or "street layer" in streets.why_not(text)
    assert all(word.isalnum() for term in terms(text) for other in term.others for word in other)


def test_near_takes_a_crossing_or_an_address(town, monuments):
    store(town, mark_at("1", 130, 110), mark_at("2", 60, 8))
    (nearest, _) = monuments.json("find", "--near", "Oak Avenue and Second Street")
    assert (nearest["id"], round(nearest["distance_m"])) == ("1", 14)
    assert [row["id"] for row in monuments.json("find", "--near", "150 Main St", "--radius", "50ft")] == ["2"]
    assert "Nearest to 150 Main St." in monuments("find", "150 main street").stderr
    assert "Main St and Oak Ave do not meet" in monuments("find", "--near", "Main & Oak Ave", status=1).stderr


def test_where_several_places_fit_each_is_listed_as_a_point_to_give(town):
    store(town, mark_at("east", 1605, 5), mark_at("west", 1395, 5))
    with pytest.raises(AmbiguousError, match="fits 2 places") as refusal:
        town.find(Query(near="McKee and Main"))
    points = {text[-2]: text.split()[0] for text in refusal.value.candidates}
    assert [town.find(Query(near=points[side]))[0].mark.id for side in "EW"] == ["east", "west"]


def test_without_streets_near_says_how_to_get_them(monuments):
    assert "layers add streets" in monuments("find", "--near", "Main St and Oak Ave", status=1).stderr


@pytest.fixture
def described(registry):
    texts = {
        "496-C": "Catch basin at the southeast return of Post St. and San Pedro St.",
        "496-D": "Chiseled square, N. First Street at Meridian Av",
        "1496": "Brass disk, 24th St & McKee Rd",
        "BM 7A": "Top of curb, Twenty-First Avenue",
        "464-C": "Bolt",
    }
    store(registry, *(mark(id, descriptions=(Description(text=text),)) for id, text in texts.items()))
    return registry


def found(registry, typed):
    return [entry.mark.id for entry in registry.find(Finder(registry).understand(Query(typed)).query)]


def test_words_and_numbers_as_people_type_them(described):
    searches = {
        "496-C": (
            *("Post Street and San Pedro Street", "post st & san pedro", "corner of Post and San Pedro"),
            *("Psot Street", "Post and Sna Pedro", "SanPedro", "catchbasin", "SE return"),
            *("496C", "496 c", "BM 496-C", "b.m. #496c"),
        ),
        "496-D": ("1st St and Meridian Avenue", "North 1st", "Meridain Ave", "chisled square"),
        "1496": ("Twenty-Fourth Street", "24 St", "Mc Kee Road"),
        "BM 7A": ("21st Ave", "7A", "7-a", "BM7A"),
    }
    for id, typed in searches.items():
        assert {text: found(described, text)[:1] for text in typed} == {text: [id] for text in typed}
    assert found(described, "Post Street and Elm Street") == found(described, "25th St") == []


def test_a_slip_in_a_number_is_asked_about_and_never_undone(described, monuments):
    result = monuments("find", "469-C")
    assert result.stdout == "" and "Did you mean 496-C or 464-C?" in result.stderr


def test_every_hint_finds_a_mark_and_none_tells_of_a_restricted_one(town):
    secret = mark_at("1000", 10, 10, name="RESERVOIR", restricted=True)
    store(town, secret, mark_at("2000", 130, 110, name="LIBRARY"))
    public = town.public()
    examples = Finder(public).hints("zzz").examples
    assert examples[:3] == ("2000", "LIBRARY", "N 2nd St and Oak Ave")
    assert all(found(public, example) == ["2000"] for example in examples)
    assert (Finder(town).hints("1001").alike, Finder(public).hints("1001").alike) == (("1000",), ())
    assert Finder(town).understand(Query("resrevoir")).corrected
    assert not Finder(public).understand(Query("resrevoir")).corrected


def test_any_text_in_the_box_gives_marks_or_a_clear_error(town):
    store(town, mark_at("1", 130, 110))
    for text in (
        "\0 and \0",
        "'; &|!:*()",
        "² St",
        "٣ Main St",
        "a " * 99,
        "9" * 30 + " Main St",
        "and and and",
    ):
        with suppress(RegistryError):
            assert found(town, text) == []
            assert Finder(town).hints(text).examples[0] == "1"
