"""A document as headed sections of facts, tables and paragraphs. All its text is final, and is only text."""

from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Facts:
    """Labels and their values."""

    rows: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Table:
    """`numeric` names the headings of the columns that are set flush right."""

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Paragraph:
    text: str
    heading: str | None = None


Block: TypeAlias = Facts | Table | Paragraph


@dataclass(frozen=True)
class Section:
    title: str | None
    blocks: tuple[Block, ...]


@dataclass(frozen=True, kw_only=True)
class Document:
    """`alerts` must be impossible to miss."""

    title: str
    subtitle: str | None = None
    alerts: tuple[str, ...] = ()
    sections: tuple[Section, ...] = ()
    footer: str | None = None


def facts(*rows: tuple[str, object]) -> Facts:
    """The rows that have a value."""
    return Facts(tuple((label, str(value)) for label, value in rows if value not in (None, "")))


def table(headings: tuple[str, ...], rows: list[tuple[object, ...]], *numeric: str) -> Table:
    """A table without the columns that are empty in every row."""
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    kept = [index for index in range(len(headings)) if any(row[index] for row in cells)]
    return Table(
        tuple(headings[index] for index in kept),
        tuple(tuple(row[index] for index in kept) for row in cells),
        frozenset(numeric),
    )


def section(title: str | None, *blocks: Block | None) -> Section:
    """A section of the blocks that hold anything."""
    return Section(title, tuple(b for b in blocks if b and (b.text if isinstance(b, Paragraph) else b.rows)))
