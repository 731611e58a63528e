"""The registry's messages name commands and their options. On the site and on paper, they name pages and fields."""

import re

_PLACES = {
    "settings": "the staff's Settings page",
    "fit --list": "the staff's Settings page",
    "zones": "the Zone field",
    "grids": "the staff's Grids page",
    "import": "the staff's Import page",
    "layers": "the staff's Layers page",
    "observations": "the staff's Surveys page",
    "edit": "the staff's Edit page",
    "traverse": "a traverse",
    "localize": "their factor and origin",
    "fit": "a fit",
}
_NAMES = "|".join(_PLACES)
_LEAD_INS = {"Run": "Use ", "run": "use ", "like": "on "}
_LEAD_IN = rf"(?:\b({'|'.join(_LEAD_INS)}):? )?"
_QUOTED = re.compile(rf"{_LEAD_IN}`monuments ({_NAMES})\b[^`<]*`(?:, or with no internet `[^`<]*`)?")
_BARE = re.compile(
    rf"{_LEAD_IN}\bmonuments ({_NAMES})\b(?: (?:add|fetch|streets|or adjust|--[a-z-]+|[A-Z]{{3,}}\b|\"[^\"]*\"))*"
)
_OPTION = re.compile(r"(?<!\S)--([a-z][a-z-]+)")
_SETTING = re.compile(r"^Setting ([a-z_]+)\b", re.MULTILINE)
# The settings whose names are not the words on the Settings page.
_SETTING_LABELS = {
    "crs": "CRS (zone)",
    "geoid": "Geoid model",
    "geoid_height_m": "Geoid height, in meters",
    "level_tolerance_mm": "Levels close within",
    "model": "Fitted shift",
    "surveyor_license": "License number",
    "surveyor_seal": "Surveyor's stamp",
    "traverse_ratio": "A traverse closes within",
    "unrecovered_years": "A mark is overdue after",
    "web_address": "Public address",
}


def setting_labeled(text: str) -> str:
    """Each line that opens with a setting's name gets its label instead."""
    return _SETTING.sub(
        lambda name: f"“{_SETTING_LABELS.get(name[1]) or name[1].replace('_', ' ').capitalize()}”", text
    )


def for_pages(message: str) -> str:
    """A message of the registry's own, with neither commands nor options."""
    text = _BARE.sub(_place, without_commands(setting_labeled(message)))
    return _OPTION.sub(lambda option: f"“{option[1].replace('-', ' ')}”", text)


def without_commands(text: str) -> str:
    """For text or markup that may hold people's own words too, so only a command in backticks is replaced."""
    return _QUOTED.sub(_place, text) if "`monuments " in text else text


def _place(command: re.Match[str]) -> str:
    place = _LEAD_INS.get(command[1], "") + _PLACES[command[2]]
    starts_a_sentence = command.start() == 0 or command.string.endswith(". ", 0, command.start())
    return place[0].upper() + place[1:] if starts_a_sentence else place
