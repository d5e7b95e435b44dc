"""Where things are."""

from __future__ import annotations

from expressc import _lazy, _native

TYPE_CHECKING = False
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
else:
    __getattr__ = _lazy.module_getattr(__name__)

__all__ = ["get_local_placement"]


def get_local_placement(placement: _native.Instance | None = None) -> NDArray[np.float64]:
    """The 4 by 4 matrix that turns coordinates in `placement` into those of the world."""
    try:
        import numpy as np
    except ImportError as error:
        raise ImportError("get_local_placement needs numpy: pip install numpy") from error
    return np.array(_native.placement_rows(placement))
