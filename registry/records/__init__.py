"""Frozen values for everything that the registry keeps, and the rules that relate them. No input or output."""
