"""The public site as plain files. A phone keeps them for use with no signal, and `publish` writes them out.

A file's bytes depend only on what it shows, never on the date, so a phone fetches again only what has changed.
"""

import hashlib
import json
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, NamedTuple

from registry.errors import NotFoundError
from registry.formats.print_pictures import for_print
from registry.progress import Progress, silent
from registry.records.monument import Monument
from registry.records.notes import Attachment
from registry.records.sheet import Edition, Neighbor, Sheet
from registry.reports.document import Picture
from registry.service.registry import Registry
from registry.service.search.map import Finder
from registry.web import listing, marks, reporting, searching
from registry.web.assets import WORKER, assets, manifest
from registry.web.forms import Form
from registry.web.links import Links, page_file
from registry.web.pages import TEMPLATES

INVENTORY = "inventory.json"
ISSUED = "issued.json"

_PHOTO_SIDE = 1200  # pixels: enough to read a stamping, or the ties in a sketch
_PHOTO_BYTES = 200_000  # about the most that such a photo takes
_LARGEST_KEPT = 3_000_000  # an attached PDF above this needs a signal


class Kept(NamedTuple):
    """A file for a phone to keep. Both `path` and `address`, the page that it stands in for, are from the root.

    A file that is named by its checksum never changes, and needs no `digest`.
    """

    path: str
    address: str
    digest: str | None
    size: int


