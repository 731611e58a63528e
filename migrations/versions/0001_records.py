"""Marks, their records, the office's definitions, and the changesets that version them."""

from alembic import op

revision = "0001"
down_revision = None

TABLES = """
CREATE TABLE registry.blob (
    sha256 TEXT NOT NULL,
    content BYTEA NOT NULL,
    CONSTRAINT blob_pk PRIMARY KEY (sha256)
);

CREATE TABLE registry.changeset (
    number INTEGER NOT NULL,
    made_at TIMESTAMP WITH TIME ZONE NOT NULL,
    author TEXT NOT NULL,
    action TEXT NOT NULL,
    reason TEXT,
    sources JSONB NOT NULL,
    undoes INTEGER,
    CONSTRAINT changeset_pk PRIMARY KEY (number),
    CONSTRAINT changeset_undoes_fk FOREIGN KEY(undoes) REFERENCES registry.changeset (number)
);

CREATE TABLE registry.description (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    text TEXT NOT NULL,
    to_reach TEXT,
    ties TEXT,
    date TEXT,
    author TEXT,
    CONSTRAINT description_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT description_removed_later CHECK (removed_in > added_in)
);

CREATE TABLE registry.height (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    kind TEXT NOT NULL,
    unit TEXT NOT NULL,
    value NUMERIC NOT NULL,
    datum TEXT,
    model TEXT,
    epoch DOUBLE PRECISION,
    accuracy_m DOUBLE PRECISION,
    method TEXT,
    "order" TEXT,
    date TEXT,
    source TEXT,
    note TEXT,
    status TEXT NOT NULL,
    origin TEXT NOT NULL,
    preferred BOOLEAN NOT NULL,
    printed JSONB NOT NULL,
    CONSTRAINT height_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT height_status CHECK (status IN ('current', 'superseded', 'withdrawn')),
    CONSTRAINT height_origin CHECK (origin IN ('published', 'computed', 'transformed')),
    CONSTRAINT height_preferred_is_current CHECK (status = 'current' OR NOT preferred),
    CONSTRAINT height_kind CHECK (kind IN ('orthometric', 'dynamic', 'geoid', 'ellipsoid')),
    CONSTRAINT height_has_datum CHECK (datum IS NOT NULL OR kind = 'geoid'),
    CONSTRAINT height_units CHECK (unit IN ('m', 'usft', 'ift')),
    CONSTRAINT height_removed_later CHECK (removed_in > added_in)
);
CREATE UNIQUE INDEX height_one_current ON registry.height (mark_key, kind, datum, epoch, model)
    NULLS NOT DISTINCT WHERE removed_in IS NULL AND status = 'current';
CREATE UNIQUE INDEX height_one_preferred ON registry.height (mark_key, kind)
    WHERE removed_in IS NULL AND preferred;

CREATE TABLE registry.mark (
    key INTEGER NOT NULL,
    network TEXT COLLATE "C" NOT NULL,
    id TEXT COLLATE "C" NOT NULL,
    sort_key TEXT COLLATE "C" NOT NULL,
    CONSTRAINT mark_pk PRIMARY KEY (key),
    CONSTRAINT mark_unique UNIQUE (id, network)
);
CREATE INDEX mark_natural_order ON registry.mark (sort_key, key);

CREATE TABLE registry.monument (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    name TEXT,
    state TEXT,
    county TEXT,
    zone TEXT,
    marker TEXT,
    setting TEXT,
    stamping TEXT,
    stability TEXT,
    replaces TEXT,
    aliases TEXT[] NOT NULL,
    gravity NUMERIC,
    laplace NUMERIC,
    restricted BOOLEAN NOT NULL,
    extra JSONB NOT NULL,
    locator geometry(POINT,4326),
    locator_accuracy_m DOUBLE PRECISION,
    position_accuracy_m DOUBLE PRECISION,
    condition TEXT,
    horizontal BOOLEAN NOT NULL,
    vertical BOOLEAN NOT NULL,
    words TSVECTOR NOT NULL,
    CONSTRAINT monument_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT monument_removed_later CHECK (removed_in > added_in)
);
CREATE INDEX monument_added_in ON registry.monument (added_in);
CREATE INDEX monument_locator ON registry.monument USING gist (locator);
CREATE UNIQUE INDEX monument_one_present ON registry.monument (mark_key) WHERE removed_in IS NULL;
CREATE INDEX monument_removed_in ON registry.monument (removed_in) WHERE removed_in IS NOT NULL;
CREATE INDEX monument_words ON registry.monument USING gin (words);
CREATE INDEX monument_replaces ON registry.monument (replaces) WHERE replaces IS NOT NULL;

CREATE TABLE registry.position (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    datum TEXT NOT NULL,
    latitude DOUBLE PRECISION,
    longitude DOUBLE PRECISION,
    northing NUMERIC,
    easting NUMERIC,
    ellipsoid_height NUMERIC,
    datum_text TEXT,
    latitude_text TEXT,
    longitude_text TEXT,
    unit TEXT,
    crs TEXT,
    ellipsoid_height_unit TEXT,
    velocity_north DOUBLE PRECISION,
    velocity_east DOUBLE PRECISION,
    velocity_up DOUBLE PRECISION,
    ellipsoid_accuracy_m DOUBLE PRECISION,
    sigma_north_m DOUBLE PRECISION,
    sigma_east_m DOUBLE PRECISION,
    sigma_up_m DOUBLE PRECISION,
    correlation DOUBLE PRECISION,
    epoch DOUBLE PRECISION,
    accuracy_m DOUBLE PRECISION,
    method TEXT,
    "order" TEXT,
    date TEXT,
    source TEXT,
    note TEXT,
    status TEXT NOT NULL,
    origin TEXT NOT NULL,
    preferred BOOLEAN NOT NULL,
    printed JSONB NOT NULL,
    CONSTRAINT position_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT position_status CHECK (status IN ('current', 'superseded', 'withdrawn')),
    CONSTRAINT position_origin CHECK (origin IN ('published', 'computed', 'transformed')),
    CONSTRAINT position_preferred_is_current CHECK (status = 'current' OR NOT preferred),
    CONSTRAINT position_geographic_or_grid CHECK (
        (num_nonnulls(latitude, longitude), num_nonnulls(northing, easting, unit, crs)) IN ((2, 0), (0, 4))
    ),
    CONSTRAINT position_on_the_earth CHECK (abs(latitude) <= 90 AND abs(longitude) <= 180),
    CONSTRAINT position_units
        CHECK (unit IN ('m', 'usft', 'ift') AND ellipsoid_height_unit IN ('m', 'usft', 'ift')),
    CONSTRAINT position_height_has_unit CHECK ((ellipsoid_height IS NULL) = (ellipsoid_height_unit IS NULL)),
    CONSTRAINT position_removed_later CHECK (removed_in > added_in)
);
CREATE UNIQUE INDEX position_one_current ON registry.position (mark_key, datum, epoch)
    NULLS NOT DISTINCT WHERE removed_in IS NULL AND status = 'current';
CREATE UNIQUE INDEX position_one_preferred ON registry.position (mark_key)
    WHERE removed_in IS NULL AND preferred;

CREATE TABLE registry.recovery (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    date TEXT,
    date_text TEXT,
    condition TEXT,
    by TEXT,
    notes TEXT,
    gnss_usable BOOLEAN,
    CONSTRAINT recovery_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT recovery_removed_later CHECK (removed_in > added_in)
);

CREATE TABLE registry.retrieval (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    source_date TEXT NOT NULL,
    CONSTRAINT retrieval_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT retrieval_removed_later CHECK (removed_in > added_in)
);

CREATE TABLE registry.sight (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    target TEXT,
    name TEXT,
    azimuth_text TEXT,
    azimuth_kind TEXT,
    distance_unit TEXT,
    kind TEXT NOT NULL,
    azimuth DOUBLE PRECISION,
    distance NUMERIC,
    approximate BOOLEAN NOT NULL,
    printed JSONB NOT NULL,
    CONSTRAINT sight_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT sight_has_target CHECK (num_nonnulls(target, name) > 0),
    CONSTRAINT sight_removed_later CHECK (removed_in > added_in)
);

CREATE TABLE registry.attachment (
    mark_key INTEGER NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    ordinal SMALLINT NOT NULL,
    name TEXT NOT NULL,
    media_type TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    size BIGINT NOT NULL,
    caption TEXT,
    date TEXT,
    CONSTRAINT attachment_pk PRIMARY KEY (mark_key, ordinal, added_in),
    CONSTRAINT attachment_removed_later CHECK (removed_in > added_in),
    CONSTRAINT attachment_sha256_fk FOREIGN KEY(sha256) REFERENCES registry.blob (sha256)
);

CREATE TABLE registry.definition (
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    value JSONB NOT NULL,
    CONSTRAINT definition_pk PRIMARY KEY (kind, name, added_in),
    CONSTRAINT definition_removed_later CHECK (removed_in > added_in),
    CONSTRAINT definition_added_in_fk FOREIGN KEY(added_in) REFERENCES registry.changeset (number),
    CONSTRAINT definition_removed_in_fk FOREIGN KEY(removed_in) REFERENCES registry.changeset (number)
);
CREATE UNIQUE INDEX definition_one_present ON registry.definition (kind, name) WHERE removed_in IS NULL;
"""

