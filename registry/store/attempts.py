"""Counts tries at whatever is limited in rate, for all workers at once."""

import hashlib
from datetime import timedelta

from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from registry.store.tables import attempt


def count(connection: Connection, subject: str, period: timedelta) -> tuple[int, timedelta]:
    """Add a try. Returns the tries of this period, and the time until it ends."""
    over = select(attempt.c.subject).where(attempt.c.expires_at <= func.now())
    connection.execute(attempt.delete().where(attempt.c.subject.in_(over.with_for_update(skip_locked=True))))
    statement = (
        insert(attempt)
        .values(subject=_key(subject), tries=1, expires_at=func.now() + period)
        .on_conflict_do_update(index_elements=[attempt.c.subject], set_={"tries": attempt.c.tries + 1})
        .returning(attempt.c.tries, attempt.c.expires_at - func.now())
    )
    tries, left = connection.execute(statement).one()
    return tries, left


def take_back(connection: Connection, subject: str) -> None:
    """Uncount one try."""
    counted = attempt.c.subject == _key(subject), attempt.c.tries > 0
    connection.execute(attempt.update().where(*counted).values(tries=attempt.c.tries - 1))


def forget(connection: Connection, subject: str) -> None:
    connection.execute(attempt.delete().where(attempt.c.subject == _key(subject)))


def _key(subject: str) -> str:
    """A subject may hold a password typed in the wrong box, so it is not kept as it is."""
    return hashlib.sha256(subject.encode(errors="replace")).hexdigest()
