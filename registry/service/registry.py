"""The registry as programs see it."""

from registry.service.accounts import Accounts
from registry.service.adjustments import Adjustments
from registry.service.audits import Audits
from registry.service.backup import Backups
from registry.service.calculations import Calculations
from registry.service.conversions import Conversions
from registry.service.demo import Demo
from registry.service.edits import Edits
from registry.service.exports import Exports
from registry.service.features import Features
from registry.service.fits import Fits
from registry.service.gis import Gis
from registry.service.grids import GridRegions
from registry.service.history import History
from registry.service.imports import Imports
from registry.service.layers import Layers
from registry.service.recovery_reports import RecoveryReports
from registry.service.report2022 import Reports2022
from registry.service.search import Searches
from registry.service.settings import Settings
from registry.service.sheets import Sheets
from registry.service.surveys import Surveys


class Registry(
    Demo,  # before the areas that it builds on
    Accounts,
    Adjustments,
    Audits,
    Backups,
    Calculations,
    Conversions,
    Edits,
    Exports,
    Features,
    Fits,
    Gis,
    GridRegions,
    History,
    Imports,
    Layers,
    RecoveryReports,
    Reports2022,
    Searches,
    Settings,
    Sheets,
    Surveys,
):
    """An office's record of its marks.

    >>> with Registry() as registry:
    ...     registry.import_files("OR.ZIP")
    ...     registry.show("AF8301").computed.combined_factor

    One instance may serve several threads. Every refusal is a `RegistryError`.
    """
