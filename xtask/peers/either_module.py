"""Both sides of the benchmark of the Python module: MODULE TASK [MODEL].

It prints its figure as `read`. It imports next to nothing itself, since that would be charged to
neither side.
"""

import os
import sys
import time
from types import ModuleType

PASSES: int = 5


def installed_bytes(module: ModuleType) -> float:
    walk = os.walk(module.__path__[0])
    return sum(os.path.getsize(os.path.join(at, name)) for at, _, names in walk for name in names)


def opening(module: ModuleType, path: str) -> float:
    start = time.perf_counter()
    model = module.open(path)
    seconds = time.perf_counter() - start
    assert model.by_type("IfcProduct")
    return seconds


def attribute_loop(module: ModuleType, path: str) -> float:
    """The best of several passes, which read strings, references, lists and inverses."""
    model = module.open(path)
    products, points = model.by_type("IfcProduct"), model.by_type("IfcCartesianPoint")
    properties = model.by_type("IfcPropertySingleValue")

    def one_pass() -> float:
        start = time.perf_counter()
        for it in products:
            _ = it.id(), it.is_a(), it.GlobalId, it.Name, it.ObjectPlacement, it.IsDefinedBy
        for it in points:
            _ = it.Coordinates
        for it in properties:
            _ = it.Name, it.NominalValue and it.NominalValue.wrappedValue
        return time.perf_counter() - start

    return min(one_pass() for _ in range(PASSES))


def main(name: str, task: str, path: str = "") -> None:
    start = time.perf_counter()
    module = __import__(name)
    figure = time.perf_counter() - start
    if task == "size":
        figure = installed_bytes(module)
    elif task != "import":
        figure = {"open": opening, "loop": attribute_loop}[task](module, path)
    print(f'{{"read": {figure}}}')


if __name__ == "__main__":
    main(*sys.argv[1:])
