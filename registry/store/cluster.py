"""The private PostgreSQL cluster that serves a registry when no server is named."""

import hashlib
import os
import re
import secrets
import shutil
import signal
import socket
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from sqlalchemy import URL

from registry.errors import StoreError
from registry.store.postmaster import Postmaster, clear_stale_locks
from registry.store.programs import Programs, installations, require_programs
from registry.store.server_account import ServerAccount

_USER = "monuments"
_LONGEST_SOCKET_FOLDER = 80  # a socket's whole path holds about 100 bytes
_RECOVERY_SECONDS = 120
_PAUSE_SECONDS = 0.2
_SETTINGS = {
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "max_wal_size": "2GB",
    "random_page_cost": "1.1",
    "unix_socket_permissions": "0700",
}


class Cluster:
    """A cluster under `home`. It listens on a socket that only its owner can reach.

    With `loopback`, the default on Windows, it listens on 127.0.0.1 and asks for a generated password.
    """

    def __init__(self, home: Path, *, loopback: bool = sys.platform == "win32") -> None:
        self.home = home.absolute()
        self._folder = self.home / "postgresql"
        self._data = self._folder / "data"
        self._password_file = self._folder / "password"
        self._log = self._folder / "server.log"
        self._loopback = loopback

    def exists(self) -> bool:
        return self._major() is not None

    def last_url(self) -> URL | None:
        """The address of the server's maintenance database, if the server was left running."""
        postmaster = Postmaster.of(self._data)
        if postmaster is None:
            return None
        if postmaster.socket_folder:
            query = {"host": postmaster.socket_folder, "port": str(postmaster.port)}
            return URL.create("postgresql", _USER, database="postgres", query=query)
        password = self._read(self._password_file)
        return URL.create("postgresql", _USER, password, "127.0.0.1", postmaster.port, "postgres")

    def running_url(self) -> URL | None:
        """The same address, if the server answers there."""
        if url := self.last_url():
            with suppress(psycopg.OperationalError):
                psycopg.connect(url.render_as_string(hide_password=False), connect_timeout=5).close()
                return url
        return None

    def start(self, consent: Callable[[str], bool] | None = None) -> URL:
        """Create and start the cluster as far as needed. `consent` is asked before anything is installed."""
        if url := self.running_url():
            return url
        with self._locked():
            if url := self._await_recovery():
                return url
            programs = self._programs(consent)
            account = ServerAccount.for_cluster(self._folder)
            account.own_folder(self._folder)
            if self._major() is None:
                self._create(programs, account)
            self._launch(programs, account)
            if url := self.running_url():
                return url
        raise StoreError(f"The private database started but does not answer. See {self._log}.")

    def stop(self) -> bool:
        """Stop the server. Returns whether it was running."""
        if self.running_url() is None:
            return False
        with self._locked():
            self._control(
                self._programs(None), ServerAccount.for_cluster(self._folder), "stop", "--mode", "fast"
            )
        return True

    def _await_recovery(self) -> URL | None:
        """Wait for a server that runs but does not answer yet, as after the crash of one of its processes."""
        deadline = time.monotonic() + _RECOVERY_SECONDS
        while (postmaster := Postmaster.of(self._data)) and postmaster.runs_in(self._data):
            if url := self.running_url():
                return url
            if postmaster.socket and not postmaster.socket.exists():  # /tmp was emptied; start afresh
                with suppress(ProcessLookupError):
                    os.kill(postmaster.pid, signal.SIGINT)
            if time.monotonic() > deadline:
                raise StoreError(f"The private database runs but does not answer. See {self._log}.")
            time.sleep(_PAUSE_SECONDS)
        return self.running_url()

    def _launch(self, programs: Programs, account: ServerAccount) -> None:
        socket_folder = None if self._loopback else self._socket_folder(account)
        self._configure(account, socket_folder)
        deadline = time.monotonic() + _RECOVERY_SECONDS
        while True:
            clear_stale_locks(self._data, socket_folder)
            try:
                return self._control(programs, account, "start", "--log", "{}/server.log")
            except StoreError as error:
                # The workers of a killed server take a moment to notice, and to let go of its memory.
                if "still in use" not in str(error) or time.monotonic() > deadline:
                    raise
            time.sleep(_PAUSE_SECONDS)

    def _major(self) -> int | None:
        version = self._read(self._data / "PG_VERSION")
        if version is not None and not version.isdecimal():
            raise StoreError(
                f"The private database in {self._data} is damaged: PG_VERSION holds no version. "
                "Leave it as it is, and restore a backup into a new MONUMENTS_HOME."
            )
        return int(version) if version else None

    def _read(self, path: Path) -> str | None:
        try:
            return path.read_text(errors="replace").strip()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise StoreError(
                f"Cannot read the registry in {self.home}: {error.strerror} ({path}). "
                "Run the command as the user who owns it, or set MONUMENTS_HOME."
            ) from error

    def _programs(self, consent: Callable[[str], bool] | None) -> Programs:
        major = self._major()
        present = [programs.major for programs in installations()]
        if major and present and major not in present:
            raise StoreError(
                f"The registry in {self.home} was made by PostgreSQL {major}, and this machine now has only "
                f"{present[0]}. Its data are safe. Install PostgreSQL {major} with PostGIS beside it. To move "
                "to the newer one after that: monuments backup, then monuments restore into a new MONUMENTS_HOME."
            )
        return require_programs(major, consent)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """One process at a time starts or stops the server. The system frees the lock of one that dies."""
        from filelock import FileLock

        try:
            self.home.mkdir(parents=True, exist_ok=True)
            with FileLock(self.home / "start.lock"):
                yield
        except OSError as error:
            raise StoreError(
                f"Cannot keep a registry in {self.home}: {error.strerror} ({error.filename}). "
                "Set MONUMENTS_HOME to a folder that you can write to."
            ) from error

    def _create(self, programs: Programs, account: ServerAccount) -> None:
        # Built under another name, so that an interrupted start never leaves half a cluster.
        unfinished = self._folder / "unfinished"
        shutil.rmtree(unfinished, ignore_errors=True)
        access = ["--auth-local=trust", "--auth-host=reject"]
        if self._loopback:
            self._write(self._password_file, secrets.token_urlsafe(32), account)
            access = ["--auth=scram-sha-256", "--pwfile", "{}/password"]
        arguments = [
            "--pgdata",
            "{}/unfinished",
            "--username",
            _USER,
            "--encoding=UTF8",
            "--locale=C",
            *access,
        ]
        result = account.run(self._folder, programs.folder / "initdb", *arguments)
        if result.returncode:
            raise StoreError(
                f"Cannot create the private database in {self._folder}:\n{result.stderr.strip()}"
            )
        with (unfinished / "postgresql.conf").open("a") as configuration:
            configuration.write("include 'monuments.conf'\n")
        unfinished.rename(self._data)

    def _configure(self, account: ServerAccount, socket_folder: Path | None) -> None:
        listen = {"listen_addresses": "", "unix_socket_directories": str(socket_folder or "")}
        if socket_folder is None:
            listen |= {"listen_addresses": "127.0.0.1", "port": str(self._port(account))}
        lines = [f"{name} = '{value}'\n" for name, value in (_SETTINGS | listen).items()]
        self._write(
            self._data / "monuments.conf", "# Written anew at each start.\n" + "".join(lines), account
        )

    def _port(self, account: ServerAccount) -> int:
        """The port of the last start if it is free, so that a web server or QGIS finds the database again."""
        kept = self._folder / "port"
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", int(kept.read_text())))
            except (OSError, ValueError):
                probe.bind(("127.0.0.1", 0))
            port = int(probe.getsockname()[1])
        self._write(kept, str(port), account)
        return port

    def _socket_folder(self, account: ServerAccount) -> Path:
        path = str(self._folder)
        plain = re.fullmatch(r"[\w/.-]+", path, re.ASCII) and len(path) <= _LONGEST_SOCKET_FOLDER
        if plain and account.can_enter(self._folder):
            return self._folder
        folder = Path("/tmp", f"monuments-{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}")
        account.own_folder(folder)
        return folder

    def _control(self, programs: Programs, account: ServerAccount, action: str, *options: str) -> None:
        arguments = [action, "--pgdata", "{}/data", "--wait", "--timeout=600", "--silent", *options]
        result = account.run(self._folder, programs.folder / "pg_ctl", *arguments)
        if result.returncode:
            ending = self._log.read_text(errors="replace").splitlines()[-4:] if self._log.exists() else []
            raise StoreError(
                f"Cannot {action} the private database in {self.home}. PostgreSQL said:\n"
                + "\n".join([*result.stderr.strip().splitlines(), *ending])
            )

    @staticmethod
    def _write(path: Path, text: str, account: ServerAccount) -> None:
        path.unlink(missing_ok=True)
        with path.open("x") as file:
            file.write(text)
            if account.ids and sys.platform != "win32":
                os.fchown(file.fileno(), *account.ids)
