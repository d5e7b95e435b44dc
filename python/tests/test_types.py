"""The generated classes, at run time and for type checkers. The manual's examples are run too."""

import os
import re
import runpy
import shutil
import subprocess
import sys

import pytest

import expressc
from expressc import ifc4, ifc4x3

START = """\
import expressc
from expressc.ifc4 import *
model = expressc.open("a.ifc")
pump = model.by_type(IfcPump)[0]
"""

RIGHT = """\
from typing_extensions import assert_type
assert_type(model.by_type(IfcPump), list[IfcPump])
assert_type(pump.Name, str | None)
assert_type(pump.IsTypedBy[0].RelatingType, IfcTypeObject)
assert_type(model.by_type(IfcLocalPlacement)[0].RelativePlacement, IfcAxis2Placement2D | IfcAxis2Placement3D)
pump.PredefinedType = "CIRCULATOR"
model.create_entity(IfcCartesianPoint).Coordinates = [1.0, 2.0]
value = model.by_type(IfcPropertySingleValue)[0].NominalValue
if isinstance(value, IfcLabel):
    assert_type(value.wrappedValue, str)
expressc.util.element.get_psets(pump)
pump.ObjectPlacement = model.createIfcLocalPlacement()
"""

WRONG = [
    "pump.PredefinedTyp",
    "pump.PredefinedType = 'CIRCULATER'",
    "pump.Name.upper()",
    "pump.ObjectPlacement = pump",
    "pump.IsTypedBy = ()",
    "expressc.opne",
    "if isinstance(one := model.by_id(1), IfcPump): one.PredefinedTyp",
    "if isinstance(site := expressc.util.element.get_container(pump), IfcSite): site.Nome",
]


def check(checker, folder, *files):
    """The lines on which a checker finds an error, each after its file's name."""
    pytest.importorskip(checker)
    options = {"mypy": ["--strict"], "pyright": ["--pythonpath", sys.executable]}[checker]
    command = [sys.executable, "-m", checker, *options, *files]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    errors = re.findall(r"(\w+\.py):(\d+):(?:\d+ -)? error", ran.stdout)
    assert (ran.returncode == 0) == (not errors), ran.stdout + ran.stderr
    print(ran.stdout)
    return {(name, int(line)) for name, line in errors}


def generate(schema, folder, name):
    arguments = ["generate", schema, "--lang", "python", "--name", name, "-o", folder]
    subprocess.run([sys.executable, "-m", "expressc", *arguments], check=True)


@pytest.fixture
def manual(root, tmp_path):
    """A folder with the examples of the manual and the READMEs, and the files that they open."""
    folder = tmp_path / "examples"
    folder.mkdir()
    for path in (root / "examples").glob("*.*"):
        shutil.copy(path, folder)
    # The README's example runs at the root.
    shutil.copytree(folder, folder / "examples")
    shutil.copytree(root / "schemas", tmp_path / "schemas")
    generate(root / "schemas/example.exp", folder, "plant")
    pages = [root / name for name in ("docs/python.md", "python/README.md", "README.md")]
    blocks = [
        it for page in pages for it in re.findall(r"(?s)```python\n(.*?)```", page.read_text())
    ]
    assert len(blocks) > 5
    for number, block in enumerate(blocks):
        (folder / f"example_{number}.py").write_text(block)
    return folder


def test_the_manual_s_examples_run(manual):
    for example in manual.glob("example_*.py"):
        subprocess.run([sys.executable, example], cwd=manual, check=True)


@pytest.mark.parametrize("checker", ["mypy", "pyright"])
def test_a_checker_accepts_what_is_right_and_finds_each_mistake(root, manual, checker):
    generate(root / "tests/data/awkward.exp", manual, "awkward")
    (manual / "right.py").write_text(START + RIGHT)
    (manual / "wrong.py").write_text(START + "\n".join(WRONG))
    first = START.count("\n") + 1
    expected = {("wrong.py", first + at) for at in range(len(WRONG))}
    assert check(checker, manual, *(it.name for it in manual.glob("*.py"))) == expected


def test_by_type_and_isinstance(room):
    pumps = room.by_type(ifc4x3.IfcPump)
    assert pumps == [room[20], room[21]] and room.by_type(ifc4x3.IfcElement, False) == []
    assert isinstance(pumps[0], ifc4x3.IfcElement) and isinstance(room[5], ifc4x3.IfcAxis2Placement)
    for other in (ifc4x3.IfcFan, ifc4.IfcPump, ifc4x3.IfcValue):
        assert not isinstance(pumps[0], other) and not isinstance("pump", other)
    width = room.create_entity(ifc4x3.IfcPositiveLengthMeasure, 1)
    assert isinstance(width, ifc4x3.IfcLengthMeasure) and not isinstance(width, ifc4x3.IfcReal)


def test_a_class_of_another_schema_is_refused(room):
    with pytest.raises(TypeError, match="a class of IFC4, and the model is IFC4X3_ADD2"):
        room.by_type(ifc4.IfcPump)
    with pytest.raises(TypeError, match="no entity's name or class"):
        room.by_type(int)
    with pytest.raises(TypeError, match="create_entity"):
        ifc4x3.IfcPump()


def test_the_types_of_other_schemas(data, tmp_path, monkeypatch):
    for schema in ("ifc2x3", "ap214", "ap242"):
        generate(schema, tmp_path, schema)
    monkeypatch.syspath_prepend(tmp_path)
    ap214, _, _ = map(__import__, ["ap214", "ap242", "ifc2x3"])
    units = expressc.open(data / "models/as1-oc-214.stp").by_type(ap214.length_unit)
    assert units and all(isinstance(it, ap214.si_unit) for it in units)
    assert (
        check("mypy", tmp_path, *(it for it in os.listdir(tmp_path) if it.endswith(".py"))) == set()
    )


def test_remarks_become_docstrings_and_stay_text(root, tmp_path):
    words = 'Ends in "quotes""" and \\N{x} \\'
    text = (
        (root / "examples/greenhouse.exp").read_text().replace("How a bed gets its water.", words)
    )
    text = text.replace("A strip of soil", words).replace("area  : REAL", "area : LIST OF REAL")
    (tmp_path / "g.exp").write_text(text.replace("area > 0.0", "SIZEOF(area) > 0"))
    generate(tmp_path / "g.exp", tmp_path, "g")
    module = runpy.run_path(tmp_path / "g.py")
    assert module["bed"].__doc__.startswith(words)
    assert module["bed"].area.__doc__ == "The planted area in square metres."
    assert check("mypy", tmp_path, "g.py") == set()
