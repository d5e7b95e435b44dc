use express_runtime::ErrorKind;

use super::*;

#[test]
fn each_fault_names_its_line_and_cause() {
    for (body, cause, is_lost, kept) in [
        ("<Point Coordinates='1,5 2,5'/>", "`1,5` has a comma", false, "#1=POINT((1.5,2.5),$);"),
        (
            "<Point Coordinates='1e999'/>",
            "past the limit of 64 bits",
            false,
            "#1=POINT((1e999),$);",
        ),
        ("<Point Coordinates='nan(ind)'/>", "is not a finite", false, "#1=POINT((nan(ind)),$);"),
        ("<Point Coordinates='NaN'/>", "`NaN` is not a finite", false, "#1=POINT((NaN),$);"),
        (
            "<Thing><Place ref='p'/></Thing>",
            "no element has the id `p`",
            false,
            "#1=THING($,$,#2,$);",
        ),
        ("<Hole id='i1'/><Hole id='i1'/>", "defined twice", false, "#1=HOLE($,$);#1=HOLE($,$);"),
        ("<Thing Nome='a'/>", "Thing has no attribute `Nome`", true, "#1=THING($,$,$,$);"),
        ("<Thing Name='a'><Name>b</Name></Thing>", "given twice", true, "#1=THING('a',$,$,$);"),
        ("<Thing Name='a & b'/>", "`Name` has an `&`", true, "#1=THING($,$,$,$);"),
        ("<Thing><Name>&nbsp;</Name></Thing>", "`&nbsp;`", true, "#1=THING('&nbsp;',$,$,$);"),
        ("<Hole>text</Hole>", "the text `text`", true, "#1=HOLE($,$);"),
        ("<Door><Part><Hole id='i4'/></Part></Door>", "no entity `Door`", true, "#4=HOLE($,$);"),
        (
            "<Hole id='i1'><Host ref='i1'><Name/></Host></Hole>",
            "also has content",
            true,
            "#1=HOLE(#1,$);",
        ),
        (
            "<Mesh Loops='1 2 3 4 5 6'/>",
            "where the rows",
            true,
            "#1=MESH($,((1,2,3,4,5,6)),$,$,$,$);",
        ),
        (
            "<Thing id='i1'><Holes ref='i9'/></Thing>",
            "an inverse names #9",
            true,
            "#1=THING($,$,$,$);",
        ),
        (
            "<Thing id='i1'><Holes id='i2'><Host ref='i2'/></Holes></Thing>",
            "Hole.Host is another",
            true,
            "#1=THING($,$,$,$);#2=HOLE(#2,$);",
        ),
        ("<Hole/><Thing></Wall>", "not well-formed", true, "#1=HOLE($,$);"),
    ] {
        let store = read(&format!("\n{body}"));
        let faults = faults(&store);
        let [fault] = faults.as_slice() else { panic!("{body}: {faults:?}") };
        assert!(fault.starts_with("2: ") && fault.contains(cause), "{body}: {fault}");
        assert_eq!(store.check_complete().is_err(), is_lost, "{body}");
        assert_eq!(data(store), kept);
    }
}

#[test]
fn text_of_the_wrong_type_is_left_to_validation() {
    let store = read("\n\n<Point Coordinates='1 east'/>");
    let findings = store.validate();
    assert_eq!(findings[0].line, Some(3));
    assert!(findings[0].message.contains("'east'"), "{findings:?}");
}

#[test]
fn a_file_cut_anywhere_is_never_taken_for_whole() {
    let store = from_part21(&SITE, "#1=THING('a',$,#2,SPAN(1.));#2=POINT((1.),$);#3=HOLE(#1,$);");
    let (xml, _) = round_trip(&site_binding(), &store);
    for end in 0..xml.trim_end().len() {
        let cut = Reader::new(&SITE).read(&xml.as_bytes()[..end]);
        assert!(cut.and_then(|store| store.check_complete()).is_err(), "{}", &xml[..end]);
    }
}

#[test]
fn an_undeclared_code_page_is_named_and_not_made_permanent() {
    let file = b"<uos>\n<Thing Name='\xe4'/></uos>";
    let store = Reader::new(&SITE).read(&file[..]).unwrap();
    assert!(store.check_complete().unwrap_err().to_string().contains("not UTF-8"));
    assert_eq!(store.instance(1).unwrap().get("Name").unwrap().to_string(), "'ä'");
    let chosen = Reader::new(&SITE).encoding("windows-1251").unwrap().read(&file[..]).unwrap();
    assert_eq!(faults(&chosen), [""; 0]);
    assert_eq!(chosen.instance(1).unwrap().get("Name").unwrap().to_string(), "'д'");
}

#[test]
fn what_is_refused() {
    let deep = format!("<uos><Point>{}", "<Next id=''>".repeat(100_000));
    let lists = format!(
        "<uos><Thing><Name as-written='true'>{}{}",
        "<list>".repeat(99),
        "</list>".repeat(99)
    );
    for (text, kind, cause) in [
        (
            "<!DOCTYPE uos [<!ENTITY a 'b'>]><uos>&a;</uos>",
            ErrorKind::NotPart21,
            "declares entities",
        ),
        ("<svg><g/></svg>", ErrorKind::NotPart21, "the root `svg`"),
        ("", ErrorKind::NotPart21, "no XML element"),
        ("<?xml version='1.0' encoding='cp037'?><uos/>", ErrorKind::NotPart21, "`cp037`"),
        (&deep, ErrorKind::Limit, "100,000"),
        (&lists, ErrorKind::Limit, "64"),
    ] {
        let error = Reader::new(&SITE).read(text.as_bytes()).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
    }
}

#[test]
fn a_dtd_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let dtd = folder.path().join("own.dtd");
    std::fs::write(&dtd, "<!ENTITY word 'expanded'>").unwrap();
    let text = format!(
        "<!DOCTYPE uos SYSTEM '{}'><uos><Thing><Name>&word;</Name></Thing></uos>",
        dtd.display()
    );
    assert_eq!(
        data(Reader::new(&SITE).read(text.as_bytes()).unwrap()),
        "#1=THING('&word;',$,$,$);"
    );
}
