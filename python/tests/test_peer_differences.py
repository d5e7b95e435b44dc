"""Where the manual says that IfcOpenShell is wrong: the right answer is ours, and not the peer's."""

import pytest
from peer import library, outcome, plain


def placed(m, f, axis, towards):
    directions = (it and f.createIfcDirection(it) for it in (axis, towards))
    axes = f.createIfcAxis2Placement3D(f.createIfcCartesianPoint((0.0, 0.0, 0.0)), *directions)
    matrix = m.placement.get_local_placement(f.createIfcLocalPlacement(None, axes))
    return matrix[:3, 0].tolist()


def slanted_reference_direction(m, f):
    return placed(m, f, (0.0, 0.0, 1.0), (1.0, 0.0, 1.0))


def axis_along_x(m, f):
    return placed(m, f, (1.0, 0.0, 0.0), None)


def reference_value(m, f):
    value = f.createIfcPropertyReferenceValue("r", PropertyReference=f.createIfcMaterial("m"))
    kind = f.createIfcWallType(
        HasPropertySets=[f.createIfcPropertySet(None, None, "S", None, [value])]
    )
    return m.element.get_psets(kind)["S"]["r"].Name


def single_layer(m, f):
    wall, layer = f.createIfcWall(), f.createIfcMaterialLayer(f.createIfcMaterial("m"))
    f.createIfcRelAssociatesMaterial(RelatedObjects=[wall], RelatingMaterial=layer)
    return [it.Name for it in m.element.get_materials(wall)]


def resource_type(m, f):
    kind = f.createIfcCrewResourceType(PredefinedType="USERDEFINED", ResourceType="divers")
    return m.element.get_predefined_type(kind)


def unit_assigned_twice(m, f):
    units = [f.createIfcSIUnit(None, "LENGTHUNIT", "MILLI", "METRE") for _ in range(2)]
    f.createIfcProject(UnitsInContext=f.createIfcUnitAssignment(units))
    return m.unit.calculate_unit_scale(f)


def member_listed_twice(m, f):
    wall = f.createIfcWall()
    f.createIfcRelAssociatesMaterial(RelatedObjects=[wall, wall])
    return len(wall.HasAssociations)


def wrong_entity(m, f):
    return outcome(setattr, f.createIfcWall(), "ObjectPlacement", f.createIfcSlab())


def unknown_item(m, f):
    f.createIfcWall(PredefinedType="SHEAR")
    again = m.ifc.file.from_string(f.to_string().replace("SHEAR", "SHEER"))
    return again.by_id(1).PredefinedType


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("question", "right"),
    [
        (slanted_reference_direction, [1.0, 0.0, 0.0]),
        (axis_along_x, [0.0, 1.0, 0.0]),
        (reference_value, "m"),
        (single_layer, ["m"]),
        (resource_type, "divers"),
        (unit_assigned_twice, 0.001),
        (member_listed_twice, 1),
        (wrong_entity, "raises"),
        (unknown_item, "SHEER"),
    ],
)
def test_difference(question, right):
    pytest.importorskip("ifcopenshell")
    sides = library("expressc"), library("ifcopenshell")
    ours, theirs = (outcome(question, m, m.ifc.file()) for m in sides)
    assert ours == plain(right) != theirs
