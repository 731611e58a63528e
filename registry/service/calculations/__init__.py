"""Inverses, traverses, levels, ground coordinates and accuracy, from the registry's marks or a table of control."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from registry import survey
from registry.errors import InputError
from registry.formats.batch import TableOptions
from registry.formats.source import Source
from registry.records.query import Query, View
from registry.service.base import Service
from registry.service.change import Change
from registry.service.snapshot import AsOf, Snapshot

if TYPE_CHECKING:
    from registry.service.calculations.control import Outcome

Table: TypeAlias = str | bytes | Path


class FileCalculations:
    """The calculations with no database: on files alone, and with the default tolerances.

    A book or a table is its text, its bytes, or a `Path`; only a `Path` is opened. With `control`, that table
    serves instead of the registry's marks. Lengths are in the unit of the view's CRS. `reading` settles what
    the tables leave open.
    """

    def inverse(
        self,
        start: str,
        end: str,
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        method: "survey.Method | None" = None,
        as_of: AsOf = None,
    ) -> "survey.Inverse":
        """Distances, azimuths and factors between two marks, brought to one realization."""
        from registry.service.calculations import lines

        return self._on_control(view, control, reading, as_of, lines.inverse, start, end, method)

    def reduce(
        self,
        start: str,
        end: str,
        distance: float | str,
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        method: "survey.Method | None" = None,
        from_grid: bool = False,
        as_of: AsOf = None,
    ) -> "survey.Reduced":
        """A ground distance between two marks on the grid, or the reverse. As text it may name its unit."""
        from registry.service.calculations import lines

        line = start, end, distance, method, from_grid
        return self._on_control(view, control, reading, as_of, lines.reduce, *line)

    def apply_vector(
        self,
        start: str,
        vector: Sequence[float | str],
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        as_of: AsOf = None,
    ) -> "survey.Vector":
        """The far end of a GNSS vector (ΔX, ΔY, ΔZ) from a mark, and the ground distance to it."""
        from registry.service.calculations import lines

        return self._on_control(view, control, reading, as_of, lines.vector, start, vector)

    def traverse(
        self,
        book: Table,
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        options: "survey.TraverseOptions | None" = None,
        name: str = "the field book",
        save: bool = False,
        side_shots: bool = False,
        network: str | None = None,
        reason: str | None = None,
        as_of: AsOf = None,
    ) -> "survey.Traverse":
        """Adjust a traverse. With `save`, an accepted one's new stations, and any `side_shots`, become marks."""
        from registry.formats.observations.field_book import FIELD_BOOK
        from registry.service.calculations import books, new_marks

        reading = reading or TableOptions()
        source = Source.of(book, name, reading.encoding)
        with (
            self._survey_change("traverse", reason, as_of)
            if save
            else self._survey_snapshot(as_of) as snapshot
        ):
            marks = books.book_control(snapshot, view or View(), control, reading, FIELD_BOOK)
            result, held = books.traverse(marks, source, reading, options)
            if not isinstance(snapshot, Change):
                return result
            return new_marks.save_traverse(snapshot, source, result, held, network, side_shots, options)

    def level(
        self,
        book: Table,
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        tolerance_mm: float | None = None,
        free: Sequence[str] = (),
        may_be_open: bool = False,
        name: str = "the level book",
        as_of: AsOf = None,
    ) -> "survey.Levels":
        """Adjust a line or loop of levels. `free` names benchmarks that are to be leveled to, not held."""
        from registry.formats.observations.level_book import LEVEL_BOOK
        from registry.service.calculations import books

        reading = reading or TableOptions()
        source = Source.of(book, name, reading.encoding)
        with self._survey_snapshot(as_of) as snapshot:
            marks = books.book_control(snapshot, view or View(), control, reading, LEVEL_BOOK)
            return books.level(marks, source, reading, tolerance_mm, free, may_be_open)

    def check_shots(
        self,
        shots: Table,
        view: View | None = None,
        *,
        control: Table | None = None,
        reading: TableOptions | None = None,
        as_of: AsOf = None,
    ) -> "survey.CheckShots":
        """A survey's NSSDA accuracy, from a table of its shots on control marks."""
        from registry.service.calculations import accuracy

        with self._survey_snapshot(as_of) as snapshot:
            return accuracy.check_shots(snapshot, shots, view or View(), control, reading or TableOptions())

    def localize(
        self,
        points: Table | Query | None = None,
        view: View | None = None,
        *,
        reading: TableOptions | None = None,
        project: str | None = None,
        options: "survey.ProjectOptions | None" = None,
        save: str | None = None,
        replace: bool = False,
        reason: str | None = None,
    ) -> "survey.Localized":
        """Ground coordinates for grid coordinates, or the reverse.

        The points are a table, or a query on the registry's marks. `project` names a stored project; without
        it one is designed for the points, and `save` stores that under a name.
        """
        from registry.service.calculations import projects

        view, reading = view or View(), reading or TableOptions()
        if save is None:
            with self._survey_snapshot(None) as snapshot:
                return projects.localize(snapshot, points, view, reading, project, options)
        with self._survey_change("localize", reason) as change:
            result = projects.localize(change, points, view, reading, project, options, save)
            return projects.store(change, result, replace)

    def design_projection(
        self,
        points: Table | Query | None = None,
        view: View | None = None,
        *,
        reading: TableOptions | None = None,
        name: str | None = None,
        kind: str | None = None,
        compare: Sequence[str] = (),
        target_ppm: float = 20.0,
        method: "survey.Method | None" = None,
        save: bool = False,
        replace: bool = False,
        reason: str | None = None,
    ) -> "survey.Design":
        """Design a low-distortion projection. With `save`, a view's `crs` may be its `name` from then on."""
        from registry.service.calculations import designs

        view, reading = view or View(), reading or TableOptions()
        with self._survey_change("ldp", reason) if save else self._survey_snapshot(None) as snapshot:
            design = designs.design(snapshot, points, view, reading, name, kind, compare, target_ppm, method)
            return designs.store(snapshot, design, name, replace) if isinstance(snapshot, Change) else design

    def _on_control(
        self,
        view: View | None,
        table: Table | None,
        reading: TableOptions | None,
        as_of: AsOf,
        compute: "Callable[..., Outcome]",
        *arguments: object,
    ) -> "Outcome":
        from registry.service.calculations.control import cautioned, control_of

        with self._survey_snapshot(as_of) as snapshot:
            control = control_of(snapshot, view or View(), table, reading or TableOptions())
            return cautioned(compute(control, *arguments), control.warnings)

    @contextmanager
    def _survey_snapshot(self, as_of: AsOf) -> Iterator[Snapshot | None]:
        yield None

    def _survey_change(
        self, action: str, reason: str | None, as_of: AsOf = None
    ) -> AbstractContextManager[Change]:
        raise InputError("Only a registry can store a result. Use the same method of a Registry.")


