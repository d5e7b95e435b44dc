"""What importing does, and what is said of the parts of IfcOpenShell that are not there."""

import importlib
import subprocess
import sys

import pytest

import expressc


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_import_loads_no_large_module():
    code = "import sys; old = set(sys.modules); import expressc.util.element, expressc.util.unit"
    loaded = run(code + "; print(*set(sys.modules) - old)").stdout.split()
    assert {it.split(".")[0] for it in loaded} - {"__future__"} == {"expressc"}


def test_submodules_load_on_first_use():
    assert run("import expressc as i; print(len(i.guid.new()), i.util.unit.__name__)").stdout == (
        "22 expressc.util.unit\n"
    )


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("import expressc.geom", "no geometry"),
        ("from expressc import geom", "no geometry"),
        ("import expressc.api.root", "create_entity"),
        ("import expressc; expressc.api.run", "create_entity"),
        ("import expressc.util.selector", "docs/python.md"),
        ("import expressc; expressc.util.element.copy_deep", "docs/python.md"),
        ("import expressc; expressc.file().undo()", "docs/python.md"),
    ],
)
def test_a_missing_part_says_so(code, advice):
    last = run(code).stderr.splitlines()[-1]
    assert "is not part of expressc" in last and advice in last


def test_only_placements_need_numpy(room, monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    placement = importlib.reload(expressc.util.placement)
    with pytest.raises(ImportError, match="pip install numpy"):
        placement.get_local_placement(room[15])


def test_guids():
    assert expressc.guid.compress("{00000000-0000-0000-0000-0000000000ff}") == "0" * 20 + "3$"
    assert len({expressc.guid.new() for _ in range(100)}) == 100
    for function in (expressc.guid.compress, expressc.guid.expand):
        with pytest.raises(ValueError, match="short"):
            function("short")
