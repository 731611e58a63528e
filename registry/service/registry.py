"""The registry as programs see it."""

from registry.service.accounts import Accounts
from registry.service.auditing import Auditing
from registry.service.backing_up import BackingUp
from registry.service.demo import Demo
from registry.service.exporting import Exporting
from registry.service.features import Features
from registry.service.field_reports import FieldReports
from registry.service.importing import Importing
from registry.service.keeping import Keeping
from registry.service.mapping import Mapping
from registry.service.publishing import Publishing
from registry.service.reading import Reading
from registry.service.surveying import Surveying
from registry.service.transforming import Transforming


class Registry(
    Reading,
    Importing,
    Exporting,
    Demo,
    Transforming,
    Keeping,
    Auditing,
    BackingUp,
    Surveying,
    Publishing,
    Mapping,
    Accounts,
    FieldReports,
    Features,
):
    """An office's record of its marks.

    >>> with Registry() as registry:
    ...     registry.import_files("OR.ZIP")
    ...     registry.show("AF8301").computed.combined_factor

    One instance may serve several threads. Every refusal is a `RegistryError`.
    """
