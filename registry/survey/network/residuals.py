"""Residuals, suspects and checks of control as the result gives them: in its unit, and in seconds."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from itertools import repeat

import numpy as np

from registry.geodesy.arrays import Array
from registry.survey.network.batches import AXIS_NAMES
from registry.survey.network.equations import Equations
from registry.survey.network.model import Measured, Model, WeightedMarks
from registry.survey.network.observations import Kind
from registry.survey.network.reliability import Reliability
from registry.survey.network.results import ControlCheck, Residual, Suspect
from registry.survey.network.runs import Run
from registry.survey.network.snooping import Finding, Snooping
from registry.survey.network.space import SECOND
from registry.survey.network.wording import named


def optional(values: Array) -> list[float | None]:
    """None for NaN."""
    found: list[float | None] = np.where(np.isnan(values), None, values).ravel().tolist()  # type: ignore[call-overload]
    return found


def residuals_by_row(model: Model, run: Run, checks: list[Reliability]) -> list[Residual]:
    """One for each row of the equations, in their order."""
    groups = zip(model.groups, run.normals.equations, run.normals.misclosures, checks, strict=True)
    return [
        row for group, equations, left, check in groups for row in _rows(model, group, equations, left, check)
    ]


def in_given_order(model: Model, run: Run, rows: list[Residual]) -> tuple[Residual, ...]:
    """With the rejected observations among them, and the weighted marks last."""
    observations = model.network.observations
    found = list(rows)
    for group, equations in model.rejected(run.place):
        found += _rows(model, group, equations, equations.misclosures, None)
    for index in set(range(len(observations))).difference(row.index for row in found):
        one = observations[index]
        found.append(
            Residual(
                index=index,
                file=one.file,
                line=one.line,
                kind=one.kind,
                stations=one.stations,
                component=None,
                value=one.value
                if one.kind.angular or one.value is None
                else model.known.unit.from_metres(one.value),
                sigma=None,
                residual=None,
                standardized=None,
                redundancy=0.0,
                rejected=True,
            )
        )
    return tuple(sorted(found, key=lambda row: len(observations) if row.index is None else row.index))


def _rows(
    model: Model,
    group: Measured | WeightedMarks,
    equations: Equations,
    misclosures: Array,
    check: Reliability | None,
) -> Iterator[Residual]:
    kind = Kind.CONTROL if isinstance(group, WeightedMarks) else group.batch.kind
    small = _small_unit(model, kind)
    values = group.values / small
    if not isinstance(group, WeightedMarks) and kind is not Kind.VECTOR:
        values = group.batch.column("value") / (1 if kind.angular else small)
    sigmas = np.sqrt(equations.covariances.diagonal(axis1=1, axis2=2)) * ~group.fixed[:, None] / small
    columns = zip(
        _sources(model, group),
        optional(values),
        optional(sigmas),
        repeat(None) if model.planned else optional(-misclosures / small),
        optional(check.standardized) if check and not model.planned else repeat(None),
        check.redundancies.ravel().tolist() if check else repeat(0.0),
        strict=False,
    )
    for (index, file, line, stations, component), value, sigma, residual, standardized, redundancy in columns:
        yield Residual(
            index=index,
            file=file,
            line=line,
            kind=kind,
            stations=stations,
            component=component,
            value=value,
            sigma=sigma,
            residual=residual,
            standardized=standardized,
            redundancy=redundancy,
            rejected=check is None,
        )


def _sources(
    model: Model, group: Measured | WeightedMarks
) -> Iterator[tuple[int | None, str, int, tuple[str, ...], str | None]]:
    if isinstance(group, WeightedMarks):
        names = model.network.names
        return ((None, "", 0, (names[s],), AXIS_NAMES[axis]) for s in group.stations for axis in group.axes)
    components = AXIS_NAMES if group.batch.kind is Kind.VECTOR else (None,)
    members = zip(group.batch.members.ravel().tolist(), group.batch.observations, strict=True)
    return ((index, one.file, one.line, one.stations, part) for index, one in members for part in components)


def _small_unit(model: Model, kind: Kind) -> float:
    return float(SECOND) if kind.angular else model.known.unit.metres


class Blame:
    """The findings of a search, as suspect observations and as checks of each mark."""

    def __init__(self, model: Model, rows: list[Residual], snooping: Snooping) -> None:
        self._model, self._rows, self._snooping = model, rows, snooping

    def suspects(self) -> tuple[Suspect, ...]:
        """Those that were taken, and after them the ones that would serve instead."""
        findings = self._snooping.findings
        taken = [(one, one.rivals, None) for one in findings]
        instead = [(rival, (), self._name(one)) for one in findings for rival in one.rivals]
        found: dict[int | None, Suspect] = {}
        for one, rivals, other in (*taken, *instead):
            if self._mark(one) is None:
                suspect = self._suspect(one, rivals, other)
                found.setdefault(suspect.index, suspect)
        return tuple(found.values())

    def _suspect(self, finding: Finding, rivals: tuple[Finding, ...], instead_of: str | None) -> Suspect:
        row = max(
            (self._rows[column] for column in finding.columns), key=lambda row: abs(row.standardized or 0)
        )
        sizes = np.nan_to_num(finding.sizes) / _small_unit(self._model, row.kind)
        return Suspect(
            **{field.name: getattr(row, field.name) for field in fields(row)},
            size=float(sizes[0] if len(sizes) == 1 else np.linalg.norm(sizes)),
            offset=None if len(sizes) == 1 else tuple(sizes.tolist()),
            significance=finding.significance,
            rivals=self._names(rivals),
            instead_of=instead_of,
        )

    def control(self) -> tuple[ControlCheck, ...]:
        """The marks that disagree come first, likeliest first."""
        blamed = [one for one in self._snooping.findings if self._mark(one) is not None]
        parts: dict[str, dict[int, Finding]] = defaultdict(dict)
        for one in (*blamed, *self._snooping.marks):
            parts[self._mark(one) or ""].setdefault(len(one.columns), one)
        disagreeing, checks = {self._mark(one) for one in blamed}, []
        for name, tests in parts.items():
            north, east, up = optional(
                -np.concatenate((tests[2].sizes, tests[1].sizes)) / self._model.known.unit.metres
            )
            checks.append(
                ControlCheck(
                    id=name,
                    north=north,
                    east=east,
                    up=up,
                    significance=max(one.significance for one in tests.values()),
                    disagrees=name in disagreeing,
                    rivals=self._names(tuple(rival for one in tests.values() for rival in one.rivals)),
                )
            )
        return tuple(checks)

    def _mark(self, finding: Finding) -> str | None:
        slot = int(finding.columns[0]) - len(self._rows)
        return None if slot < 0 else self._model.network.names[self._snooping.stations[slot // 3]]

    def _name(self, finding: Finding) -> str:
        if mark := self._mark(finding):
            return f"the {'position' if len(finding.columns) == 2 else 'height'} of {mark}"
        return named(self._rows[finding.columns[0]])

    def _names(self, findings: tuple[Finding, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._name, findings)))
