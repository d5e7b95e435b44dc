//! Legacy encodings, short names, odd tokens and headers.

use express_runtime::{ErrorKind, Reader, Schema, ShortNames, Value};

use super::{name, read};
use crate::{brief, file, plant, written};

fn named(raw: &[u8]) -> Vec<u8> {
    let text = file("PLANT", "#1=COMPANY('@');");
    let (before, after) = text.split_once('@').unwrap();
    [before.as_bytes(), raw, after.as_bytes()].concat()
}

fn reader() -> Reader {
    Reader::new(&express_example::SCHEMA)
}

#[test]
fn another_encoding_is_named_and_blocks_writing_until_it_is_given() {
    for (label, text, raw) in [
        ("GBK", "循环水泵", &b"\xd1\xad\xbb\xb7\xcb\xae\xb1\xc3"[..]),
        // Two of these characters end in the byte of a backslash.
        ("Shift_JIS", "ポンプ表ソ", b"\x83\x7c\x83\x93\x83\x76\x95\x5c\x83\x5c"),
        ("windows-1251", "Насос 1", b"\xcd\xe0\xf1\xee\xf1 1"),
    ] {
        let mut guessed = read(named(raw));
        assert_eq!(guessed.likely_encoding().unwrap().to_string(), label);
        assert!(guessed.validate()[0].message.contains(&format!("--encoding {label}")));
        guessed.discard_unreadable();
        let refusal = guessed.write(Vec::new()).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::WouldLoseData);
        assert!(refusal.to_string().starts_with("line 8: "));

        let given = reader().encoding(label.parse().unwrap()).read(&named(raw)).unwrap();
        assert_eq!(brief(&given.validate()), ["syntax #1"]);
        assert_eq!(name(&read(written(&given)), 1), text);
        let confirmed = reader().encoding("windows-1252".parse().unwrap()).read(&named(raw));
        confirmed.unwrap().check_complete().unwrap();
    }
}

#[test]
fn western_text_raises_no_doubt() {
    for text in [
        "Größe",
        "m³",
        "m³/h",
        "20 °C",
        "Ø 50",
        "instalação",
        "ÄÖÜäöüß",
        "à côté",
        "«été»",
        "päällä",
    ] {
        let raw: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        assert_eq!(name(&read(written(&read(named(&raw)))), 1), text);
    }
}

#[test]
fn a_given_encoding_yields_to_a_mark_and_must_fit() {
    let gbk = reader().encoding("cp936".parse().unwrap());
    let marked = ["\u{feff}".as_bytes(), &named("ü".as_bytes())].concat();
    assert_eq!(name(&gbk.read(&marked).unwrap(), 1), "ü");
    assert_eq!(name(&gbk.read(&named(b"\xc4\xa3")).unwrap(), 1), "模", "this is UTF-8 too");
    assert!(gbk.read(&named(b"\xff")).unwrap().check_complete().is_err());
    assert!("utf-16".parse::<express_runtime::Encoding>().is_err());
}

#[test]
fn short_names_are_read_by_a_table() {
    let table = "\u{feff}Entity name,Short name\r\n# ours\r\ncompany,CMPNY,plant\r\n\r\nDPRTMN  department\r\n";
    let table = Box::leak(Box::new(ShortNames::parse(table).unwrap()));
    let long = "#1=COMPANY('a');\n#2=DEPARTMENT('b',#1);\n#3=(COMPANY('c')DEPARTMENT(#1));";
    let short = file("PLANT", &long.replace("COMPANY", "CMPNY").replace("DEPARTMENT", "dprtmn"));
    for schema in [&express_example::SCHEMA, &Schema::EMPTY] {
        let store = Reader::new(schema).short_names(table).read(short.as_bytes()).unwrap();
        assert_eq!(written(&store), file("PLANT", long));
        assert_eq!(
            store.validate(),
            Reader::new(schema).read(file("PLANT", long).as_bytes()).unwrap().validate()
        );
    }
    for (bad, cause) in
        [("abc,A\nabd,A", "line 2: A stands for both"), ("abc,A\nabd", "line 2"), ("", "no line")]
    {
        assert!(ShortNames::parse(bad).unwrap_err().to_string().starts_with(cause));
    }
}

#[test]
fn not_a_number_is_one_token() {
    let plain = ["-nan(ind)", "nan(ind)", "NaN(0x7ff8)", "+NAN(SNAN)", "nan()", "nan", "-inf"];
    for token in plain.into_iter().chain(["nan(snan).", "-nan(ind).0", "nan(ind).E0"]) {
        let data = format!("#1=POINT(({token},1.),$);");
        let store = plant(&data);
        assert_eq!(written(&store), file("PLANT", &data));
        assert_eq!(brief(&store.validate()), ["syntax #1"], "{token}");
    }
}

#[test]
fn print_directives_are_layout() {
    let store = plant(r#"\N\#1\F\=A\N\(1\N\,\F\'a\N\b'\N\,"0\N\F",B\N\(.T.\F\))\N\;\F\"#);
    assert_eq!(written(&store), file("PLANT", r#"#1=A(1,'ab',"0F",B(.T.));"#));
    assert_eq!(brief(&store.validate()), ["attribute A #1"]);
}

#[test]
fn reals_of_any_length_are_rounded_correctly() {
    let digits = "9007199254740993123456";
    for length in 1..digits.len() {
        for point in 1..=length {
            let text = format!("-{}.{}", &digits[..point], &digits[point..length]);
            let store = plant(&format!("#1=A({text});"));
            let value = store.instance(1).unwrap().values().next();
            assert!(matches!(value, Some(Value::Real(real)) if Ok(real) == text.parse()), "{text}");
        }
    }
}

#[test]
fn the_id_0_is_reported_and_kept() {
    let store = plant("#0=COMPANY('a');\n#1=DEPARTMENT('b',#0);");
    assert_eq!(brief(&store.validate()), ["syntax #0"]);
    assert!(written(&store).contains("#0=COMPANY"));
}

#[test]
fn header_entities_and_forms() {
    let count = |old: &str, new: String| {
        let findings = brief(&read(file("PLANT", "").replacen(old, &new, 1)).validate());
        assert!(findings.iter().all(|found| found == "header"), "{findings:?}");
        findings.len()
    };
    for (entity, faults) in [("FILE_NAMES", 1), ("!MINE", 0), ("SECTION_LANGUAGE", 0)] {
        assert_eq!(count("ENDSEC", format!("{entity}($,'en');ENDSEC")), faults, "{entity}");
    }
    for (level, faults) in [("1", 0), ("3;1", 0), ("4;3", 0), ("", 1), ("2:1", 1), ("2;3", 1)] {
        assert_eq!(count("2;1", level.to_owned()), faults, "{level}");
    }
    for (stamp, faults) in [
        ("", 0),
        ("2024-02-29T23:59:60", 0),
        ("2024-02-29T10:00:00.25Z", 0),
        ("2024-02-29T10:00:00-05:00", 0),
        ("2024-02-29T10:00:00+01", 0),
        ("2023-02-29T10:00:00", 1),
        ("2024-02-29 10:00:00", 1),
        ("2024-2-9T10:00:00", 1),
        ("2024-02-29T25:00:00", 1),
        ("2024-02-29", 1),
        ("yesterday", 1),
    ] {
        assert_eq!(count("NAME('',''", format!("NAME('','{stamp}'")), faults, "{stamp}");
    }
}
