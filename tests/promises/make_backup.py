"""Writes the backup that later releases must go on restoring: `python -m tests.promises.make_backup`.

Run it only before a release. A backup that has been released is never written again: add one beside it.
"""

import tempfile
from importlib.metadata import version
from pathlib import Path

from registry import Recovery, Registry
from registry.records.edit import Edit, Upload
from registry.service.server import Server
from tests.keeping.pictures import picture

FOLDER = Path(__file__).with_name("backups")


def fill(registry):
    """The samples, then one change of each kind."""
    registry.load_samples()
    registry.configure(
        name="Sample office",
        web_address="https://control.example.gov",
        local_vertical_datums={"Court House": "NGVD29 - 431.29 usft"},
    )
    levelled = Edit(height="885.612", height_unit="usft", vertical_datum="NGVD29", add_aliases=("WALL",))
    registry.edit("6903", levelled, reason="Levelled again")
    visit = Recovery(date="2024-05-14", condition="good", by="Crew 2", gnss_usable=True)
    registry.recover("6903", visit, Upload("disk.png", picture("red"), caption="The disk"))
    registry.add(
        "vault", Edit(restricted=True, latitude="39 06 00.00000 N", longitude="-84.5", datum="NAD83(2011)")
    )
    registry.undo(registry.add("mistake").changeset)


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        try:
            with Registry(home=home, author="surveyor") as registry:
                fill(registry)
                print(registry.backup(FOLDER / f"{version('monument-registry')}.backup"))
        finally:
            Server(home=home).stop()


if __name__ == "__main__":
    main()
