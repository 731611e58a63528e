"""Least-squares adjustments: running one, publishing it, and what the published ones show."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from registry import survey
from registry.errors import InputError
from registry.formats.batch import TableOptions
from registry.records.adjustments import AdjustmentSetup, StoredAdjustment
from registry.records.query import View
from registry.service.adjustments.publication import Publication
from registry.service.calculations import Calculations, FileCalculations, Table
from registry.service.snapshot import AsOf
from registry.service.surveys import RawFile


class FileAdjustments(FileCalculations):
    """The calculations with no database, and least squares among them."""

    def adjust(
        self,
        *files: RawFile,
        surveys: Sequence[str] = (),
        view: View | None = None,
        setup: AdjustmentSetup | None = None,
        control: Table | None = None,
        approximate: Table | None = None,
        reading: TableOptions | None = None,
        again: str | None = None,
        as_of: AsOf = None,
    ) -> "survey.Adjustment":
        """Adjust files of measurements, stored `surveys` or both by least squares. Nothing is stored.

        A file may also be its name and its bytes. The view's `crs` may be "plane". `control` holds every value in
        it, and `approximate` gives starting values. `reading` may be an `ObservationOptions`. `again` names a stored
        adjustment, whose surveys and choices serve where no others are given.
        """
        from registry.service.adjustments.network import Network
        from registry.service.adjustments.request import Request

        request = Request.of(
            files,
            surveys=surveys,
            view=view,
            setup=setup,
            control=control,
            approximate=approximate,
            reading=reading,
            again=again,
        )
        with self._survey_snapshot(as_of) as snapshot:
            return Network(snapshot, request).adjusted()

    def write_starnet(
        self, path: str | Path, *files: RawFile, as_of: AsOf = None, **choices: Any
    ) -> list[str]:
        """Write what `adjust` would use, given the same `choices`, as a Star*Net data file.

        Returns warnings about what the format cannot carry.
        """
        from registry.formats.output import whole_file
        from registry.service.adjustments.network import Network
        from registry.service.adjustments.request import Request
        from registry.service.adjustments.starnet import starnet_file

        with self._survey_snapshot(as_of) as snapshot:
            network = Network(snapshot, Request.of(files, **choices))
            if any(
                source.path and source.path.resolve() == Path(path).resolve() for source in network.sources
            ):
                raise InputError(f"{path} is one of the files being adjusted. Name another for Star*Net.")
            written = starnet_file(network, network.adjusted())
        with whole_file(Path(path)) as temporary:
            temporary.write_text(written.text, encoding="utf-8", newline="\r\n")
        return written.warnings


class Adjustments(Calculations, FileAdjustments):
    """What is stored is not open to the public view, since an adjustment may show a restricted mark."""

    def publish_adjustment(
        self,
        name: str,
        *files: RawFile,
        only: Sequence[str] = (),
        side_shots: bool = False,
        network: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        **choices: Any,
    ) -> Publication:
        """`adjust` with the same `choices`; and if it passes, store it and make its values current, in one changeset.

        Held marks, NGS's marks and unchecked stations are left as they are. `only` names the stations to publish
        instead, and `side_shots` adds the unchecked ones. New marks join `network`, or else the office's.
        """
        from registry.service.adjustments.network import Network
        from registry.service.adjustments.publishing import Choice, publish
        from registry.service.adjustments.request import Request

        request = Request.of(files, **choices)
        with self._changing("adjust", reason, dry_run=dry_run) as change:
            return publish(change, Network(change, request), name, Choice(only, side_shots, network), dry_run)

    def adjustments(self, *, as_of: AsOf = None) -> list[StoredAdjustment]:
        """The published adjustments, oldest first, without their results."""
        from registry.service.surveys import stored

        with self._reading(as_of) as snapshot:
            return stored.stored_adjustments(snapshot)

    def adjustment(self, name: str, *, as_of: AsOf = None) -> StoredAdjustment:
        """One published adjustment, with its result as it was then."""
        from registry.service.surveys import stored

        with self._reading(as_of) as snapshot:
            return stored.stored_adjustment(snapshot, name)

    def movement(
        self,
        setup: AdjustmentSetup,
        view: View | None = None,
        *,
        surveys: Sequence[str] = (),
        control: Table | None = None,
        as_of: AsOf = None,
    ) -> "list[survey.Motion]":
        """How each benchmark has moved between the dates of the stored levels, relative to those that `setup` holds."""
        from registry.service.adjustments.movement import movement
        from registry.service.adjustments.request import Request

        request = Request.of((), surveys=surveys, view=view, setup=setup, control=control)
        with self._reading(as_of) as snapshot:
            return movement(snapshot, request)
