"""The bytes of photos, sketches and seals, kept once under their checksum."""

import hashlib

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from registry.store.tables import blob


def put(connection: Connection, content: bytes) -> str:
    sha256 = hashlib.sha256(content).hexdigest()
    connection.execute(insert(blob).values(sha256=sha256, content=content).on_conflict_do_nothing())
    return sha256


def get(connection: Connection, sha256: str) -> bytes | None:
    content: bytes | None = connection.scalar(select(blob.c.content).where(blob.c.sha256 == sha256))
    return content
