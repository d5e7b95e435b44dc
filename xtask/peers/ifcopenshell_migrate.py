"""IfcOpenShell's side of `cargo xtask bench --only migrate`: migrate MODEL OUTPUT | shapes MODEL."""

import contextlib
import sys


def migrate(model: str, output: str) -> None:
    import ifcopenshell.util.schema

    source: ifcopenshell.file = ifcopenshell.open(model)
    result: ifcopenshell.file = ifcopenshell.file(schema="IFC4X3")
    migrator = ifcopenshell.util.schema.Migrator()
    migrator.preprocess(source, result)
    for instance in source:
        # It raises for an instance that it cannot carry.
        with contextlib.suppress(Exception):
            migrator.migrate(instance, result)
    result.write(output)


def count_shapes(model: str) -> int:
    import ifcopenshell.geom

    opened: ifcopenshell.file = ifcopenshell.open(model)
    shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), opened)
    count: int = 0
    has_shape: bool = shapes.initialize()
    while has_shape:
        count += 1
        has_shape = shapes.next()
    return count


def main(task: str, *paths: str) -> None:
    if task == "migrate":
        migrate(*paths)
    else:
        print(count_shapes(*paths))


if __name__ == "__main__":
    main(*sys.argv[1:])
