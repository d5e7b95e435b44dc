"""The bases of the classes that `expressc generate --lang python` writes.

Such a class only describes instances. At run time every instance is an `entity_instance`, and
`isinstance` asks it for its entity.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal, TypeAlias

from expressc import _native

if TYPE_CHECKING:
    from expressc._native import Instance
else:
    #: For annotations: an `entity_instance`, or an instance by its generated class.
    Instance = _native.entity_instance

#: A value of EXPRESS's LOGICAL.
Logical: TypeAlias = bool | Literal["UNKNOWN"]

__all__ = ["Entity", "Instance", "Logical", "Value"]


class _Description(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return _native.is_instance(instance, cls)


if TYPE_CHECKING:
    _Base = Instance
else:
    _Base = object


class _Declaration(_Base, metaclass=_Description):
    #: The name of the schema, and that of the entity or type in it.
    _declaration: ClassVar[tuple[str, str]] = ("", "")

    def __init_subclass__(cls, schema: str = "", name: str = "") -> None:
        cls._declaration = (schema or cls._declaration[0], name or cls.__name__)

    def __init__(self, *args: object, **kwargs: object) -> None:
        name = type(self).__name__
        raise TypeError(f"{name} only describes instances; call model.create_entity({name}, ...)")


class Entity(_Declaration):
    """The base of each entity's class."""


class Value(_Declaration):
    """The base of the class of each type that a value can name."""
