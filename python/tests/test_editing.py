"""Edits, and what is refused. A refusal is an exception that names the cause, and changes nothing."""

import gc
import itertools
import weakref

import pytest

import expressc
from expressc import NoAttributeError, NotFoundError, WrongValueError
from expressc.util import element


@pytest.mark.parametrize(
    ("id", "name", "value", "cause"),
    [
        (20, "Name", 3, "IfcRoot.Name takes IfcLabel here, not 3; that is STRING"),
        (20, "Name", b"x", "not b'x'"),
        (20, "Name", "\ud800", "takes IfcLabel"),
        (20, "PredefinedType", "CIRCULATER", "did you mean `CIRCULATOR`"),
        (20, "ObjectPlacement", 15, "takes IfcObjectPlacement here, not 15"),
        (4, "Coordinates", "12", "takes LIST"),
        (4, "Coordinates", [1.0, None], "not None"),
        (4, "Coordinates", [[1.0]], r"not \[1.0\]"),
        (4, "Coordinates", [float("nan")], "not nan"),
        (6, "CoordinateSpaceDimension", 2**63, "takes IfcDimensionCount"),
        (6, "CoordinateSpaceDimension", 2.5, "not 2.5"),
    ],
)
def test_a_value_of_the_wrong_type_is_refused(room, id, name, value, cause):
    before = room.to_string()
    with pytest.raises(WrongValueError, match=cause):
        setattr(room[id], name, value)
    assert room.to_string() == before


def test_an_instance_must_be_of_the_attribute_s_entity(room):
    with pytest.raises(WrongValueError, match="takes IfcObjectPlacement here, not #4="):
        room[20].ObjectPlacement = room[4]
    with pytest.raises(WrongValueError, match="takes IfcAxis2Placement"):
        room[7].RelativePlacement = room[4]


def test_a_value_in_a_select_names_a_type_of_it(room):
    held = room.createIfcPropertySingleValue("p")
    with pytest.raises(WrongValueError, match="names its type"):
        held.NominalValue = "x"
    with pytest.raises(WrongValueError, match="takes IfcValue"):
        held.NominalValue = room.createIfcLineIndex((1, 2))
    with pytest.raises(WrongValueError, match="is a select"):
        room.createIfcValue("x")


def test_a_failed_creation_adds_nothing(room):
    count = len(room)
    with pytest.raises(NoAttributeError, match="did you mean `Name`"):
        room.createIfcPump(name="x")
    with pytest.raises(WrongValueError, match="#20 is taken"):
        room.createIfcPump(id=20)
    with pytest.raises(NotFoundError, match="did you mean `IfcPump`"):
        room.createIfcPumb()
    assert len(room) == count


@pytest.mark.parametrize(("id", "name"), [(20, "IsTypedBy"), (4, "Dim"), (2, "Dimensions")])
def test_what_is_computed_cannot_be_set(room, id, name):
    with pytest.raises(NoAttributeError, match="is computed"):
        setattr(room[id], name, 1)


def test_a_removed_instance_keeps_only_its_id(room):
    pump = room[20]
    known = {pump}
    room.remove(pump)
    uses = [
        lambda: pump.Name,
        lambda: pump[0],
        lambda: pump.is_a(),
        lambda: pump.get_info(),
        lambda: setattr(pump, "Name", "x"),
        lambda: setattr(room[25], "RelatedElements", [pump]),
        lambda: room.remove(pump),
        lambda: room.get_inverse(pump),
        lambda: room.traverse(pump),
        lambda: room.add(pump),
        lambda: expressc.file("IFC4X3").add(pump),
        lambda: element.get_psets(pump),
    ]
    for use in uses:
        with pytest.raises(NotFoundError, match="has been removed"):
            use()
    assert (pump.id(), repr(pump), pump in known, pump in room) == (
        20,
        "<#20, removed>",
        True,
        False,
    )
    assert room.createIfcPump() != pump


