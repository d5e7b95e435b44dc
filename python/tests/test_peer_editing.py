"""Runs the same small scripts with IfcOpenShell and with expressc, on models that they make."""

import pytest
from peer import library, outcome, plain

pytest.importorskip("ifcopenshell")
OURS, THEIRS = library("expressc"), library("ifcopenshell")
SCRIPTS = []


def script(function):
    SCRIPTS.append(function)
    return function


def lines(model):
    return [repr(it) for it in sorted(model, key=lambda it: it.id())]


def attach(f, owner, name, *properties):
    values = f.createIfcPropertySet(Name=name, HasProperties=properties)
    f.createIfcRelDefinesByProperties(RelatedObjects=[owner], RelatingPropertyDefinition=values)
    return values


def single(f, name, kind, value):
    return f.createIfcPropertySingleValue(name, None, f.create_entity(kind, value))


def project(f, prefix):
    unit = f.createIfcSIUnit(None, "LENGTHUNIT", prefix, "METRE")
    f.createIfcProject(UnitsInContext=f.createIfcUnitAssignment([unit]))
    return f


@script
def new_files(m, f):
    for it in (f, m.ifc.file(schema="IFC4X3"), m.ifc.file(schema_version=(4, 3, 2, 0))):
        yield it.schema, it.schema_identifier, it.schema_version, list(it), bool(it)
        yield it.header.file_schema.schema_identifiers


@script
def creation(m, f):
    yield f.create_entity("ifcwall", "g", None, "it's \\ é", PredefinedType="SHEAR").to_string()
    yield f.create_entity(type="IfcCartesianPoint", Coordinates=(1, 2.5e-7, 1e5), id=40)
    yield f.createIfcCartesianPointList3D((x, x / 3, -1e22) for x in range(2))
    yield f.createIfcSIUnit(None, "MASSUNIT", Name="GRAM").Dimensions.MassExponent
    yield f.createIfcMaterialLayer(IsVentilated="UNKNOWN").IsVentilated
    yield f.createIfcBlobTexture(True, False, RasterCode="10110").RasterCode
    yield f.createIfcTrimmedCurve(Trim1=[f.createIfcParameterValue(1), f[40]]).Trim1
    yield lines(f)


@script
def refusals(m, f):
    wall = f.createIfcWall()
    for name, value in [("Name", 3), ("PredefinedType", "shear"), ("Nome", ""), ("IsTypedBy", ())]:
        yield outcome(setattr, wall, name, value)
    for key in (7, "nothing"):
        yield outcome(f.__getitem__, key)
    yield outcome(f.by_type, "IfcWal"), f.by_type("IfcLabel"), outcome(f.create_entity, "IfcWal")
    yield outcome(wall.__getitem__, 9), outcome(wall.__getitem__, -1), hasattr(wall, "name")
    yield outcome(f.createIfcDirection, (1.0, 0.0), 1), repr(wall)


@script
def assignment(m, f):
    wall, line = f.createIfcWall(Name="a"), f.createIfcPolyline([])
    wall.Name, wall[3], wall.ObjectPlacement = None, "b", f.createIfcLocalPlacement()
    line.Points += (f.createIfcCartesianPoint([0.0, 1.0]),)
    yield lines(f), wall.ObjectPlacement.PlacesObject, line.Dim, list(wall), wall in f


@script
def typed_values(m, f):
    label, width = f.createIfcLabel("é"), f.createIfcPositiveLengthMeasure(2)
    yield repr(label), label.to_string(), label.id(), len(label), label[0], label.get_info()
    yield width.is_a("IfcLengthMeasure"), width.is_entity(), width.wrappedValue, width > 1
    yield label == f.createIfcLabel("é"), label == f.createIfcText("é"), label == "é"
    held = f.createIfcPropertySingleValue("p", None, label)
    held.NominalValue.wrappedValue = "changed"
    several = f.createIfcPropertyListValue("q", None, [f.createIfcInteger(1), width])
    width.wrappedValue = 5.0
    yield lines(f), f.traverse(several)


@script
def one_value_through_several_objects(m, f):
    held = f.createIfcPropertySingleValue("p", None, f.createIfcReal(1.0))
    first = held.NominalValue
    held.NominalValue.wrappedValue = 2.0
    yield first.wrappedValue
    first.wrappedValue = 3.0
    yield held.NominalValue
    held.NominalValue = f.createIfcReal(3.0)
    first.wrappedValue = 4.0
    yield held.NominalValue
    held.NominalValue = loose = m.ifc.create_entity("IfcLabel", "IFC4")
    loose.wrappedValue = "late"
    yield held.NominalValue


@script
def comparison(m, f):
    other = m.ifc.file()
    a, b, c = (it.createIfcDirection((1.0, 0.0)) for it in (f, f, other))
    yield a == f[1], a == b, a == c, a != c, a == 1, len({a, f[1], b})
    yield sorted(f.createIfcMaterial(name) for name in "bca")
    yield sorted([f.createIfcWall("a"), f.createIfcSlab("b"), a]), f.by_type("IfcElement", 0)


