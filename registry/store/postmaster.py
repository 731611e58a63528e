"""What PostgreSQL's lock file says of the server, and whether that is still true."""

from dataclasses import dataclass
from pathlib import Path

_PROCESSES = Path("/proc")


@dataclass(frozen=True)
class Postmaster:
    """The contents of `postmaster.pid`. `socket_folder` is empty for a server on loopback."""

    pid: int
    port: int
    socket_folder: str

    @classmethod
    def of(cls, data: Path) -> "Postmaster | None":
        """None if the server was stopped in good order, or left no readable lock file."""
        try:
            pid, _, _, port, socket_folder, *_ = (data / "postmaster.pid").read_text().split("\n")
            return cls(int(pid), int(port), socket_folder)
        except (OSError, ValueError):
            return None

    @property
    def socket(self) -> Path | None:
        return Path(self.socket_folder, f".s.PGSQL.{self.port}") if self.socket_folder else None

    def runs_in(self, data: Path) -> bool | None:
        """Whether the process is this cluster's server. None where the system does not tell.

        PostgreSQL asks only whether the process exists. It is misled by a killed server that a container
        never reaped, and by another program that got the same number after a reboot.
        """
        if not (_PROCESSES / "self/stat").exists():
            return None
        try:
            name, _, rest = (_PROCESSES / f"{self.pid}/stat").read_text().partition("(")[2].rpartition(") ")
            if name not in ("postgres", "postmaster") or rest.startswith("Z"):
                return False
            return (_PROCESSES / f"{self.pid}/cwd").samefile(data)
        except PermissionError:
            return None
        except OSError:
            return False


def clear_stale_locks(data: Path, socket_folder: Path | None) -> None:
    """Remove the lock files of a server that is certainly gone.

    This cannot let two servers run: PostgreSQL also refuses to start while any process holds the
    cluster's shared memory.
    """
    postmaster = Postmaster.of(data)
    if postmaster is None or postmaster.runs_in(data) is False:
        (data / "postmaster.pid").unlink(missing_ok=True)
        for lock in socket_folder.glob(".s.PGSQL.*.lock") if socket_folder else ():
            lock.unlink(missing_ok=True)
