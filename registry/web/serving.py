"""Runs the site on a port."""

import errno
import ipaddress
import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from registry.errors import InputError, StoreError
from registry.service.registry import Registry
from registry.web.application import create_app

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8000
_BACKLOG = 2048
_RESTART_SECONDS = 20
_SETUP_KEY = "MONUMENTS_SETUP_KEY"  # how the workers are told it


def listen(host: str = LOOPBACK, port: int | None = None) -> socket.socket:
    """Take a port. With none named: the usual one, or if that is busy, any that is free."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server(
            (host, USUAL_PORT if port is None else port), family=family, backlog=_BACKLOG
        )
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE and port is None:
            return listen(host, 0)
        cause = os.strerror(code) if code and code > 0 else "no such address"
        raise InputError(
            f"Cannot serve on {host}, port {port or USUAL_PORT}: {cause}. Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    """Where a browser on this computer finds the site."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def is_private(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def serve(registry: Registry, listener: socket.socket, setup_key: str | None = None, **options: Any) -> None:
    """Answer requests until interrupted. `options` are those of `_settings`."""
    with suppress(KeyboardInterrupt):
        uvicorn.Server(_settings(create_app(registry, setup_key=setup_key), **options)).run([listener])


def serve_with_workers(
    database: str, listener: socket.socket, workers: int, setup_key: str | None = None, **options: Any
) -> None:
    """The same in several processes, each of which opens the registry for itself."""
    os.environ.update({"MONUMENTS_DATABASE_URL": database, _SETUP_KEY: setup_key or ""})
    settings = _settings(f"{__name__}:{worker_app.__name__}", workers=workers, **options)
    with suppress(KeyboardInterrupt):
        Multiprocess(settings, sockets=[listener]).run()


def worker_app() -> FastAPI:
    """It waits for a database that is restarting. If it died of that, uvicorn might not notice for a minute."""
    deadline = time.monotonic() + _RESTART_SECONDS
    while True:
        try:
            return create_app(Registry(), setup_key=os.environ[_SETUP_KEY])
        except StoreError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.25)


def _settings(
    app: FastAPI | str, *, workers: int = 1, proxies: Sequence[str] = (), log_requests: bool = False
) -> uvicorn.Config:
    """Only loopback and `proxies` are believed about a caller's address and scheme."""
    return uvicorn.Config(
        app,
        factory=isinstance(app, str),
        workers=workers,
        forwarded_allow_ips=[LOOPBACK, "::1", *proxies],
        access_log=log_requests,
        log_level="info" if log_requests else "warning",
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=5,
        timeout_worker_healthcheck=60,  # a busy worker is not a dead one
    )
