"""Reads which datums a view and the office want, and sets up the stages that meet them."""

from registry.compute.context import Context
from registry.compute.geoid import GeoidModel
from registry.compute.grid import GridChooser
from registry.compute.heights import HeightStage
from registry.compute.positions import Locating, PositionStage
from registry.errors import NotFoundError
from registry.geodesy.crs import parse_datum_or_code
from registry.geodesy.datums import Datum, checked_epoch, parse_datum, split_epoch
from registry.geodesy.transformations.catalog import parse_geoid
from registry.geodesy.transformations.fitted import FittedShift
from registry.geodesy.transformations.horizontal import Shifter
from registry.geodesy.transformations.velocity import parse_velocity
from registry.geodesy.transformations.velocity_field import VelocityField
from registry.geodesy.transformations.vertical import Leveler
from registry.records.query import View


def stages(
    context: Context, view: View, chooser: GridChooser, *, loose: bool
) -> list[PositionStage | HeightStage]:
    """What the view asks for must be met. What only the office's settings ask for is met where it can be."""
    office, (models, fields) = context.office, _models(context, view)
    shifter = Shifter(context.grids, office.datum_tags, models, fields, insist=view.model is not None)
    locating = Locating(
        shifter,
        parse_velocity(view.velocity) if view.velocity else None,
        (chooser.state, office.state, *(model.state for model in models)),
    )
    positions = _position_stage(context, view, chooser, models, locating)
    leveler = Leveler(context.grids, office.local_vertical_datums, models, insist=view.model is not None)
    asked = view.vertical_datum or _implied(view, [model for model in models if model.vertical])
    vertical = (
        leveler.known(asked) if asked else office.vertical_datum and leveler.name(office.vertical_datum)
    )
    name = view.geoid or office.geoid
    geoid = (
        GeoidModel(parse_geoid(name), context.grids, locating, insist=view.geoid is not None)
        if name
        else None
    )
    heights = (vertical or geoid) and HeightStage(
        leveler, locating, vertical or None, geoid, insist=bool(asked), loose=loose
    )
    return [stage for stage in (positions, heights) if stage]


def _position_stage(
    context: Context, view: View, chooser: GridChooser, models: list[FittedShift], locating: Locating
) -> PositionStage | None:
    office = context.office
    named = view.datum or _implied(view, [model for model in models if not model.vertical])
    asked, epoch = split_epoch(named or "", view.epoch)
    checked_epoch(epoch)
    if asked:
        own = [*office.datum_tags, *(end for model in models for end in (model.source, model.target))]
        return PositionStage(locating, _datum(asked, own), epoch, insist=True)
    usual = parse_datum(office.datum, keep_unknown=True) if office.datum else None
    if usual and not chooser.allows(usual):
        usual = None
    return PositionStage(locating, usual, epoch, insist=epoch is not None) if usual or epoch else None


def _datum(text: str, own: list[str]) -> Datum:
    return (
        parse_datum(text, keep_unknown=True) if " ".join(text.split()) in own else parse_datum_or_code(text)
    )


def _implied(view: View, models: list[FittedShift]) -> str | None:
    """A model that is asked for with no datum leads to its own target."""
    return models[-1].target if view.model and models else None


def _models(context: Context, view: View) -> tuple[list[FittedShift], list[VelocityField]]:
    names = [name.strip() for name in (view.model or context.office.model or "").split(",") if name.strip()]
    stored = {name.casefold(): value for name, value in context.fitted_shifts().items()} if names else {}
    if view.model and (unknown := [name for name in names if name.casefold() not in stored]):
        raise NotFoundError(
            f"There is no fitted shift {unknown[0]!r}. `monuments fit --list` shows those that there are."
        )
    chosen = [stored[name.casefold()]["model"] for name in names if name.casefold() in stored]
    return (
        [FittedShift.from_plain(model) for model in chosen if "velocities" not in model],
        [VelocityField.from_plain(model) for model in chosen if "velocities" in model],
    )
