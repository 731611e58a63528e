"""The demo: the real sample marks in `seeds/demo`, and a made-up town."""

from decimal import Decimal

from registry.records.edit import Upload
from registry.records.monument import Monument
from registry.records.notes import Recovery
from registry.records.office import Office
from registry.records.plain import from_plain
from registry.records.query import Query, View
from registry.resources import SEEDS
from registry.service.adjustments import Adjustments
from registry.service.edits import Edits
from registry.service.imports.report import ImportReport
from registry.service.layers import Layers
from registry.service.recovery_reports import RecoveryReports
from registry.service.search import Searches
from registry.service.settings import Settings
from registry.service.surveys import Surveys

_OFFICE = {
    "name": "Sampleton, a made-up town",
    "introduction": "Sampleton does not exist. Its streets, marks, survey and reports were generated to show the "
    "registry at work. The marks of the other networks are real, from published examples.",
    "disclaimer": "This is a demo. The marks of Sampleton are made up, and the others may be out of date. "
    "Use none of them for a survey.",
}


class Demo(Adjustments, Edits, Layers, RecoveryReports, Searches, Settings, Surveys):
    def load_samples(self, *, town: bool = False) -> ImportReport:
        """Add the sample marks, which the report counts. `Registry(demo=True)` is the place for them.

        `town` also adds Sampleton, a made-up town with streets, marks and a survey, unless it is there already.
        """
        report = self._take_samples("Sample marks", sample_marks())
        if town:
            self._build_town()
        return report

    def _take_samples(self, reason: str, marks: list[Monument]) -> ImportReport:
        from registry.formats.batch import Batch
        from registry.service.imports.importer import Importer

        with self._changing("import", reason) as change:
            importer = Importer(change)
            importer.take("the samples", Batch(format="sample marks", marks=marks))
        return importer.report(change.number)

    def _build_town(self) -> None:
        from registry.records.adjustments import AdjustmentSetup
        from registry.service.demo import marks, plat, survey

        if self.count(Query(network=plat.TOWN)):
            return
        self._take_samples(f"The marks of {plat.TOWN}, a made-up town", marks.town_marks())
        settings = _OFFICE | {"network": plat.TOWN, "crs": plat.CRS}  # marks elsewhere keep their own zones
        office, unset = self.office(), Office()
        self.configure(
            **{
                name: value
                for name, value in settings.items()
                if getattr(office, name) == getattr(unset, name)
            }
        )
        self.add_layer("streets", (f"{plat.TOWN} streets.geojson", plat.street_layer()))
        view, table = View(crs=plat.CRS), ("downtown.csv", survey.observation_table())
        self.add_surveys(table, name=survey.NAME, date="2024-04-16", crew="Crew 1", view=view)
        self.publish_adjustment(
            survey.NAME, surveys=[survey.NAME], view=view, setup=AdjustmentSetup(hold=survey.HELD)
        )
        self._visit_town()

    def _visit_town(self) -> None:
        """A photo, a benchmark that is lost and reset, and a report that waits for staff."""
        from registry.service.demo.marks import LOST, reset_of
        from registry.service.demo.pictures import cap_picture

        photo = Upload(
            "cap.jpg", cap_picture(self.get("GPS-7").stamping or ""), caption="The cap (a drawing)"
        )
        self.recover(
            "GPS-7", Recovery(date="2024-04-16", condition="good", by="Crew 1", gnss_usable=True), photo
        )
        notes = "Taken out when the corner was rebuilt."
        self.recover(LOST, Recovery(date="2024-06-03", condition="destroyed", by="Crew 2", notes=notes))
        self._take_samples(f"{LOST} was reset", [reset_of(self.get(LOST))])
        notes = "A truck has run over the curb, and the mark leans. This report is made up."
        self.inbox.send(
            "BM-140",
            Recovery(date="2024-09-12", condition="poor", by="Water Department", notes=notes),
            address="demo",
        )


def sample_marks() -> list[Monument]:
    import tomllib

    files = sorted((SEEDS / "demo").glob("*.toml"))
    tables = (tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal) for path in files)
    return [from_plain(Monument, table["all"] | mark) for table in tables for mark in table["mark"]]
