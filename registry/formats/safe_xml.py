"""Parses XML within the limits. Entities are refused, and nothing that the file names is opened."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from registry.errors import InputError
from registry.formats import limits
from registry.formats.source import Source

_PROLOGUE = re.compile(r"<!--.*?-->|<[?!][^<>]*>?", re.S)


def root_name(source: Source) -> str | None:
    """The first element's name, in lower case. None if the file is not XML."""
    start = (source.text or "")[:20_000].lstrip()
    match = re.search(r"<(?:[\w.-]+:)?([\w.-]+)", _PROLOGUE.sub("", start)) if start[:1] == "<" else None
    return match[1].lower() if match else None


def parse(source: Source) -> Element:
    """The document, with the namespaces taken off its elements' names."""
    depth = 0
    root: Element | None = None
    try:
        for event, element in ElementTree.iterparse(
            io.StringIO((source.text or "").lstrip()), ("start", "end")
        ):
            depth += 1 if event == "start" else -1
            if depth > limits.NESTING:
                raise limits.too_deep(source.name)
            element.tag, root = element.tag.rpartition("}")[2], element
    except DefusedXmlException:
        raise has_entities(source.name) from None
    except ParseError as error:
        raise InputError(
            f"{source.name} is XML that is cut short or damaged ({error}). Save or download it again."
        ) from None
    assert root is not None
    return root


def has_entities(name: str) -> InputError:
    return InputError(
        f"{name} declares XML entities, which the registry never expands. Save it again without them."
    )


def text_at(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()
