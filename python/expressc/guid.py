"""IFC's GlobalId, which is a UUID in 22 characters."""

from expressc._native import compress, expand, new, split

__all__ = ["compress", "expand", "new", "split"]
