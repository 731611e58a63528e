"""Who may sign in to the web site, and who has."""

import hashlib
import secrets
import threading
import unicodedata
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from sqlalchemy import Connection, Row

from registry.errors import ConflictError, InputError, NotFoundError, RegistryError
from registry.records.roles import Role, parse_role
from registry.service.base import Service
from registry.service.rates import Rate
from registry.store import accounts
from registry.store.database import Database

SIGN_IN_LIFE = timedelta(hours=12)
SHORTEST_PASSWORD = 12
BY_ADDRESS = Rate("failed sign-ins from this address", 10, timedelta(minutes=15))
# Higher than the limit of one address, so that no single caller can lock a person out.
BY_ACCOUNT = Rate("failed sign-ins under this name", 30, timedelta(minutes=15))

_LONGEST_NAME = 64
_LONGEST_PASSWORD = 1000
_LONGEST_TOKEN_DAYS = 3650
_HASHING = threading.BoundedSemaphore(2)  # each argon2 hash takes 64 MiB


class SignInError(RegistryError):
    """The caller is not signed in, or could not be."""


@dataclass(frozen=True)
class Token:
    label: str
    created_at: datetime
    expires_at: datetime | None


@dataclass(frozen=True)
class Account:
    name: str
    created_at: datetime
    tokens: tuple[Token, ...] = ()
    role: Role = Role.ADMINISTRATOR


class Staff:
    """Names are matched whatever their letter case. Of a password or a secret, only a hash is kept."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def accounts(self) -> list[Account]:
        with self._database.reading_records() as connection:
            rows, tokens = accounts.listed(connection), accounts.tokens(connection)
        return [
            Account(
                row.name,
                row.created_at,
                tuple(Token(t.label, t.created_at, t.expires_at) for t in tokens if t.account_key == row.key),
                Role(row.role),
            )
            for row in rows
        ]

    def add(self, name: str, password: str, *, role: str = Role.ADMINISTRATOR) -> None:
        """`role` is administrator, editor or field crew."""
        name, password_hash = _checked(name, "an account's name"), _hashed(password)
        with self._database.aside() as connection:
            if not accounts.add(connection, name, password_hash, parse_role(role)):
                raise ConflictError(
                    f"There is already an account {name!r}. Choose another name, or set its password."
                )

    def set_password(self, name: str, password: str) -> None:
        """This signs the account out everywhere and lifts its limit on sign-ins. Its tokens stay."""
        password_hash = _hashed(password)
        with self._database.aside() as connection:
            key = _account(connection, name).key
            accounts.set_password(connection, key, password_hash)
        BY_ACCOUNT.reset(self._database, key)

    def set_role(self, name: str, role: str) -> None:
        """It holds at once, also for the account's sign-ins and tokens."""
        with self._database.aside() as connection:
            accounts.set_role(connection, _account(connection, name).key, parse_role(role))

    def remove(self, name: str) -> None:
        """End an account, its sign-ins and its tokens. Its changes keep its name."""
        with self._database.aside() as connection:
            accounts.remove(connection, _account(connection, name).key)

    def issue_token(self, name: str, label: str, *, days: int | None = None) -> str:
        """A secret by which a program acts as this account. It cannot be shown again."""
        if days is not None and not 1 <= days <= _LONGEST_TOKEN_DAYS:
            raise InputError(f"A token cannot last {days} days. Give 1 to {_LONGEST_TOKEN_DAYS}, or none.")
        label, secret = _checked(label, "a token's label"), f"mon_{secrets.token_urlsafe(32)}"
        life = None if days is None else timedelta(days)
        with self._database.aside() as connection:
            key = _account(connection, name).key
            if not accounts.grant(connection, key, accounts.TOKEN, _digest(secret), life, label):
                raise ConflictError(f"{name} already has a token {label!r}. Revoke it, or use another label.")
        return secret

    def revoke_token(self, name: str, label: str) -> None:
        with self._database.aside() as connection:
            if not accounts.revoke_token(connection, _account(connection, name).key, label.strip()):
                raise NotFoundError(f"{name} has no token {label!r}. Check the list of accounts.")

    def sign_in(self, name: str, password: str, *, address: str) -> str:
        """The secret of a new sign-in. Failures are limited by name and by the caller's `address`."""
        name = name.strip()
        BY_ADDRESS.spend(self._database, address)
        BY_ACCOUNT.spend(self._database, name.casefold())
        with self._database.reading_records() as connection:
            row = accounts.find(connection, name) if name.isprintable() else None
        # An unknown name costs a hash too, so that the time taken does not tell which names exist.
        right = _matches(row.password_hash if row else _decoy_hash(), password)
        secret = secrets.token_urlsafe(32)
        with self._database.aside() as connection:
            # The password may have been changed while the old one was being checked.
            if not (row and right and accounts.find(connection, name, lock=True) == row):
                raise SignInError("That name and password do not match. Check both, and try again.")
            accounts.grant(connection, row.key, accounts.SIGN_IN, _digest(secret), SIGN_IN_LIFE)
        BY_ADDRESS.refund(self._database, address)
        BY_ACCOUNT.refund(self._database, row.key)
        return secret

    def sign_out(self, secret: str) -> None:
        with self._database.aside() as connection:
            accounts.end_sign_in(connection, _digest(secret))

    def holder(self, secret: str, *, token: bool = False) -> str | None:
        """The name of the account that a sign-in's secret, or a token, stands for."""
        return account.name if (account := account_of(self, secret, token=token)) else None


