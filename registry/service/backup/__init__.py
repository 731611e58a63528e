"""Backups: the whole registry in one file, and back."""

from contextlib import suppress
from pathlib import Path

from registry.errors import InputError, StoreError
from registry.progress import Progress, silent
from registry.records.results import BackupReport
from registry.service.base import Service
from registry.service.installation import remember
from registry.store import changesets


class Backups(Service):
    def backup(self, path: str | Path, *, progress: Progress = silent) -> BackupReport:
        """Write everything to one file: marks, history, attachments, settings and accounts.

        The file holds one moment's state, whatever others change meanwhile.
        """
        from registry.service.backup.tables import holds_changes, write_backup

        self._refuse_public()
        with self._database.reading() as connection:
            if not changesets.latest(connection) and holds_changes(Path(path)):
                raise InputError(
                    f"This registry is empty, and {path} is the backup of one that is not. It was left as it is. "
                    "To load it here, use restore."
                )
            report = write_backup(connection, Path(path), progress)
        with suppress(StoreError):  # a database that cannot be written to needs its backup all the more
            remember(self, last_backup_at=report.made_at, last_backup_path=str(Path(path).absolute()))
        return report

    def restore(
        self, path: str | Path, *, replace: bool = False, progress: Progress = silent
    ) -> BackupReport:
        """Rebuild a backup in this registry, which must be empty unless `replace` allows its loss.

        The file is checked throughout. If anything is wrong with it, the registry stays as it was.
        """
        from registry.service.backup.tables import restore_backup

        self._refuse_public()
        with self._changing("restore") as change:
            return restore_backup(change, Path(path), replace, progress)

    def _refuse_public(self) -> None:
        if self._public:
            raise InputError(
                "A backup holds restricted marks too. Use the registry itself, not its public view."
            )
