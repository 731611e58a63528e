"""What is stored beside a mark only so that it can be searched for."""

from typing import Any

from registry.records.codes import LEVELED_RANK
from registry.records.monument import Monument
from registry.records.published import Published
from registry.records.search_words import LONGEST_WORD
from registry.records.spelling import plain_words

COLUMNS = (
    "locator",
    "locator_accuracy_m",
    "position_accuracy_m",
    "condition",
    "horizontal",
    "vertical",
    "words",
)

_MOST_WORDS = 5000  # keeps a mark well inside PostgreSQL's megabyte for one text-search vector


def summarize(mark: Monument, published: Published | None = None) -> tuple[Any, ...]:
    """The values of `COLUMNS`, as COPY takes them."""
    published = published or Published.of(mark)
    locator, position, height = published.locator, published.position, published.height
    return (
        locator and f"SRID=4326;POINT({locator.longitude!r} {locator.latitude!r})",
        locator and locator.accuracy_m,
        position and position.stated_accuracy_m,
        published.condition,
        position is not None and not position.rough,
        height is not None and height.rank <= LEVELED_RANK,
        " ".join(words(" ".join(filter(None, _texts(mark))))),
    )


def words(text: str) -> list[str]:
    """The distinct words of a text, without case or accents. PostgreSQL's parser would mangle `R-2120-8`."""
    found = dict.fromkeys(word[:LONGEST_WORD] for word in plain_words(text))
    return list(found)[:_MOST_WORDS]


def _texts(mark: Monument) -> list[str | None]:
    texts = [mark.id, mark.name, *mark.aliases, mark.stamping, mark.county]
    for description in mark.descriptions:
        texts += [description.text, description.to_reach, description.ties]
    return texts + [recovery.notes for recovery in mark.recoveries]
