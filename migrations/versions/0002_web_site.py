"""Accounts, sign-ins, rate limits, reports from the field and uploads."""

from alembic import op

revision = "0002"
down_revision = "0001"

TABLES = """
CREATE TABLE registry.account (
    key TEXT NOT NULL,
    name TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    created_at TIMESTAMP WITH TIME ZONE NOT NULL,
    CONSTRAINT account_pk PRIMARY KEY (key)
);

CREATE TABLE registry.credential (
    sha256 TEXT NOT NULL,
    account_key TEXT NOT NULL,
    kind TEXT NOT NULL,
    label TEXT,
    created_at TIMESTAMP WITH TIME ZONE NOT NULL,
    expires_at TIMESTAMP WITH TIME ZONE,
    CONSTRAINT credential_pk PRIMARY KEY (sha256),
    CONSTRAINT credential_kind CHECK (kind IN ('sign-in', 'token')),
    CONSTRAINT credential_unique UNIQUE (account_key, label),
    CONSTRAINT credential_account_key_fk
        FOREIGN KEY(account_key) REFERENCES registry.account (key) ON DELETE CASCADE
);

CREATE TABLE registry.attempt (
    subject TEXT NOT NULL,
    tries INTEGER NOT NULL,
    expires_at TIMESTAMP WITH TIME ZONE NOT NULL,
    CONSTRAINT attempt_pk PRIMARY KEY (subject)
);

CREATE TABLE registry.field_report (
    reference TEXT NOT NULL,
    mark_key INTEGER NOT NULL,
    received_at TIMESTAMP WITH TIME ZONE NOT NULL,
    date TEXT NOT NULL,
    condition TEXT NOT NULL,
    status TEXT NOT NULL,
    by TEXT,
    notes TEXT,
    contact TEXT,
    reviewer TEXT,
    review_note TEXT,
    gnss_usable BOOLEAN,
    reviewed_at TIMESTAMP WITH TIME ZONE,
    changeset INTEGER,
    CONSTRAINT field_report_pk PRIMARY KEY (reference),
    CONSTRAINT field_report_status CHECK (status IN ('pending', 'accepted', 'rejected')),
    CONSTRAINT field_report_mark_key_fk FOREIGN KEY(mark_key) REFERENCES registry.mark (key),
    CONSTRAINT field_report_changeset_fk FOREIGN KEY(changeset) REFERENCES registry.changeset (number)
);

CREATE TABLE registry.field_photo (
    reference TEXT NOT NULL,
    number SMALLINT NOT NULL,
    content BYTEA NOT NULL,
    CONSTRAINT field_photo_pk PRIMARY KEY (reference, number),
    CONSTRAINT field_photo_reference_fk FOREIGN KEY(reference) REFERENCES registry.field_report (reference)
);

CREATE TABLE registry.upload (
    reference TEXT NOT NULL,
    name TEXT NOT NULL,
    content BYTEA NOT NULL,
    expires_at TIMESTAMP WITH TIME ZONE NOT NULL,
    CONSTRAINT upload_pk PRIMARY KEY (reference, name)
);
"""


def upgrade() -> None:
    op.execute(TABLES)
