"""A project's units."""

from expressc import _lazy
from expressc._native import calculate_unit_scale

TYPE_CHECKING = False
if not TYPE_CHECKING:
    __getattr__ = _lazy.module_getattr(__name__)

__all__ = ["calculate_unit_scale"]
