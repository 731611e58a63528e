from .compute.points import convert_points as convert_points
from .errors import (
    AmbiguousError as AmbiguousError,
    ComputationError as ComputationError,
    ConflictError as ConflictError,
    InputError as InputError,
    NotFoundError as NotFoundError,
    OutputError as OutputError,
    RegistryError as RegistryError,
    StoreError as StoreError,
)
from .formats.batch import (
    BadRowsError as BadRowsError,
    ImportOptions as ImportOptions,
    TableOptions as TableOptions,
)
from .formats.observations.job import ObservationOptions as ObservationOptions
from .geodesy.transformations.regions import Region as Region
from .records.adjustments import AdjustmentSetup as AdjustmentSetup, StoredAdjustment as StoredAdjustment
from .records.changeset import Changeset as Changeset
from .records.computed import Computed as Computed
from .records.coverage import Coverage as Coverage
from .records.edit import Edit as Edit, Upload as Upload
from .records.entry import Entry as Entry
from .records.features import Feature as Feature, FeatureLayer as FeatureLayer, FeaturePage as FeaturePage
from .records.field_report import FieldReport as FieldReport
from .records.findings import Audit as Audit, Finding as Finding
from .records.fit_report import FitReport as FitReport
from .records.history import (
    ChangeReport as ChangeReport,
    Difference as Difference,
    MarkChange as MarkChange,
    Outcome as Outcome,
)
from .records.joined import Joined as Joined
from .records.layers import LayerReport as LayerReport, MapLayer as MapLayer
from .records.monument import Monument as Monument
from .records.notes import (
    Attachment as Attachment,
    Description as Description,
    Recovery as Recovery,
    Sight as Sight,
)
from .records.office import Office as Office
from .records.point import Point as Point
from .records.query import Query as Query, View as View
from .records.report2022 import Report2022 as Report2022
from .records.results import (
    BackupReport as BackupReport,
    ConversionReport as ConversionReport,
    ExportReport as ExportReport,
    GisAccess as GisAccess,
)
from .records.sheet import Edition as Edition, Sheet as Sheet
from .records.surveys import Survey as Survey
from .records.values import Height as Height, Position as Position
from .service.accounts import Account as Account, Staff as Staff
from .service.adjustments.publication import Publication as Publication
from .service.imports.report import ImportReport as ImportReport
from .service.recovery_reports import Inbox as Inbox
from .service.registry import Registry as Registry
