"""Reads, edits and validates IFC and STEP files, and models of any other EXPRESS schema.

A script that reads or edits data with IfcOpenShell runs with `import expressc as ifcopenshell`.
"""

from __future__ import annotations

from expressc import _lazy, _native
from expressc._native import Schema, entity_instance
from expressc.errors import (
    Error,
    NoAttributeError,
    NotFoundError,
    Notice,
    SchemaError,
    WrongValueError,
)
from expressc.model import create_entity, diff, file, open

# Importing `typing` would take longer than all the rest. Type checkers know this name.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from expressc import guid as guid
    from expressc import util as util
else:
    __getattr__ = _lazy.module_getattr(
        __name__, "guid", "ifc4", "ifc4x3", "reports", "typed", "util"
    )

version: str = _native.VERSION
__version__: str = version

__all__ = [
    "Error",
    "NoAttributeError",
    "NotFoundError",
    "Notice",
    "Schema",
    "SchemaError",
    "WrongValueError",
    "create_entity",
    "diff",
    "entity_instance",
    "file",
    "open",
    "version",
]
