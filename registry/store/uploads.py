"""Files that wait between two requests."""

from collections.abc import Mapping
from datetime import timedelta

from sqlalchemy import Connection, func, insert, select

from registry.store.tables import upload


def put(connection: Connection, reference: str, files: Mapping[str, bytes], life: timedelta) -> None:
    connection.execute(upload.delete().where(upload.c.expires_at <= func.now()))
    for name, content in files.items():
        values = {"reference": reference, "name": name, "content": content, "expires_at": func.now() + life}
        connection.execute(insert(upload).values(values))


def get(connection: Connection, reference: str) -> dict[str, bytes]:
    held = upload.c.reference == reference, upload.c.expires_at > func.now()
    rows = connection.execute(select(upload.c.name, upload.c.content).where(*held).order_by(upload.c.name))
    return {row.name: row.content for row in rows}


def remove(connection: Connection, reference: str) -> None:
    connection.execute(upload.delete().where(upload.c.reference == reference))