def test_an_instance_of_another_file_must_be_added_first(room):
    other = expressc.file("IFC4X3")
    pump = other.createIfcPump()
    with pytest.raises(
        WrongValueError, match="#15 of another file .*room.ifc.; `add` makes a copy"
    ):
        pump.ObjectPlacement = room[15]
    for use in (other.remove, other.get_inverse):
        with pytest.raises(WrongValueError, match="another file"):
            use(room[1])
    pump.ObjectPlacement = other.add(room[15])
    assert pump.ObjectPlacement == room[15] and pump.ObjectPlacement.file is other
    with pytest.raises(expressc.Error, match="IFC4X3_ADD2"):
        expressc.file("IFC4").add(room[15])


def test_a_typed_value_of_another_file_is_taken_unless_it_has_references(room):
    other = expressc.file("IFC4X3")
    assert room.createIfcPropertySingleValue("p", None, other.createIfcReal(2))[2] == 2.0
    sets = other.createIfcPropertySetDefinitionSet([other.createIfcPropertySet()])
    with pytest.raises(WrongValueError, match="another file"):
        room.createIfcRelDefinesByProperties(RelatingPropertyDefinition=sets)


def test_an_instance_that_is_removed_during_an_assignment_is_not_referred_to(room):
    def members():
        yield room[22]
        room.remove(room[22])

    with pytest.raises(NotFoundError, match="#22 has been removed"):
        room[24].RelatedObjects = members()
    assert room[24].RelatedObjects == (room[20],)


def test_a_typed_value_changes_only_where_it_still_stands(room):
    value = room.createIfcLabel("a")
    kept, replaced = (room.createIfcPropertySingleValue("p", None, value) for _ in range(2))
    several = room.createIfcPropertyListValue("q", None, [room.createIfcLabel("a"), value])
    replaced.NominalValue = room.createIfcLabel("other")
    value.wrappedValue = "b"
    assert (kept[2], replaced[2], several[2]) == ("b", "other", ("a", "b"))


def test_a_loop_over_a_file_may_edit_it(room):
    count = len(room)
    for it in itertools.islice(room, 2 * count):
        room.createIfcMaterial()
        room.remove(it)
    assert [it.is_a() for it in room] == ["IfcMaterial"] * count


def test_a_cycle_ends_every_walk(room):
    room[7].PlacementRelTo = room[15]
    assert room.traverse(room[7]) == (room[7], room[15], room[5], room[4])
    assert expressc.file("IFC4X3").add(room[7]) == room[7]
    with pytest.raises(RecursionError, match="cycle"):
        room[7].get_info(recursive=True)


def test_a_long_chain_needs_no_stack(room):
    last = None
    for _ in range(50_000):
        last = room.createIfcLocalPlacement(last)
    assert len(room.traverse(last)) == 50_000
    assert expressc.file("IFC4X3").add(last) == last


def test_the_header_takes_only_strings(room):
    room.header.file_name.author = ["A"]
    assert "('A')" in room.to_string()
    with pytest.raises(WrongValueError, match="author takes LIST"):
        room.header.file_name.author = "A"
    with pytest.raises(AttributeError):
        room.header.file_name.autor = ["A"]


def test_a_misspelt_attribute_is_named_with_what_was_meant(room):
    with pytest.raises(NoAttributeError, match="#20 IfcPump has no .* did you mean `Name`"):
        _ = room[20].Nome


def test_a_typed_value_keeps_its_place_when_a_reference_before_it_goes(room):
    one, two = room.createIfcParameterValue(1), room.createIfcParameterValue(2)
    curve = room.createIfcTrimmedCurve(Trim1=[room[4], one, two])
    room.remove(room[4])
    one.wrappedValue = 3
    assert curve.Trim1 == (3, 2)


def test_a_model_that_keeps_its_own_instances_is_freed():
    model = expressc.file()
    model.walls = [model.createIfcWall()]
    held = weakref.ref(model)
    del model
    gc.collect()
    assert held() is None
