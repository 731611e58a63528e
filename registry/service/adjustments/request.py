"""What `adjust` is asked, and what a published adjustment adds to that when it is run again."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from registry.errors import InputError
from registry.formats.batch import TableOptions
from registry.geodesy.units import Unit
from registry.records.adjustments import AdjustmentSetup, StoredAdjustment, overridden
from registry.records.query import View
from registry.service.adjustments.weights import with_units
from registry.service.calculations import Table
from registry.service.surveys import RawFile
from registry.survey.network.control import Control

_OF_THE_FRAME = ("crs", "datum", "epoch", "vertical_datum")


@dataclass(frozen=True)
class Request:
    """What `adjust` is asked. `again` names a stored adjustment, whose choices serve where none are given."""

    files: Sequence[RawFile]
    surveys: Sequence[str] = ()
    view: View = field(default_factory=View)
    setup: AdjustmentSetup = field(default_factory=AdjustmentSetup)
    control: Table | None = None
    approximate: Table | None = None
    reading: TableOptions = field(default_factory=TableOptions)
    again: str | None = None

    @classmethod
    def of(cls, files: Sequence[RawFile], **choices: Any) -> "Request":
        """A choice of None is the default."""
        return cls(files, **{name: value for name, value in choices.items() if value is not None})


def resumed(request: Request, earlier: StoredAdjustment) -> Request:
    """Coordinates from a table or a file say nothing of another datum, so for that the control must be given anew."""
    view = overridden(earlier.view, request.view)
    if request.view.crs and not request.view.unit:
        view = replace(view, unit=None)
    before = with_units(earlier.setup, unit_of(earlier))
    setup = replace(overridden(before, request.setup), sigmas={**before.sigmas, **request.setup.sigmas})
    if request.control is not None and not request.setup.hold:
        setup = replace(setup, hold=(), weighted=False)
    anew = request.control is not None or request.setup.hold or (setup.hold and not earlier.control_table)
    if not anew and _in_another_frame(request, earlier):
        raise InputError(
            f"The control of {earlier.name} came from {earlier.control_table or 'its files'}, which does not carry "
            "over to another datum or CRS. Give new control with --hold or --control."
        )
    return replace(request, view=view, setup=setup, surveys=(*earlier.surveys, *request.surveys))


def kept_starts(request: Request, earlier: StoredAdjustment) -> Sequence[Control]:
    """Beside other control, only their heights still serve: those reduce the distances."""
    if request.control is None and not request.setup.hold and not _in_another_frame(request, earlier):
        return earlier.starts
    return [Control(id=mark.id, height_m=mark.height_m) for mark in earlier.starts]


def unit_of(earlier: StoredAdjustment) -> Unit:
    assert earlier.result
    return earlier.result.frame.unit


def _in_another_frame(request: Request, earlier: StoredAdjustment) -> bool:
    view = overridden(earlier.view, request.view)
    return any(getattr(view, name) != getattr(earlier.view, name) for name in _OF_THE_FRAME)