class SiteCopy:
    """The files for an edition, which must come from `Registry.public()`."""

    def __init__(self, registry: Registry, edition: Edition, links: Links) -> None:
        if any(sheet.entry.mark.restricted or sheet.private_columns for sheet in edition.sheets):
            raise ValueError("A copy of the site must be made from the public's edition.")
        self._registry, self._links = registry.public(), links
        self._office = edition.office
        # Bad news comes first, so that it reaches a phone even if its signal does not last.
        self._sheets = sorted(edition.sheets, key=lambda sheet: sheet.entry.mark.usable)
        self._written: dict[str, tuple[Sheet, bytes]] = {}
        self._entries = [sheet.entry for sheet in edition.sheets]
        self.attachments = {
            _attachment_file(file.sha256, file.media_type): (entry.mark.full_name, file)
            for entry in self._entries
            for file in entry.mark.attachments
        }

    def folder(
        self, more: Mapping[str, bytes] | None = None, progress: Progress = silent
    ) -> Iterator[tuple[str, bytes]]:
        """Every file of a site that needs no server, by its path. `more` are pages to keep offline with them."""
        kept = []
        for file, content in self.pages(progress):
            kept.append(file)
            yield file.path, content
        others = {**(more or {}), **{path: file.read_bytes() for path, file in assets().items()}}
        yield from others.items()
        for done, path in enumerate(self.attachments, 1):
            yield path, self.attachment(path)
            progress("Copying photos", done, len(self.attachments))
        yield "manifest.json", manifest(self._office, self._links)
        yield WORKER.name, WORKER.read_bytes()
        kept += [_kept(path, path, content) for path, content in (more or {}).items()]
        inventory = self.inventory(kept)
        yield INVENTORY, inventory
        yield ISSUED, issued(self.summary(inventory))

    def reuse(self, earlier: "SiteCopy") -> None:
        """Take over the pages of the live site's earlier copy, where their sheets have not changed."""
        if earlier._office == self._office:
            self._written = {name: page for name, page in earlier._written.items() if name in self._names}

    def pages(self, progress: Progress = silent) -> Iterator[tuple[Kept, bytes]]:
        """The files that are made from the edition, in the order in which a phone should fetch them."""
        links = self._links
        unit = listing.distance_unit(self._office, [entry.mark for entry in self._entries])
        rows = [listing.listed(entry, unit) for entry in self._entries]
        own = self._office.network.lower()
        rows.sort(key=lambda row: row.mark.network.lower() != own)  # as the live site lists them
        yield self._file("marks.json", searching.compact_json(listing.catalog(rows, links)))
        yield self._file("layers.json", searching.compact_json(Finder(self._registry).linework()))
        if seal := self._registry.seal():
            yield self._file("seal.jpg", for_print(seal) or b"")
        context = searching.map_context(self._registry, self._office, Form(), unit)
        context["map"]["extent"] = searching.extent(self._registry)
        yield self._page("map.html", "index.html", links.map(), **context, results=None)
        yield self._page("offline.html", "offline.html", links.offline())
        if links.live:
            yield self._page("saved_report.html", "report.html", "/report/", **reporting.form_context(Form()))
        else:
            yield self._page("list.html", "list.html", links.file("list.html"), rows=rows)
        for done, sheet in enumerate(self._sheets, 1):
            name = sheet.entry.mark.full_name
            yield self._file(page_file(name), self._remembered_page(sheet), links.mark(name))
            progress("Writing datasheets", done, len(self._sheets))

    def page(self, template: str, path: str, **context: Any) -> bytes:
        """A template that extends `base.html`, as the file at `path`."""
        links = self._links.of_page(path)
        given = {
            "office": self._office,
            "user": None,
            "saved": True,
            "links": links,
            "here": links.file(path),
        }
        return TEMPLATES.get_template(template).render(given | context).encode(errors="replace")

    def attachment(self, path: str) -> bytes:
        """One of `attachments`. A photo is reduced."""
        if path not in self.attachments:
            raise NotFoundError("There is no such file. Its mark's datasheet lists those that it has.")
        name, file = self.attachments[path]
        _, content = self._registry.attachment(name, file.sha256)
        return (for_print(content, _PHOTO_SIDE) or content) if _is_image(file.media_type) else content

    def inventory(self, pages: list[Kept]) -> bytes:
        """All that a phone keeps: what pages load, these pages, and last the photos."""
        loaded = [_kept(path, path, file.read_bytes()) for path, file in assets().items()]
        attached = [
            Kept(path, path, None, size)
            for name, (_, file) in self.attachments.items()
            if (size := _copied_size(file)) <= _LARGEST_KEPT and (path := self._links.copy_folder + name)
        ]
        return searching.compact_json([*loaded, *pages, *attached])

    def summary(self, inventory: bytes) -> dict[str, Any]:
        """What a phone asks at each connection, to learn whether its copy still holds."""
        return {
            "inventory": digest(inventory),
            "marks": len(self._entries),
            "photos": sum(_is_image(file.media_type) for _, file in self.attachments.values()),
            "bytes": sum(Kept(*row).size for row in json.loads(inventory)),
        }

    def _file(self, name: str, content: bytes, address: str | None = None) -> tuple[Kept, bytes]:
        path = self._links.copy_folder + name
        stands_for = path if address is None else address.removeprefix(self._links.root)
        return _kept(path, stands_for, content), content

    def _page(self, template: str, path: str, address: str, **context: Any) -> tuple[Kept, bytes]:
        return self._file(path, self.page(template, path, **context, here=address), address)

    def _remembered_page(self, sheet: Sheet) -> bytes:
        mark, sheet = sheet.entry.mark, replace(sheet, office=self._office, changeset=None)
        old, packed = self._written.get(mark.full_name, (None, b""))
        # The offices are equal, and comparing their boundaries again for each mark would be slow.
        same = old and old.entry.mark.revision == mark.revision and replace(old, office=self._office) == sheet
        content = zlib.decompress(packed) if same else self._mark_page(sheet)
        self._written[mark.full_name] = sheet, packed if same else zlib.compress(content, 1)
        return content

    def _mark_page(self, sheet: Sheet) -> bytes:
        mark = sheet.entry.mark
        path = page_file(mark.full_name)
        links = self._links.of_page(path)

        def address(picture: Picture) -> str:
            if picture.sha256 == self._office.seal:
                return links.copied("seal.jpg")
            return links.copied(_attachment_file(picture.sha256, picture.media_type))

        return self.page(
            "mark.html",
            path,
            here=links.mark(mark.full_name),
            mark=mark,
            chosen={},
            shown=replace(sheet, neighbours=self._copied_neighbors(sheet)),
            sheet=marks.fragment(sheet, address, footer=_last_change(mark)),
        )

    def _copied_neighbors(self, sheet: Sheet) -> tuple[Neighbor, ...]:
        """Those that a link can lead to. On the live site that is all of them."""
        return tuple(n for n in sheet.neighbours if self._links.live or n.entry.mark.full_name in self._names)

    @cached_property
    def _names(self) -> set[str]:
        return {entry.mark.full_name for entry in self._entries}


def issued(summary: dict[str, Any]) -> bytes:
    """A copy's summary, saying that it is the registry's state at this moment."""
    return searching.compact_json(summary | {"as_of": datetime.now(UTC).isoformat(timespec="seconds")})


def digest(content: bytes) -> str:
    """As static/worker.js computes it."""
    return hashlib.sha256(content).hexdigest()[:16]


def _kept(path: str, address: str, content: bytes) -> Kept:
    return Kept(path, address, digest(content), len(content))


def _is_image(media_type: str) -> bool:
    return media_type.startswith("image/")


def _attachment_file(sha256: str, media_type: str) -> str:
    return f"photos/{sha256}.jpg" if _is_image(media_type) else f"files/{sha256}.pdf"


def _copied_size(file: Attachment) -> int:
    return min(file.size, _PHOTO_BYTES) if _is_image(file.media_type) else file.size


def _last_change(mark: Monument) -> str:
    return f"This mark last changed in changeset {mark.revision}."
