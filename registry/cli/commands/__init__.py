"""Thin wrappers over the library, a few related commands to a module."""
