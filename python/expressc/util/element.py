"""An element's sets, type, materials and place in the spatial structure."""

from expressc import _lazy
from expressc._native import (
    get_aggregate,
    get_container,
    get_decomposition,
    get_material,
    get_materials,
    get_predefined_type,
    get_pset,
    get_psets,
    get_type,
)

TYPE_CHECKING = False
if not TYPE_CHECKING:
    __getattr__ = _lazy.module_getattr(__name__)

__all__ = [
    "get_aggregate",
    "get_container",
    "get_decomposition",
    "get_material",
    "get_materials",
    "get_predefined_type",
    "get_pset",
    "get_psets",
    "get_type",
]
