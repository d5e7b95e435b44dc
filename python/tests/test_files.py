"""Opening and writing, in each format and for any schema."""

import gzip
import zipfile

import pytest

import expressc


def content(model):
    return sorted(map(repr, model))


@pytest.mark.parametrize("name", ["a.ifc", "new/folder/a.ifczip", "a.ifcXML", "a.unknown"])
def test_what_is_written_opens_again(room, tmp_path, name):
    room.write(tmp_path / name)
    again = expressc.open(str(tmp_path / name))
    assert again.by_guid(room[21].GlobalId) == room[21] and len(again) == len(room)
    assert again.by_type("IfcPump")[1].Name == "Kühlung"


def test_a_format_counts_before_the_extension(room, tmp_path):
    room.write(tmp_path / "a.ifc", format=".ifcXML")
    room.write(tmp_path / "b.ifc", zipped=True)
    assert (tmp_path / "a.ifc").read_text().startswith("<?xml")
    assert zipfile.ZipFile(tmp_path / "b.ifc").namelist() == ["b.ifc"]
    for arguments, cause in [((".ifcXML", True), "not with XML"), ((".json",), "of no format")]:
        with pytest.raises(ValueError, match=cause):
            room.write(tmp_path / "c.ifc", *arguments)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n\r\n").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_a_file_as_people_save_it(room, tmp_path, saved):
    (tmp_path / "a.ifc").write_bytes(saved(room.to_string()))
    assert content(expressc.open(tmp_path / "a.ifc")) == content(room)


def test_an_encoding_can_be_named(room, tmp_path):
    (tmp_path / "a.ifc").write_bytes(room.to_string().replace("Heating", "Насос").encode("cp1251"))
    with pytest.warns(expressc.Notice, match="raw bytes in windows-1251"):
        assert expressc.open(tmp_path / "a.ifc", encoding="windows-1251")[20].Name == "Насос"
    with pytest.raises(ValueError, match="klingon"):
        expressc.open(tmp_path / "a.ifc", encoding="klingon")


def test_what_cannot_be_opened_says_why(root, tmp_path):
    with pytest.raises(FileNotFoundError, match="none.ifc"):
        expressc.open(tmp_path / "none.ifc")
    with pytest.raises(expressc.Error, match="README.md"):
        expressc.open(root / "README.md")
    with pytest.raises(expressc.SchemaError, match='`schema="FILE.exp"`'):
        expressc.open(root / "examples/plant.stp")
    (tmp_path / "bad.exp").write_text("SCHEMA s;\nENTITY e; a : nothing; END_ENTITY; END_SCHEMA;")
    with pytest.raises(expressc.SchemaError, match="bad.exp:2"):
        expressc.Schema(tmp_path / "bad.exp")


def test_a_damaged_file_warns_and_is_written_only_if_the_loss_is_accepted(room, tmp_path):
    path, text = tmp_path / "a.ifc", room.to_string()
    path.write_text(cut := text[: text.index("IFCFAN") + 12])
    with pytest.warns(expressc.Notice, match="a.ifc: line 25") as warnings:
        model = expressc.open(path)
    assert warnings[0].filename == __file__
    with pytest.raises(expressc.Error, match="`discard_unreadable`"):
        model.write(path)
    assert path.read_text() == cut
    expressc.open(path, discard_unreadable=True).write(path)
    assert len(expressc.open(path).by_type("IfcPump")) == 2


def test_what_the_schema_lacks_is_kept(room):
    text = room.to_string().replace("IFCFAN", "IFCWIND").replace("(#20),#23", "(#99,#20),#98")
    model = expressc.file.from_string(text)
    assert (model[22].is_a(), model[22][2], len(model[22])) == ("IFCWIND", "Extract", 9)
    assert (model[24].RelatedObjects, model[24].RelatingType) == ((model[20],), None)
    assert model.to_string() == text
    with pytest.raises(expressc.WrongValueError, match="of no entity"):
        model[22][2] = "x"


def test_a_schema_of_one_s_own(plant):
    tank, pump, dosing, gauge = (plant[id] for id in (10, 11, 12, 30))
    assert (plant.schema, plant.schema_version) == ("plant", None)
    assert (tank.contents, tank.name, tank.height, tank.watched) == ("Raw water",) * 2 + (
        4,
        (gauge,),
    )
    assert (pump.is_a("powered"), pump.power, pump.speeds) == (True, 7.5, (900, None, 1450))
    assert (dosing.kind, dosing.code, dosing["metered.name"]) == ("PISTON", "1010", "FM-7")
    assert [dosing.get_info()[key] for key in ("name", "metered.name")] == ["Chlorine", "FM-7"]
    assert gauge.readings[2].wrappedValue == (tank, pump)
    assert plant.by_type("pump") == (pump, dosing) and plant.by_type("pump", False) == (pump,)
    pump.speeds = [None, 1, 2]
    gauge.shown = plant.create_entity("colour", "RED")
    gauge.readings[2].wrappedValue = [pump, tank]
    assert "ROUTE((#11,#10))),COLOUR(.RED.)" in gauge.to_string()
    assert plant.validate().findings == []


AWKWARD = """SCHEMA s;
TYPE axis = ENUMERATION OF (t, u, v); END_TYPE;
TYPE word = STRING; END_TYPE;
TYPE inner = SELECT (word); END_TYPE;
TYPE second = inner; END_TYPE;
TYPE outer = SELECT (second, axis); END_TYPE;
ENTITY e; id : STRING; class : LIST OF axis; held : OPTIONAL outer; END_ENTITY;
END_SCHEMA;"""


def test_names_and_types_that_need_care(tmp_path):
    (tmp_path / "s.exp").write_text(AWKWARD)
    model = expressc.file(expressc.Schema(tmp_path / "s.exp"))
    it = model.create_entity("e", id="A", class_=["T", "U", "V"], held=model.create_word("w"))
    assert (it.id(), it.id_, it["id"], it.class_) == (1, "A", "A", ("T", "U", "V"))
    assert list(it.get_info())[:3] == ["id", "type", "id_"] and "class_" in dir(it)
    it.held.wrappedValue = "x"
    assert it.to_string() == "#1=E('A',(.T.,.U.,.V.),SECOND(WORD('x')))"
    it.held = model.create_entity("axis", "U")
    assert it.held.wrappedValue == "U" and model.validate().ok


@pytest.mark.parametrize("name", ["models/as1-oc-214.stp", "step/nist_ctc_01_asme1_ap242.stp"])
def test_step(data, name):
    model = expressc.open(data / name)
    assert all(isinstance(it.id_, str) for it in model.by_type("product"))
    assert {it.dim for it in model.by_type("vertex_point")} == {3}
    assert all(it.get_info()["type"] == it.is_a() for it in model)
    assert content(expressc.file.from_string(model.to_string())) == content(model)
