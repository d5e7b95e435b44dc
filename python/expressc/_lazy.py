"""Submodules that load on first use, and what is said of the parts of IfcOpenShell that we lack."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MANUAL = "docs/python.md lists what there is"

_INSTEAD = {
    "expressc.api": "edit with create_entity, assignment, add and remove",
    "expressc.draw": "it makes no geometry",
    "expressc.express": "expressc.Schema compiles a schema",
    "expressc.geom": "it makes no geometry",
    "expressc.ifcopenshell_wrapper": _MANUAL,
    "expressc.mvd": "call check_concepts on a model",
    "expressc.sql": _MANUAL,
    "expressc.stream": _MANUAL,
    "expressc.template": "expressc.file() makes an empty model",
    "expressc.validate": "call validate on a model",
}


def lacking(path: str) -> str:
    """The message for a module, function or method that is not there."""
    return f"{path} is not part of expressc; {_INSTEAD.get(path, _MANUAL)}"


def module_getattr(module: str, *submodules: str) -> Callable[[str], object]:
    """The `__getattr__` of a module."""

    def find(name: str) -> object:
        path = f"{module}.{name}"
        if name not in submodules:
            raise AttributeError(lacking(path))
        __import__(path)
        return sys.modules[path]

    return find


class _Lacking:
    """The last finder that `import` asks, so it hears only of what no other has found."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in _INSTEAD or name.startswith("expressc.util."):
            # `from expressc import geom` would swallow a ModuleNotFoundError and its message.
            raise ImportError(lacking(name), name=name)


sys.meta_path.append(_Lacking)
