"""The schemas that serve a GIS. The service builds the cache and its views, and can build them again."""

from alembic import op

revision = "0003"
down_revision = "0002"

SCHEMAS = """
CREATE SCHEMA IF NOT EXISTS gis;
CREATE SCHEMA gis_cache;
COMMENT ON SCHEMA gis_cache IS 'Derived from the registry. "monuments gis rebuild" makes it again.';

CREATE TABLE gis_cache.state (layout TEXT NOT NULL, srid INTEGER NOT NULL);
INSERT INTO gis_cache.state VALUES ('', 4326);
"""


def upgrade() -> None:
    op.execute(SCHEMAS)
