"""The folder of backups that the site keeps: one a day, those asked for, and one before each restore."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import count
from pathlib import Path

from registry.errors import NotFoundError, OutputError, RegistryError
from registry.formats import backup
from registry.formats.output import whole_file
from registry.progress import Progress, silent
from registry.records.results import BackupReport
from registry.service.backup import Backups
from registry.service.backup.tables import restore_backup, write_backup
from registry.service.installation import installation_of, remember, typed_folder
from registry.store import accounts, changesets

DAYS_KEPT = 14
_ANY_DAY = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]"
_LOOK_EVERY_SECONDS = 600
_log = logging.getLogger("registry.backup")


@dataclass(frozen=True)
class KeptBackup:
    path: Path
    made_at: datetime
    size: int


class BackupFolder:
    """Until the office chooses a folder, it is one in the registry's home, and no daily backup is made."""

    def __init__(self, registry: Backups) -> None:
        self._registry = registry
        installation = installation_of(registry)
        self._chosen = installation.backup_folder
        self.path = self._chosen or registry._server.home / "backups"
        self._name = re.sub(r"\W", "_", registry._database.url.database or "monuments")
        self._prefix = installation.backup_prefix or self._name

    def choose(self, folder: str) -> None:
        """Make the daily backups in this folder from now on, or none if it is blank."""
        path = typed_folder(folder, example=self.path) if folder.strip() else None
        if path:
            _make(path)
            with whole_file(trial := path / ".trial") as temporary:
                temporary.touch()
            trial.unlink()
        prefix = self._unused_prefix(path) if path and path != self._chosen else self._prefix
        remember(
            self._registry,
            backup_folder=str(path) if path else None,
            backup_prefix=prefix,
            backup_failure=None,
        )

    def listed(self) -> list[KeptBackup]:
        """Newest first. A folder that cannot be read, such as a drive that is not there, has none."""
        found = []
        with suppress(OSError):
            for path in self.path.glob("[!.]*.backup"):
                facts = path.stat()
                found.append(KeptBackup(path, datetime.fromtimestamp(facts.st_mtime), facts.st_size))
        return sorted(found, key=lambda kept: (kept.made_at, kept.path), reverse=True)

    def find(self, name: str) -> Path:
        for kept in self.listed():
            if kept.path.name == name:
                return kept.path
        raise NotFoundError(f"There is no backup {name[:80]!r} in {self.path}. Choose one from the list.")

    def back_up(self, progress: Progress = silent) -> BackupReport:
        return self._registry.backup(self._new(f"{datetime.now():%Y-%m-%d-%H%M%S}"), progress=progress)

    def back_up_daily(self, today: date) -> None:
        """Make the day's backup if it is missing. Only then are old ones thinned out."""
        if self._chosen is None or self._named(str(today)).exists():
            return
        try:
            self._registry.backup(self._new(str(today)))
        except RegistryError as error:
            remember(self._registry, backup_failure=str(error))
            raise
        remember(self._registry, backup_failure=None)
        self._thin_out()

    def restore(
        self, path: Path, account: str, progress: Progress = silent
    ) -> tuple[BackupReport, Path | None]:
        """Replace the registry with a backup. Also returns where what it held was saved, if it held anything.

        The account that asks stays as it is now, so that a restore locks nobody out of the site.
        """
        with backup.reading(path):  # what is no backup is refused before anything is saved for its sake
            pass
        with self._registry._changing("restore") as change:
            saved = None
            if changesets.latest(change.connection):
                saved = self._new(f"{datetime.now():%Y-%m-%d-%H%M%S}-before-restore")
                write_backup(change.connection, saved, progress)
            with accounts.preserved(change.connection, account):
                return restore_backup(change, path, True, progress), saved

    def _unused_prefix(self, folder: Path) -> str:
        """Daily backups that are there already may be another registry's, which must not pass for this one's."""
        prefixes = (f"{self._name}_{copy}" if copy > 1 else self._name for copy in count(1))
        return next(prefix for prefix in prefixes if not any(folder.glob(f"{prefix}-{_ANY_DAY}.backup")))

    def _named(self, label: str) -> Path:
        return self.path / f"{self._prefix}-{label}.backup"

    def _new(self, label: str) -> Path:
        if self._chosen is None:  # a chosen folder that is missing may be a drive that is not mounted
            _make(self.path)
        taken = {kept.path for kept in self.listed()}  # two may be made in one second
        names = (self._named(f"{label}-{copy}" if copy > 1 else label) for copy in count(1))
        return next(path for path in names if path not in taken)

    def _thin_out(self) -> None:
        """Of the daily backups, the newest stay, and the first of each month."""
        daily = sorted(self.path.glob(self._named(_ANY_DAY).name))
        first_of_month = {path.stem[:-3]: path for path in reversed(daily)}
        for path in set(daily[:-DAYS_KEPT]) - set(first_of_month.values()):
            with suppress(OSError):
                path.unlink()


@contextmanager
def daily_backups(registry: Backups) -> Iterator[None]:
    """Makes the daily backups while the block runs. One that fails is tried again in a few minutes."""
    stopped = threading.Event()

    def watch() -> None:
        while not stopped.is_set():
            try:
                BackupFolder(registry).back_up_daily(date.today())
            except (RegistryError, OSError) as error:
                _log.error("The daily backup failed. %s", error)
            stopped.wait(_LOOK_EVERY_SECONDS)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        stopped.set()


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose one that the site may write to."
        ) from error
