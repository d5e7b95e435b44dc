//! `--rules`, and the offenders of a schema's own global rules.

use serde_json::json;

use crate::desk::{Desk, ROOM, model};
use crate::named;

const SHOP: &str = "SCHEMA shop;
    CONSTANT limit : REAL := 100.0; END_CONSTANT;
    ENTITY item; price : OPTIONAL REAL; DERIVE is_dear : LOGICAL := price > limit; END_ENTITY;
    ENTITY basket; items : LIST OF item; END_ENTITY;
    FUNCTION doubled(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION;
    END_SCHEMA;";
const STOCK: &str = "#1=ITEM(5.);\n#2=ITEM(-1.);\n#3=ITEM($);\n#4=ITEM(200.);\n#5=BASKET(());";

fn shop(rules: &str) -> Desk {
    let rules = format!("SCHEMA own;\nREFERENCE FROM shop;\n{rules}\nEND_SCHEMA;");
    Desk::with(&[("shop.exp", SHOP), ("a.stp", &model("SHOP", STOCK)), ("own.exp", &rules)])
}

const RUN: &str = "a.stp --schema shop.exp --rules own.exp";
const NEGATIVE: &str = "QUERY(i <* item | i.price < 0)";

#[test]
fn each_form_names_its_offenders_in_own_rules_and_in_the_schema() {
    let positive = "QUERY(i <* item | i.price > 0)";
    let priced = "QUERY(j <* item | EXISTS(j.price))";
    let empty = "SIZEOF(QUERY(b <* basket | SIZEOF(b.items) = 0))";
    for (clause, offenders) in [
        (format!("SIZEOF({NEGATIVE}) = 0"), vec![2]),
        (format!("1 > SIZEOF({NEGATIVE})"), vec![2]),
        (format!("NOT (SIZEOF({NEGATIVE}) >= 1)"), vec![2]),
        (format!("{NEGATIVE} = []"), vec![2]),
        ("SIZEOF(found) = 0".to_owned(), vec![2]),
        ("SIZEOF(basket) = 0".to_owned(), vec![5]),
        (format!("SIZEOF({positive}) = SIZEOF(item)"), vec![2, 3]),
        (format!("SIZEOF({positive}) >= SIZEOF(item)"), vec![2, 3]),
        (format!("(SIZEOF({NEGATIVE}) = 0) AND (SIZEOF(item) < 9)"), vec![2]),
        (format!("item = {positive}"), vec![2, 3]),
        (format!("SIZEOF(QUERY(i <* {priced} | i.price > 0)) = SIZEOF({priced})"), vec![2]),
        (format!("(SIZEOF({NEGATIVE}) = 0) AND ({empty} = 0)"), vec![2, 5]),
        (format!("SIZEOF({NEGATIVE}) + {empty} = 0"), vec![2, 5]),
        // These blame nobody.
        (format!("SIZEOF({NEGATIVE}) > 1"), vec![]),
        (format!("SIZEOF({positive}) = SIZEOF(basket)"), vec![]),
    ] {
        let rule = format!(
            "RULE r FOR (item, basket); LOCAL found : SET OF item := {NEGATIVE}; END_LOCAL;
             WHERE w : {clause}; END_RULE;"
        );
        let desk = shop(&rule);
        let mut expected: Vec<String> = offenders.iter().map(|id| format!("r.w {id}")).collect();
        expected.extend(offenders.is_empty().then(|| "r.w null".to_owned()));
        assert_eq!(named(&desk.findings(RUN), ""), expected, "{clause}");

        desk.write("shop.exp", SHOP.replace("END_SCHEMA", &format!("{rule} END_SCHEMA")));
        let [global] = &desk.findings("a.stp --schema shop.exp")[..] else { panic!("{clause}") };
        assert_eq!(global["offenders"], json!(Some(&offenders).filter(|it| !it.is_empty())));
        let message = global["message"].as_str().unwrap();
        assert!(offenders.is_empty() || !message.contains("#1"), "{message}");
    }
}

#[test]
fn a_part_that_names_nobody_is_not_hidden_by_one_that_does() {
    let clause = format!("(SIZEOF({NEGATIVE}) = 0) AND (SIZEOF(item) < 3)");
    let desk = shop(&format!("RULE r FOR (item); WHERE w : {clause}; END_RULE;"));
    assert_eq!(named(&desk.findings(RUN), ""), ["r.w 2", "r.w null"]);
}

#[test]
fn a_search_among_all_instances_is_not_repeated_for_each_offender() {
    let twins = "SIZEOF(QUERY(j <* item | ABS(j.price) = ABS(i.price) + 4)) > 0";
    let desk = shop(&format!(
        "-- Twin.\nRULE r FOR (item); WHERE SIZEOF(QUERY(i <* item | {twins})) = 0; END_RULE;"
    ));
    let findings = desk.findings(RUN);
    assert_eq!(json!([findings[0]["id"], findings[0]["message"]]), json!([2, "Twin."]));
}

#[test]
fn a_finding_has_the_words_of_its_remarks() {
    let clause = format!("w : SIZEOF({NEGATIVE}) = 0;");
    for (rule, words) in [
        (
            format!("(* Old. *)\n\n(* One\n * two. *)\nRULE r FOR (item); WHERE {clause}"),
            "One two.",
        ),
        (format!("-- One\n-- two.\nrule r FOR (item); WHERE {clause}"), "One two."),
        (format!("(*** Starred ***) RULE r FOR (item); WHERE {clause}"), "Starred."),
        (format!("RULE r FOR (item); WHERE {}", clause.replace(':', ": (* Label! *)")), "Label!"),
        (format!("RULE r FOR (item); (* Inside. *) WHERE {clause}"), "Inside."),
        (format!("(* Rule. *) RULE r FOR (item); WHERE\n-- Clause.\n{clause}"), "Rule. Clause."),
        (
            format!("RULE r FOR (item); WHERE v : EXISTS(item); -- Other.\n{clause} -- Tail.\n"),
            "Tail.",
        ),
        (format!("(*\"own.R.w\" Tagged. *) RULE r FOR (item); WHERE {clause}"), "Tagged."),
    ] {
        let findings = shop(&format!("{rule} END_RULE;")).findings(RUN);
        assert_eq!(findings[0]["message"], format!("{words} Here, price is -1.0."), "{rule}");
    }
}

#[test]
fn rules_use_the_code_of_the_schema_beside_their_own() {
    // Each of the two constants is the first of its schema to be kept.
    let desk = shop(
        "CONSTANT allowed : SET OF REAL := [5.0, 7.0]; END_CONSTANT;
         RULE r FOR (item); WHERE
           derived : SIZEOF(QUERY(i <* item | NOT (i.price IN allowed) AND i.is_dear)) = 0;
           called : SIZEOF(QUERY(i <* item | doubled(i.price) = 10)) = 0;
         END_RULE;",
    );
    assert_eq!(named(&desk.findings(RUN), ""), ["r.derived 4", "r.called 1"]);
    assert_eq!(named(&desk.findings(&format!("{RUN} --ignore R.called")), ""), ["r.derived 4"]);
}

#[test]
fn what_is_wrong_with_a_file_of_rules_is_said_with_its_line() {
    let rule = |test: &str| {
        format!("RULE r FOR (item); WHERE w : SIZEOF(QUERY(i <* item | {test})) = 0; END_RULE;")
    };
    for (text, code, words) in [
        (rule("i.prize > 0"), 1, "did you mean `price`"),
        (rule("i.price >"), 1, "error[syntax]"),
        (rule("TRUE") + " ENTITY e; END_ENTITY;", 1, "can declare only rules"),
        (rule("'SHOP.ITME' IN TYPEOF(i)"), 0, "TYPEOF never holds it"),
        (
            format!("REFERENCE FROM IFC4; {}", rule("TRUE")),
            2,
            "for IFC4, but the model's schema is shop",
        ),
    ] {
        let ran = shop(&text).run(&format!("validate {RUN}"));
        assert!(ran.err.contains(words) && ran.err.contains("own.exp:3:"), "{}", ran.err);
        assert_eq!(ran.code, code, "{text}");
    }
    let desk = shop(&rule("i.prize > 0"));
    desk.write("other.exp", desk.read("own.exp").replace("prize", "cost"));
    let ran = desk.run(&format!("validate {RUN} --rules other.exp"));
    assert!(ran.err.contains("`prize`") && ran.err.contains("`cost`"), "{}", ran.err);
    assert!(shop("").run(&format!("validate {RUN}")).err.contains("this file has no RULE"));
}

#[test]
fn a_rule_that_never_ends_is_no_pass() {
    let desk = shop(
        "FUNCTION f(n : INTEGER) : LOGICAL; RETURN (f(n + 1)); END_FUNCTION;
         RULE r FOR (item); WHERE w : SIZEOF(QUERY(i <* item | f(0))) = 0; END_RULE;",
    );
    assert_eq!(desk.findings(RUN)[0]["kind"], "unevaluated");
}

#[test]
fn rules_for_a_built_in_schema_change_no_other_finding_and_follow_their_file() {
    let rules = |test: &str| {
        format!(
            "SCHEMA own; REFERENCE FROM IFC4X3_ADD2;\r\nRULE r FOR (IfcPump);\r\n\
             WHERE w : SIZEOF(QUERY(p <* IfcPump | {test})) = 0; END_RULE; END_SCHEMA;"
        )
    };
    let desk = Desk::with(&[("a.ifc", ROOM), ("own.exp", &rules("p.Tag = 'P-1'"))]);
    let plain = desk.findings("a.ifc");
    // The second run takes the rules from the cache.
    for _ in 0..2 {
        let mut findings = desk.findings("a.ifc --rules own.exp");
        assert_eq!(named(&findings.split_off(plain.len()), ""), ["r.w 20"]);
        assert_eq!(findings, plain);
    }
    let utf16 = format!("\u{feff}{}", rules("p.Name = 'Kühlung'"));
    desk.write("own.exp", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(named(&desk.findings("a.ifc --rules own.exp"), "r."), ["r.w 21"]);

    desk.write("own.exp", rules("IfcUniqueDefinitionNames(p.IsDefinedBy)"));
    let ran = desk.run("validate a.ifc --rules own.exp");
    assert!(ran.code == 2 && ran.err.contains("call functions of IFC4X3_ADD2"), "{}", ran.err);
}