# These do a foreign key's work, once a statement where a foreign key works once a row.
REFERENCES = """
CREATE FUNCTION registry.check_references() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    lowest integer;
    highest integer;
    latest integer;
BEGIN
    -- Keys and changesets are numbered from 1 without gaps and never deleted, so bounds prove them.
    SELECT least(min(mark_key), min(added_in)), max(mark_key), greatest(max(added_in), max(removed_in))
    INTO lowest, highest, latest FROM written;
    IF lowest < 1
        OR highest > (SELECT coalesce(max(key), 0) FROM registry.mark)
        OR latest > (SELECT coalesce(max(number), 0) FROM registry.changeset)
    THEN
        RAISE foreign_key_violation USING MESSAGE = TG_TABLE_NAME || ' names no existing mark or changeset';
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION registry.refuse_deletion() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = 'rows of ' || TG_TABLE_NAME || ' are kept for ever';
END $$;

CREATE TRIGGER keep BEFORE DELETE OR UPDATE OF key ON registry.mark
    EXECUTE FUNCTION registry.refuse_deletion();
CREATE TRIGGER keep BEFORE DELETE OR UPDATE OF number ON registry.changeset
    EXECUTE FUNCTION registry.refuse_deletion();
"""

OF_A_MARK = ("monument", "retrieval", "position", "height", "description", "recovery", "sight", "attachment")


def upgrade() -> None:
    op.execute(TABLES)
    op.execute(REFERENCES)
    for table in OF_A_MARK:
        for event in ("insert", "update"):
            op.execute(
                f"CREATE TRIGGER check_{event} AFTER {event} ON registry.{table} "
                "REFERENCING NEW TABLE AS written EXECUTE FUNCTION registry.check_references()"
            )
