"""Users' text in XML, where it must stay text."""

import re
from xml.sax.saxutils import escape

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escaped(value: object) -> str:
    """Text for an element or an attribute. A character that XML cannot hold becomes a space."""
    return escape(_NOT_XML.sub(" ", str(value)), {'"': "&quot;", "\n": "&#10;"})


def attributes(**values: object) -> str:
    """The attributes that have a value, each with a space before it."""
    return "".join(f' {name}="{escaped(value)}"' for name, value in values.items() if value is not None)


def element(name: str, value: object) -> str:
    """An element that holds only text; nothing if there is none."""
    return "" if value is None else f"<{name}>{escaped(value)}</{name}>"
