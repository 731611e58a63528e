"""What the benchmarks share: a registry to throw away, and the cost of a whole process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from registry.service.server import Server


@dataclass(frozen=True)
class Cost:
    """`processor_seconds` and `megabytes` are the process's own, without the database's."""

    seconds: float
    processor_seconds: float
    megabytes: float


@contextmanager
def scratch_server() -> Iterator[Server]:
    """A private cluster with an empty registry, removed afterwards."""
    with tempfile.TemporaryDirectory() as home:
        server = Server(home=home)
        try:
            server.open().close()
            yield server
        finally:
            server.stop()


def cost_of(*command: str | Path) -> Cost:
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(f"{command} failed:\n{errors.read().decode()}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def monuments(*arguments: str | Path) -> Cost:
    return cost_of(sys.executable, "-m", "registry", *arguments)
