"""Asks IfcOpenShell and expressc the same about the instances of the shared IFC models."""

import subprocess
import sys

import pytest
from peer import MODELS, library, outcome, plain

pytest.importorskip("ifcopenshell")
numpy = pytest.importorskip("numpy")
OURS, THEIRS = library("expressc"), library("ifcopenshell")

# The peer takes minutes for all instances, so unless that is asked for, it gets so many of an entity.
SAMPLE = 10


@pytest.fixture(scope="module", params=MODELS)
def models(request, data):
    return [side.ifc.open(data / "models" / request.param) for side in (OURS, THEIRS)]


@pytest.fixture(scope="module")
def pairs(request, models):
    ours, theirs = models
    assert sorted(it.id() for it in ours) == sorted(it.id() for it in theirs)
    chosen = list(ours)
    if not request.config.getoption("every_instance"):
        entities = [ours.by_type(name, False) for name in sorted({it.is_a() for it in chosen})]
        chosen = [it for those in entities for it in those[:: 1 + len(those) // SAMPLE]]
    return [(it, theirs.by_id(it.id())) for it in chosen]


def differences(pairs, question):
    answers = [(a, outcome(question, OURS, a), outcome(question, THEIRS, b)) for a, b in pairs]
    assert any(ours != "raises" for _, ours, _ in answers)
    return [(it, ours, theirs) for it, ours, theirs in answers if ours != theirs]


def explicit_names(it):
    names = enumerate(it.get_attribute_names())
    return [name for at, name in names if it.attribute_type(at) != "DERIVED"]


def each_set(m, it):
    return [m.element.get_pset(it, name) for name in [*m.element.get_psets(it), "none"]]


def each_property(m, it):
    sets = m.element.get_psets(it).items()
    return [m.element.get_pset(it, name, prop) for name, props in sets for prop in [*props, "none"]]


QUESTIONS = {
    "get_info": lambda m, it: it.get_info(),
    "get_info without id": lambda m, it: it.get_info(False, ignore=("Name",)),
    "by name": lambda m, it: [getattr(it, name) for name in explicit_names(it)],
    "by index": lambda m, it: [it[at] for at in range(len(it))],
    "inverses": lambda m, it: {n: getattr(it, n) for n in sorted(it.get_inverse_attribute_names())},
    "attribute_name": lambda m, it: [it.attribute_name(at) for at in range(len(it))],
    "attribute_type": lambda m, it: [it.attribute_type(at) for at in range(len(it))],
    "is_a": lambda m, it: (it.is_a(), it.is_a(True), it.is_a("ifcroot"), it.is_a("IfcElement")),
    "repr": lambda m, it: repr(it),
    "by_guid": lambda m, it: it.file.by_guid(it.GlobalId),
    "guid": lambda m, it: (m.guid.expand(it.GlobalId), m.guid.compress(m.guid.expand(it.GlobalId))),
    "get_inverse": lambda m, it: it.file.get_inverse(it),
    "get_inverse with repeats": lambda m, it: it.file.get_inverse(it, True, True),
    "get_total_inverses": lambda m, it: it.file.get_total_inverses(it),
    "traverse": lambda m, it: it.file.traverse(it),
    "traverse two levels": lambda m, it: it.file.traverse(it, 2, True),
    "get_psets": lambda m, it: m.element.get_psets(it),
    "get_psets, own properties": lambda m, it: m.element.get_psets(it, True, False, False),
    "get_psets, quantities": lambda m, it: m.element.get_psets(it, qtos_only=True),
    "get_psets, verbose": lambda m, it: m.element.get_psets(it, verbose=True),
    "get_pset": each_set,
    "get_pset of a property": each_property,
    "get_type": lambda m, it: m.element.get_type(it),
    "get_predefined_type": lambda m, it: m.element.get_predefined_type(it),
    "get_material": lambda m, it: m.element.get_material(it),
    "get_material, no usage": lambda m, it: m.element.get_material(it, True, False),
    "get_materials": lambda m, it: m.element.get_materials(it),
    "get_container": lambda m, it: m.element.get_container(it),
    "get_container, direct": lambda m, it: m.element.get_container(it, True),
    "get_container, a building": lambda m, it: m.element.get_container(it, ifc_class="IfcBuilding"),
    "get_aggregate": lambda m, it: m.element.get_aggregate(it),
    "get_decomposition": lambda m, it: m.element.get_decomposition(it),
    "get_decomposition, direct": lambda m, it: m.element.get_decomposition(it, False),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_instance(pairs, question):
    assert differences(pairs, QUESTIONS[question])[:3] == []


def test_recursive_info(pairs):
    small = [(a, b) for a, b in pairs if len(a.file.traverse(a)) < 100]
    assert differences(small, lambda m, it: it.get_info(recursive=True))[:3] == []
    assert differences(small, lambda m, it: it.get_info(True, True, tuple, ["Name"]))[:3] == []


def content(value):
    """A derived attribute may construct instances, whose ids mean nothing."""
    if isinstance(value, (tuple, list)):
        return [content(member) for member in value]
    if type(value).__name__ == "entity_instance":
        return [value.is_a(), *map(content, value)]
    return round(value, 9) if isinstance(value, float) else value


def derived_names(it):
    others = {*explicit_names(it), *it.get_inverse_attribute_names()}
    return [name for name in dir(it) if name[0].isupper() and name not in others]


def test_derived_attributes(pairs):
    def read(it, name):
        return content(getattr(it, name))

    asked = [(a, b, name) for a, b in pairs for name in derived_names(a)]
    wrong = [(a, name) for a, b, name in asked if outcome(read, a, name) != outcome(read, b, name)]
    assert asked and wrong[:3] == []


def test_placements(pairs):
    placements = [(a, b) for a, b in pairs if a.is_a("IfcObjectPlacement")]
    assert placements
    for ours, theirs in placements:
        numpy.testing.assert_allclose(
            OURS.placement.get_local_placement(ours),
            THEIRS.placement.get_local_placement(theirs),
            rtol=1e-12,
            atol=1e-9,
        )


def test_the_file(models, pairs):
    entities = sorted({it.is_a() for it, _ in pairs} | {"IfcRoot", "IfcRepresentationItem"})
    units = ["LENGTHUNIT", "AREAUNIT", "VOLUMEUNIT", "PLANEANGLEUNIT", "MASSUNIT", "TIMEUNIT"]

    def facts(m, model):
        header = model.header
        return plain(
            [
                (model.schema, model.schema_identifier, model.schema_version),
                [
                    it.get_info()
                    for it in (header.file_description, header.file_name, header.file_schema)
                ],
                [model.by_type(name, deep) for name in entities for deep in (True, False)],
                [m.unit.calculate_unit_scale(model, unit) for unit in units],
            ]
        )

    assert facts(OURS, models[0]) == facts(THEIRS, models[1])


@pytest.mark.parametrize("model", MODELS)
def test_takeoff(data, model):
    script, path = data / "python/takeoff.py", data / "models" / model
    ours, theirs = (
        subprocess.run([sys.executable, script, module, path], capture_output=True, check=True)
        for module in ("expressc", "ifcopenshell")
    )
    assert ours.stdout == theirs.stdout
    assert ours.stdout.count(b"\n") > 1 and ours.stderr == b""
