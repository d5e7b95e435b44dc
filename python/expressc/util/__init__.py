"""Everyday questions about an IFC model."""

from expressc import _lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from expressc.util import element as element
    from expressc.util import placement as placement
    from expressc.util import unit as unit
else:
    __getattr__ = _lazy.module_getattr(__name__, "element", "placement", "unit")
