"""What the tests need to compare an answer of ours with IfcOpenShell's."""

import importlib
from types import SimpleNamespace

MODELS = ["AC20-FZK-Haus.ifc", "SampleHouse4.ifc", "georeferenced-4x3.ifc", "duplex.ifc"]


def library(name):
    """The modules of `expressc` or of `ifcopenshell`."""
    parts = ["guid", "util.element", "util.placement", "util.unit"]
    modules = {it.split(".")[-1]: importlib.import_module(f"{name}.{it}") for it in parts}
    return SimpleNamespace(ifc=importlib.import_module(name), **modules)


def plain(value):
    """`value` without the classes of either library. It keeps the types and the order."""
    if isinstance(value, (tuple, list)):
        return (type(value).__name__, *map(plain, value))
    if isinstance(value, set):
        return ("set", *sorted(map(plain, value)))
    if isinstance(value, dict):
        return ("dict", *((key, plain(member)) for key, member in value.items()))
    if type(value).__name__ == "entity_instance":
        return (value.is_a(), value.id() if value.is_entity() else plain(value.wrappedValue))
    return (type(value).__name__, value)


def outcome(function, *args):
    try:
        return plain(function(*args))
    except Exception:
        return "raises"
