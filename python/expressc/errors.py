"""What goes wrong. A file that cannot be read or written is an `OSError`."""

import sys


class Error(RuntimeError):
    """The base of the others. IfcOpenShell raises `RuntimeError`, so scripts catch that."""


class SchemaError(Error):
    """A schema has mistakes, is unknown, or is not at hand."""


class NotFoundError(Error, LookupError):
    """There is no such instance or entity, or the instance has been removed."""


class NoAttributeError(Error, AttributeError):
    """An instance has no such attribute, or none that can be set."""


class WrongValueError(Error, TypeError, ValueError):
    """A value is not of its attribute's type, or is an instance of another file."""


class Notice(UserWarning):
    """Something that a person should hear of, though the work goes on."""


def warn(message: str) -> None:
    """Gives a `Notice` at the line that called into this package."""
    import warnings

    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("expressc."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, Notice, stacklevel=level)
