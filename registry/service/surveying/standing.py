"""Whether there is a registry at all, found without making or starting one."""

from registry.service.server import Server


def registry_exists(server: Server) -> bool:
    """True for a private cluster that was ever made, and for a named server that answers."""
    return (server.home / "postgresql").is_dir() or server.status().running
