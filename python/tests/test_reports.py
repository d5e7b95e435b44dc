"""Checks, migration and diffs. Each must say what the command says."""

import json
import subprocess
import sys
import zipfile

import pytest

import expressc


def command(*arguments):
    arguments = [sys.executable, "-m", "expressc", *map(str, arguments)]
    return subprocess.run(arguments, capture_output=True, encoding="utf-8")


@pytest.fixture
def path(room, rules, tmp_path):
    """A model in which each check finds something."""
    room[22].GlobalId = "Z" * 22
    wrong = room.createIfcPropertySingleValue("Nonsense", None, room.createIfcLabel("<b>"))
    for name in ("Pset_PumpTypeCommon", "Acme_Pump"):
        values = room.createIfcPropertySet(expressc.guid.new(), None, name, None, [wrong])
        room.createIfcRelDefinesByProperties(
            expressc.guid.new(), None, None, None, [room[20]], values
        )
    room.write(tmp_path / "a.ifc")
    (tmp_path / "rules.exp").write_text(rules)
    return tmp_path / "a.ifc"


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        (["--property-sets"], {"property_sets": True}),
        (["--global-ids", "--jobs", "1"], {"global_ids": True, "jobs": 1}),
        (["--agreements", "--strict"], {"agreements": True, "strict": True}),
        (["--rules", "rules.exp"], {"rules": "rules.exp"}),
        (["--ignore", "IfcPump"], {"ignore": ["IfcPump"]}),
    ],
)
def test_each_keyword_is_a_flag(path, monkeypatch, flags, keywords):
    monkeypatch.chdir(path.parent)
    model = expressc.open(path)
    report, ran = model.validate(**keywords), command("validate", path, "--format", "json", *flags)
    assert (report.to_json(), report.ok) == (ran.stdout, ran.returncode == 0)
    assert report.findings != model.validate().findings


def test_templates_of_one_s_own(root, path):
    templates = root / "tests/data/own_sets.ifc"
    ran = command("validate", path, "--format", "json", "--templates", templates)
    assert expressc.open(path).validate(templates=templates).to_json() == ran.stdout
    with pytest.raises(expressc.Error, match="the templates in none.ifc"):
        expressc.open(path).validate(templates="none.ifc")


def test_findings_are_objects_and_follow_edits(root, room):
    report = room.validate()
    (finding,) = report.findings
    assert (finding.rule, finding.line, finding.identity["Name"]) == (
        "IfcPump.CorrectPredefinedType",
        25,
        "Kühlung",
    )
    assert report.to_text() == command("validate", root / "examples/pump-room.ifc").stdout
    room.by_id(finding.id).ObjectType = "Cooling"
    assert (report.ok, room.validate().ok, room.validate().error) == (False, True, None)


def test_a_baseline(room, tmp_path):
    room.validate(write_baseline=tmp_path / "known")
    report = room.validate(baseline=tmp_path / "known")
    assert (report.ok, report.baseline) == (True, {"known": 1, "gone": 0})


def test_ids(root, room):
    model, spec = root / "examples/pump-room.ifc", root / "examples/handover.ids"
    report = room.check_ids(spec)
    assert report.to_json() == command("ids", model, "--spec", spec, "--format", "json").stdout
    assert {it.status for it in report.specifications} == {"pass", "fail"}
    assert room.validate(ids=[spec]).findings == room.validate().findings + report.findings
    assert report._repr_html_().count("<table") == 2
    with pytest.raises(ValueError, match="no IDS file"):
        room.check_ids([])


def test_concepts(root, room):
    model, view = root / "examples/pump-room.ifc", root / "examples/handover.mvdxml"
    report = room.check_concepts(view)
    assert report.to_text() == command("concepts", model, "--mvd", view).stdout
    assert report.findings and not report.ok


def test_a_report_is_written_in_the_format_of_its_extension(room, tmp_path):
    report = room.validate()
    for name in ("a.sarif", "a.HTML", "a.csv", "a.bcf"):
        report.write(tmp_path / name)
    assert json.loads((tmp_path / "a.sarif").read_text())["version"] == "2.1.0"
    assert (tmp_path / "a.HTML").read_text() == report.to_html()
    assert "CorrectPredefinedType" in (tmp_path / "a.csv").read_text()
    assert "bcf.version" in zipfile.ZipFile(tmp_path / "a.bcf").namelist()
    with pytest.raises(ValueError, match="the formats are"):
        report.write(tmp_path / "a.pdf")


def test_text_in_a_table_stays_text(room):
    for _ in range(150):
        room.createIfcPump("<script>")
    table = room.validate()._repr_html_()
    assert "&lt;script&gt;" in table and "<script>" not in table
    assert table.count("<tr>") == 101 and "the first 100 of" in table


def test_migration(root, room):
    older, report = room.migrate("ifc4")
    ran = command("migrate", root / "examples/pump-room.ifc", "--to", "ifc4", "--dry-run")
    assert (f"{report}\n", report.ok) == (ran.stdout, True)
    assert (older.schema, room.schema, older[21].Name) == ("IFC4", "IFC4X3", "Kühlung")
    room.createIfcClothoid(room[5], 1.0)
    _, report = room.migrate("ifc4")
    assert ("lost", [26]) in [(it.outcome, it.ids) for it in report.entries]
    assert not report.ok and "IfcClothoid" in report._repr_html_()


def test_diff(room):
    diff = expressc.diff("ifc4", "ifc4x3", entity="IfcWall")
    assert f"{diff}\n" == command("diff", "ifc4", "ifc4x3", "--entity", "IfcWall").stdout
    assert diff.changes[0].path in diff.to_markdown() and "<table" in diff._repr_html_()
    room.createIfcAlignment()
    touched = expressc.diff("ifc4x3", "ifc4", impact=room)
    assert touched.can_break_files and [26] in [it.instances for it in touched.changes]
    sets = expressc.diff("ifc4", "ifc4x3", entity="IfcPump", property_sets=True)
    assert any(it.path.startswith("Pset_Pump") for it in sets.changes)


def test_the_command_has_its_exit_statuses(root):
    assert command("--version").stdout == f"expressc {expressc.version}\n"
    assert command("validate", root / "examples/pump-room.ifc").returncode == 1
    wrong = command("validate", "--nonsense")
    assert wrong.returncode == 2 and "Usage: expressc validate" in wrong.stderr
