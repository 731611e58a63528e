"""The registry as programs see it."""

from registry.service.demo import Demo
from registry.service.exporting import Exporting
from registry.service.importing import Importing
from registry.service.reading import Reading


class Registry(Reading, Importing, Exporting, Demo):
    """An office's record of its marks.

    >>> with Registry() as registry:
    ...     registry.import_files("OR.ZIP")
    ...     registry.show("AF8301").computed.combined_factor

    One instance may serve several threads. Every refusal is a `RegistryError`.
    """
