"""A document as HTML. It is built as a tree of elements, so that no text can become markup."""

import re
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias
from xml.etree.ElementTree import Element, SubElement, tostring

from registry.reports.document import (
    Block,
    Document,
    Facts,
    Figure,
    Index,
    KeyValues,
    Paragraph,
    Picture,
    Pictures,
    Section,
    Table,
)
from registry.reports.messages import without_commands
from registry.reports.qr import qr_code
from registry.reports.svg import svg_element
from registry.reports.text import harmless

# Every rule in it lies under `.sheet`, the class of a fragment's outer element.
STYLESHEET = Path(__file__).with_name("sheet.css")
_MOST_STACKED = 12  # rows; a longer table scrolls sideways

PictureAddress: TypeAlias = Callable[[Picture], str | None]


def render_html(document: Document) -> str:
    """A whole page that needs no other file."""
    page = Element("html", lang="en")
    head = SubElement(page, "head")
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", document.full_title)
    SubElement(head, "style").text = STYLESHEET.read_text(encoding="utf-8")
    SubElement(SubElement(page, "body"), "main").append(_article(document, _embedded, "sheet sheet-alone"))
    return f"<!DOCTYPE html>\n{without_commands(tostring(page, encoding='unicode', method='html'))}\n"


def render_fragment(document: Document, picture_address: PictureAddress = lambda picture: None) -> str:
    """An `<article>` with no inline style or script, for a page that links `STYLESHEET`.

    `picture_address` gives the URL of a photo or of the seal. With None, only a photo's caption appears.
    """
    article = _article(document, picture_address, "sheet")
    return without_commands(tostring(article, encoding="unicode", method="html"))


def _embedded(picture: Picture) -> str | None:
    if picture.content is None:
        return None
    kind = "png" if picture.content.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{b64encode(picture.content).decode()}"


def _article(document: Document, address: PictureAddress, classes: str) -> Element:
    article = Element("article", {"class": classes})
    _header(article, document, address)
    for kind, texts in (("alert", document.alerts), ("caution", document.cautions)):
        for text in texts:
            _add(article, "p", text, f"sheet-{kind}")
    for left, right in document.bands():
        band = _add(article, "div", None, "sheet-band") if right else article
        for sections in filter(None, (left, right)):
            column = _add(band, "div") if right else band
            for section in sections:
                _section(column, section, address)
    if document.disclaimer:
        _add(article, "p", document.disclaimer, "sheet-disclaimer")
    if document.footer:
        _add(article, "footer", document.footer)
    return article


def _header(article: Element, document: Document, address: PictureAddress) -> None:
    header = _add(article, "header")
    if document.seal and (source := address(document.seal)):
        SubElement(header, "img", {"class": "sheet-seal"}, src=source, alt=document.seal.caption)
    titles = _add(header, "div")
    if letterhead := " · ".join(filter(None, (document.issuer, document.kind))):
        _add(titles, "p", letterhead, "sheet-issuer")
    title = _add(titles, "h1", document.title + " " * bool(document.name))
    if document.name:
        _add(title, "span", document.name)
    if document.subtitle:
        _add(titles, "p", document.subtitle, "sheet-subtitle")
    if document.link and (code := qr_code(document.link)):
        _add(header, "div", None, "sheet-code").append(svg_element(code))


def _section(parent: Element, section: Section, address: PictureAddress) -> None:
    element = _add(parent, "section")
    if section.title:
        _add(element, "h2", section.title)
    for block in section.blocks:
        _block(element, block, address)


def _block(parent: Element, block: Block, address: PictureAddress) -> None:
    match block:
        case Facts() | Index():
            listed = _add(parent, "dl")
            for label, value, *_ in block.rows:
                _add(listed, "dt", label)
                _add(listed, "dd", _unbroken(value))
        case KeyValues():
            listed = _add(parent, "dl", None, "sheet-values")
            for row in block.rows:
                _add(listed, "dt", row.label)
                _add(_add(listed, "dd"), "strong", _unbroken(row.value)).tail = harmless(f" {row.details}")
        case Table():
            _table(parent, block)
        case Paragraph():
            if block.heading:
                _add(parent, "p", block.heading, "sheet-heading")
            _add(parent, "p", block.text)
        case Figure():
            figure = _add(parent, "figure")
            figure.append(svg_element(block.drawing))
            if block.caption:
                _add(figure, "figcaption", block.caption)
        case Pictures():
            gallery = _add(parent, "div", None, "sheet-pictures")
            for picture in block.rows:
                _picture(gallery, picture, address(picture))


def _picture(gallery: Element, picture: Picture, source: str | None) -> None:
    figure = _add(gallery, "figure")
    if source and (picture.content or picture.media_type.startswith("image/")):
        SubElement(figure, "img", src=source, alt=harmless(picture.caption))
    caption = _add(figure, "figcaption", None if source and not picture.content else picture.caption)
    if source and not picture.content:
        _add(caption, "a", picture.caption).set("href", source)


def _unbroken(value: str) -> str:
    """A line that broke after the E would seem to end with it, and make the northing an easting."""
    return re.sub(r"^(N \S+ +E) ", "\\1\N{NO-BREAK SPACE}", value)


def _table(parent: Element, table: Table) -> None:
    scroller = _add(parent, "div", None, "sheet-table")
    scroller.set("tabindex", "0")  # so that a keyboard can scroll a table that is wider than a phone
    # On a phone its rows are stacked, since a number that the screen's edge cuts off reads as a shorter one.
    stacks = bool(table.numeric) and len(table.headings) > 3 and len(table.rows) <= _MOST_STACKED
    element = _add(scroller, "table", None, "sheet-stacks" if stacks else None)
    classes = [
        " ".join(["sheet-number"] * (heading in table.numeric) + ["sheet-strong"] * (heading in table.key))
        for heading in table.headings
    ]
    head = _add(_add(element, "thead"), "tr")
    for heading, name in zip(table.headings, classes, strict=True):
        _add(head, "th", heading, name).set("scope", "col")
    body = _add(element, "tbody")
    for number, row in enumerate(table.rows):
        if number in table.groups:
            body = _add(element, "tbody") if number else body
            title = _add(_add(body, "tr"), "th", table.groups[number])
            title.attrib |= {"scope": "rowgroup", "colspan": str(len(row))}
        tone = "sheet-alarming" if number in table.alarming else None
        line = _add(body, "tr", None, "sheet-strong" if number in table.strong else tone)
        for cell, name, heading in zip(row, classes, table.headings, strict=True):
            _add(line, "td", cell, name).attrib |= {"data-heading": harmless(heading)} if stacks else {}


def _add(parent: Element, tag: str, text: str | None = None, classes: str | None = None) -> Element:
    element = SubElement(parent, tag, {"class": classes} if classes else {})
    element.text = text and harmless(text)
    element.tail = "\n" if tag not in ("span", "a", "strong") else None
    return element
