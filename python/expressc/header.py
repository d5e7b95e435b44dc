"""The header of a model's file."""

from __future__ import annotations

from typing import Any, Generic, TypeVar

from expressc import _native

_Value = TypeVar("_Value")


class _Field(Generic[_Value]):
    def __init__(self, is_list: bool) -> None:
        self.is_list = is_list

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, record: _Record, owner: type | None = None) -> _Value:
        value: _Value = self if record is None else record._file._header_value(self.name)
        return value

    def __set__(self, record: _Record, value: _Value | list[str]) -> None:
        record._file._set_header_value(self.name, value, self.is_list)


def _text() -> _Field[str]:
    return _Field(is_list=False)


def _texts() -> _Field[tuple[str, ...]]:
    return _Field(is_list=True)


class _Record:
    # With slots, a misspelt assignment is an error.
    __slots__ = ("_file",)

    def __init__(self, file: _native.File) -> None:
        self._file = file

    def is_a(self) -> str:
        return type(self).__name__

    def get_attribute_names(self) -> tuple[str, ...]:
        return tuple(name for name, it in vars(type(self)).items() if isinstance(it, _Field))

    def get_info(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.get_attribute_names()}
        return {"id": 0, "type": self.is_a(), **values}

    def __len__(self) -> int:
        return len(self.get_attribute_names())

    def __getitem__(self, index: int) -> Any:
        return getattr(self, self.get_attribute_names()[index])

    def __setitem__(self, index: int, value: object) -> None:
        setattr(self, self.get_attribute_names()[index], value)

    def __repr__(self) -> str:
        return self.is_a() + _shown(tuple(self[index] for index in range(len(self))))


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"({','.join(map(_shown, value))})"
    return "$" if value is None else f"'{value}'"


class file_description(_Record):
    __slots__ = ()
    description = _texts()
    implementation_level = _text()


class file_name(_Record):
    __slots__ = ()
    name = _text()
    time_stamp = _text()
    author = _texts()
    organization = _texts()
    preprocessor_version = _text()
    originating_system = _text()
    authorization = _text()


class file_schema(_Record):
    __slots__ = ()
    schema_identifiers = _texts()


class Header:
    """The three records that ISO 10303-21 asks for. An assignment to one changes the model."""

    __slots__ = ("file_description", "file_name", "file_schema")

    def __init__(self, file: _native.File) -> None:
        self.file_description = file_description(file)
        self.file_name = file_name(file)
        self.file_schema = file_schema(file)