class Accounts(Service):
    @property
    def staff(self) -> Staff:
        """The accounts that may sign in to the web site. A new registry has none."""
        return Staff(self._database)


def account_of(staff: Staff, secret: str, *, token: bool = False) -> Account | None:
    """As `Staff.holder`, with the account's role but not its tokens. It does not wait for a restore to end."""
    with staff._database.glancing() as connection:
        row = accounts.holder(connection, accounts.TOKEN if token else accounts.SIGN_IN, _digest(secret))
    return Account(row.name, row.created_at, role=Role(row.role)) if row else None


def add_first_account(staff: Staff, name: str, password: str) -> None:
    """An administrator, unless there is any account already."""
    name, password_hash = _checked(name, "an account's name"), _hashed(password)
    with staff._database.aside() as connection:
        if not accounts.is_empty(connection):
            raise ConflictError("This site already has an account. Sign in with it.")
        accounts.add(connection, name, password_hash, Role.ADMINISTRATOR)


def _account(connection: Connection, name: str) -> Row[Any]:
    row = accounts.find(connection, name.strip(), lock=True)
    if row is None:
        raise NotFoundError(f"There is no account {name!r}. Check the list of accounts.")
    return row


def _checked(text: str, what: str) -> str:
    text = text.strip()
    if not (0 < len(text) <= _LONGEST_NAME and text.isprintable()):
        raise InputError(f"{text[:80]!r} cannot be {what}. Give 1 to {_LONGEST_NAME} printable characters.")
    return text


def _hashed(password: str) -> str:
    from argon2 import PasswordHasher

    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise InputError(
            f"A password needs {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters. "
            "A few unrelated words make a good one."
        )
    with _HASHING:
        return PasswordHasher().hash(_normal(password))


def _matches(password_hash: str, password: str) -> bool:
    from argon2 import PasswordHasher
    from argon2.exceptions import InvalidHashError, VerificationError

    try:
        with _HASHING:
            return PasswordHasher().verify(password_hash, _normal(password))
    except (VerificationError, InvalidHashError):
        return False


def _normal(password: str) -> bytes:
    """Keyboards differ in how they compose an accented letter."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy_hash() -> str:
    return _hashed(secrets.token_urlsafe(32))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
