"""Alembic's entry point. `registry.store.versions.upgrade` hands it a connection inside a transaction."""

from alembic import context

from registry.store.tables import SCHEMA

context.configure(connection=context.config.attributes["connection"], version_table_schema=SCHEMA)
context.run_migrations()