@script
def removal(m, f):
    wall, slab = f.createIfcWall(), f.createIfcSlab()
    f.createIfcRelAggregates(RelatingObject=wall, RelatedObjects=[slab, wall])
    values = f.createIfcPropertySet()
    f.createIfcWallType(HasPropertySets=[values])
    f.remove(wall)
    f.remove(values)
    yield lines(f), f.by_type("IfcElement"), f.createIfcWall()


@script
def copies(m, f):
    source, target = project(f, "MILLI"), project(m.ifc.file(), None)
    axes = f.createIfcAxis2Placement3D(f.createIfcCartesianPoint((1000.0, 0.0, 500.0)))
    walls = [
        source.createIfcWall(ObjectPlacement=f.createIfcLocalPlacement(None, axes)) for _ in "ab"
    ]
    yield [target.add(it) for it in (*walls, walls[0])], source.add(walls[0]), lines(target)
    yield m.unit.calculate_unit_scale(source), m.unit.calculate_unit_scale(m.ifc.file())
    yield target.add(m.ifc.create_entity("IfcMaterial", Name="loose")).Name


@script
def round_trip(m, f):
    f.createIfcWall(m.guid.compress("0123456789abcdef" * 2), Name="ü'\n")
    f.header.file_name.author = ["A", "B"]
    f.header.file_description.description = ("ViewDefinition [X]",)
    again = m.ifc.file.from_string(f.to_string())
    yield lines(again), again.header.file_name.author, repr(again.header.file_description)
    yield again.by_guid(f[1].GlobalId), m.guid.split(m.guid.expand(f[1].GlobalId))


@script
def sets(m, f):
    wall, kind = f.createIfcWall(), f.createIfcWallType()
    f.createIfcRelDefinesByType(RelatedObjects=[wall], RelatingType=kind)
    inherited = [single(f, "a", "IfcLabel", "type"), single(f, "b", "IfcBoolean", True)]
    kind.HasPropertySets = [f.createIfcPropertySet(Name="S", HasProperties=inherited)]
    labels = [f.createIfcLabel("x"), f.createIfcLabel("y")]
    attach(
        f,
        wall,
        "S",
        single(f, "a", "IfcLogical", "UNKNOWN"),
        f.createIfcPropertySingleValue("b"),
        f.createIfcPropertyEnumeratedValue("c", None, labels),
        f.createIfcPropertyListValue("d", None, labels),
        f.createIfcPropertyBoundedValue("e", None, f.createIfcReal(2.0)),
        f.createIfcPropertyTableValue("f", None, labels, labels),
        f.createIfcComplexProperty("g", None, "use", [single(f, "h", "IfcInteger", 1)]),
    )
    material = f.createIfcMaterial("m")
    f.createIfcMaterialProperties("M", None, inherited, material)
    for owner in (wall, kind, material):
        yield m.element.get_psets(owner), m.element.get_psets(owner, verbose=True)
        yield [m.element.get_pset(owner, "S", name) for name in ("a", "b", "c", "g", "z", None)]


@script
def structure(m, f):
    building, storey, wall = f.createIfcBuilding(), f.createIfcBuildingStorey(), f.createIfcWall()
    opening, door, part = f.createIfcOpeningElement(), f.createIfcDoor(), f.createIfcMember()
    f.createIfcRelAggregates(RelatingObject=building, RelatedObjects=[storey])
    f.createIfcRelContainedInSpatialStructure(RelatedElements=[wall], RelatingStructure=storey)
    f.createIfcRelVoidsElement(RelatingBuildingElement=wall, RelatedOpeningElement=opening)
    f.createIfcRelFillsElement(RelatingOpeningElement=opening, RelatedBuildingElement=door)
    f.createIfcRelNests(RelatingObject=door, RelatedObjects=[part])
    wall.PredefinedType, wall.ObjectType = "USERDEFINED", "own"
    layers = [f.createIfcMaterialLayer(f.createIfcMaterial("m")), f.createIfcMaterialLayer()]
    usage = f.createIfcMaterialLayerSetUsage(f.createIfcMaterialLayerSet(layers))
    f.createIfcRelAssociatesMaterial(RelatedObjects=[wall], RelatingMaterial=usage)
    element = m.element
    for it in f.by_type("IfcProduct"):
        yield element.get_container(it), element.get_container(it, ifc_class="IfcBuilding")
        yield element.get_aggregate(it), element.get_decomposition(it)
        yield element.get_predefined_type(it), element.get_materials(it)
        yield element.get_material(it), element.get_material(it, should_skip_usage=True)


@script
def placements(m, f):
    def placed(above, point, *directions):
        axes = [f.createIfcDirection(it) for it in directions]
        frame = f.createIfcAxis2Placement3D(f.createIfcCartesianPoint(point), *axes)
        return f.createIfcLocalPlacement(above, frame)

    outer = placed(None, (1.0, 2.0, 3.0), (0.0, 0.0, 2.0), (0.0, 1.0, 0.0))
    for it in (None, outer, placed(outer, (5.0, 0.0, 0.0))):
        yield m.placement.get_local_placement(it).tolist()


@pytest.mark.parametrize("steps", SCRIPTS)
def test_script(steps):
    ours, theirs = ([plain(it) for it in steps(m, m.ifc.file())] for m in (OURS, THEIRS))
    assert ours == theirs
