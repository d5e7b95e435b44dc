"""IfcOpenShell's side of the benchmark that reads every element: MODEL."""

import json
import sys
import time
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance
from ifcopenshell.util import element

PASSES: int = 5


def read(product: entity_instance) -> tuple:
    return (
        element.get_container(product),
        element.get_type(product),
        element.get_materials(product),
        element.get_psets(product),
    )


def timed_pass(products: list[entity_instance]) -> float:
    start: float = time.process_time()
    for product in products:
        read(product)
    return time.process_time() - start


def plain(value: Any) -> Any:
    """The form that the harness gives a value too."""
    if isinstance(value, entity_instance):
        return f"#{value.id()}" if value.id() else plain(value.wrappedValue)
    if isinstance(value, (list, tuple)):
        return [plain(member) for member in value]
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    if not isinstance(value, dict):
        return value
    if "properties" in value:
        return {name: plain(part) for name, part in value["properties"].items()}
    if "DefiningValues" in value:
        return plain(list(zip(value["DefiningValues"] or (), value["DefinedValues"] or (), strict=False)))
    return [plain(value.get(name)) for name in ("LowerBoundValue", "UpperBoundValue", "SetPointValue")]


def described(product: entity_instance) -> dict[str, Any]:
    container, type_object, materials, sets = read(product)
    return {
        "id": product.id(),
        "container": container and container.id(),
        "type": type_object and type_object.id(),
        "materials": [material.id() for material in materials if material],
        "sets": {
            name or "": {key: plain(value) for key, value in values.items() if key != "id"}
            for name, values in sets.items()
        },
    }


def main(path: str) -> None:
    model: ifcopenshell.file = ifcopenshell.open(path)
    products: list[entity_instance] = sorted(model.by_type("IfcProduct"), key=lambda product: product.id())
    seconds: list[float] = [timed_pass(products) for _ in range(PASSES)]
    elements: list[dict[str, Any]] = [described(product) for product in products]
    print(json.dumps({"elements": elements, "seconds": min(seconds), "first_seconds": seconds[0]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