class Calculations(Service, FileCalculations):
    def accuracy(
        self, name: str, view: View | None = None, *, confidence: float = 95.0, as_of: AsOf = None
    ) -> "survey.Accuracy":
        """A mark's error ellipse and accuracies, from its published standard deviations."""
        from registry.service.calculations import accuracy

        with self._reading(as_of) as snapshot:
            return accuracy.of_mark(snapshot.mark(name), view or View(), confidence)

    def basis(
        self, query: Query | None = None, view: View | None = None, *, as_of: AsOf = None
    ) -> "survey.Basis":
        """The basis of bearings and coordinates for what `export` writes with the same query and view."""
        from registry.service.calculations.basis import basis_of
        from registry.service.search import entries

        with self._reading(as_of) as snapshot:
            return basis_of(entries(snapshot, query, view))

    def projects(self, *, as_of: AsOf = None) -> list["survey.Project"]:
        """The stored systems of ground coordinates."""
        from registry.service.calculations import projects

        with self._reading(as_of) as snapshot:
            return list(projects.stored(snapshot).values())

    @contextmanager
    def _survey_snapshot(self, as_of: AsOf) -> Iterator[Snapshot | None]:
        with self._reading(as_of) as snapshot:
            yield snapshot

    def _survey_change(
        self, action: str, reason: str | None, as_of: AsOf = None
    ) -> AbstractContextManager[Change]:
        if as_of is not None:
            raise InputError("A result from a past state cannot be saved. Leave out --as-of or --save.")
        return self._changing(action, reason)
