"""What belongs to this copy of the registry and not to the office's record. A restore leaves it as it is."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from registry.errors import InputError
from registry.service.base import Service
from registry.store import installation
from registry.wording import counted

_OVERDUE = timedelta(days=2)
_FROM_TEXT: tuple[tuple[str, Callable[[str], Any]], ...] = (
    ("backup_folder", Path),
    ("last_backup_path", Path),
    ("published_folder", Path),
    ("last_backup_at", datetime.fromisoformat),
)


@dataclass(frozen=True, kw_only=True)
class Installation:
    """`backup_failure` is why the last daily backup was not made. `setting_up` holds until set-up is ended."""

    backup_folder: Path | None = None
    backup_prefix: str | None = None
    last_backup_at: datetime | None = None
    last_backup_path: Path | None = None
    backup_failure: str | None = None
    setting_up: bool = False
    published_folder: Path | None = None
    published_network: str | None = None
    published_changeset: int | None = None

    @property
    def backup_overdue(self) -> bool:
        return self.last_backup_at is None or datetime.now(UTC) - self.last_backup_at > _OVERDUE

    @property
    def backup_age(self) -> str:
        if self.last_backup_at is None:
            return "never"
        hours = int((datetime.now(UTC) - self.last_backup_at).total_seconds() // 3600)
        if hours < 1:
            return "less than an hour ago"
        return f"{counted(hours, 'hour') if hours < 48 else counted(hours // 24, 'day')} ago"


def installation_of(registry: Service) -> Installation:
    with registry._database.glancing() as connection:
        stored = installation.values(connection)
    return Installation(**stored | {name: read(stored[name]) for name, read in _FROM_TEXT if name in stored})


def remember(registry: Service, **values: str | int | None) -> None:
    """Store fields of `Installation`, with paths and times as text."""
    with registry._database.aside() as connection:
        for name, value in values.items():
            installation.put(connection, name, value)


def typed_folder(text: str, *, example: Path) -> Path:
    """A folder of this computer, as someone typed it into a page."""
    text = text.strip().strip('"')  # as Windows copies a path
    if not Path(text).is_absolute() or "\0" in text:
        raise InputError(f"{text[:80]!r} is not a whole path. Give one like {example}.")
    return Path(text)
