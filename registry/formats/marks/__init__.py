"""Turns a table into marks: which column is which, in what unit and datum, and what is wrong with each row."""

from registry.formats.marks.reading import read_marks

__all__ = ["read_marks"]
