//! Optimised code gives the findings and explanations of the code as written.

use std::collections::BTreeSet;
use std::ops::Range;

use express_codegen::ir::Op;
use express_interpreter::runtime::{Finding, FindingKind, Reader, Schema, Store};
use express_interpreter::{Compiler, Source};
use fastrand::Rng;

fn compiler() -> Compiler {
    Compiler::new().source(Source::new("network.exp", include_str!("network.exp")))
}

fn read(schema: &'static Schema, data: &str) -> Store {
    let file = format!("ISO-10303-21;DATA;\n{data}ENDSEC;END-ISO-10303-21;");
    Reader::new(schema).read(file.as_bytes()).unwrap()
}

fn findings(schema: &'static Schema, data: &str) -> Vec<Finding> {
    let found = read(schema, data).validate();
    found.into_iter().filter(|finding| finding.kind != FindingKind::Header).collect()
}

/// Up to `most` references; a few lead nowhere.
fn references(rng: &mut Rng, ids: Range<u32>, most: usize) -> String {
    let count = rng.usize(0..=most);
    let one = |_| format!("#{}", if rng.u8(..40) == 0 { 999 } else { rng.u32(ids.clone()) });
    (0..count).map(one).collect::<Vec<_>>().join(",")
}

/// Forty nodes, thirty zones and thirty boards: enough for a lookup to be used.
fn network(seed: u64, has_a_cycle: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut data = String::new();
    for id in 100..140 {
        let next = match id {
            139 if has_a_cycle => "#138".to_owned(),
            138 if has_a_cycle => "#139".to_owned(),
            _ => references(&mut rng, id + 1..id + 12, 2),
        };
        let values = format!("({},({next}))", rng.u8(..4));
        data += &match rng.u8(..4) {
            0 => format!("#{id}=(LAMP()NODE{values}SWITCH());\n"),
            1 => format!("#{id}=LAMP{values};\n"),
            _ => format!("#{id}=NODE{values};\n"),
        };
    }
    for id in 200..230 {
        data += &format!("#{id}=ZONE({});\n", rng.u8(..3));
    }
    for id in 300..330 {
        let start = format!("#{},({})", rng.u32(200..230), references(&mut rng, 100..140, 3));
        data += &match rng.u8(..3) {
            0 => format!("#{id}=BORROWED_BOARD({start},*,#{});\n", rng.u32(300..330)),
            1 => format!("#{id}=BOARD({start},#{});\n", rng.u32(100..140)),
            _ => format!("#{id}=BOARD({start},$);\n"),
        };
    }
    data
}

#[test]
fn the_schema_has_every_kind_of_shortcut() {
    let compiled = compiler().compile().unwrap();
    let mut kinds = BTreeSet::new();
    compiled.code().walk_code(&mut |expr| {
        if let Op::Shortcut(shortcut) = expr.op {
            kinds.insert(format!("{shortcut:?}").split('(').next().unwrap().to_owned());
        }
    });
    let all = [
        "Among",
        "Attempt",
        "ByInstance",
        "ByType",
        "Candidates",
        "Once",
        "OnlyInstance",
        "Targets",
        "Users",
    ];
    assert_eq!(kinds.into_iter().collect::<Vec<_>>(), all);
    let added = &compiled.code().functions[compiled.dictionary().functions.len()..];
    let added: Vec<&str> = added.iter().map(|function| function.name.as_str()).collect();
    assert_eq!(added, ["upstream_unguarded", "is_fed_find_z", "is_served_find_b"]);
}

#[test]
fn random_models_give_the_same_findings() {
    let plain = express_interpreter::link(compiler().without_optimiser().compile().unwrap());
    let optimised = express_interpreter::link(compiler().compile().unwrap());
    let mut broken = BTreeSet::new();
    for seed in 0..16 {
        let data = network(seed, seed >= 14);
        let expected = findings(plain, &data);
        assert_eq!(findings(optimised, &data), expected, "seed {seed}");
        for finding in expected {
            match finding.kind {
                FindingKind::Where => broken.insert(finding.rule.unwrap()),
                FindingKind::Global => {
                    broken.insert(finding.message.split(' ').next().unwrap().into())
                }
                _ => false,
            };
        }
    }
    assert_eq!(broken.len(), 17, "every rule is broken by some model: {broken:?}");
}

/// As written, the rule would take 2^60 steps on this ladder.
#[test]
fn paths_that_meet_again_are_walked_once() {
    let optimised = express_interpreter::link(compiler().compile().unwrap());
    let rung = |at: u32| format!("#{at}=NODE(0,(#{},#{}));\n", at + 1, at + 2);
    let data = (1..90).map(rung).collect::<String>() + "#90=NODE(0,());#91=NODE(0,());";
    assert_eq!(read(optimised, &data).validate_rule("node.first_above").unwrap(), []);
}

/// `path + item` adds the members of a list, so #3 is on the path from the start.
#[test]
fn an_aggregate_on_the_path_guards_its_members_at_every_depth() {
    let text = "SCHEMA s;
        ENTITY node; next : LIST OF node; END_ENTITY;
        ENTITY top; starts : LIST OF node; WHERE one : SIZEOF(walk(starts, [])) = 1; END_ENTITY;
        FUNCTION walk(item : GENERIC; path : SET OF GENERIC) : BAG OF GENERIC;
          LOCAL longer : SET OF GENERIC := []; found : BAG OF GENERIC := []; next : LIST OF node; END_LOCAL;
          longer := path + item;
          IF 'S.NODE' IN TYPEOF(item) THEN next := item.next; found := found + item;
          ELSE next := item[1].next; END_IF;
          REPEAT i := 1 TO SIZEOF(next);
            IF NOT (next[i] IN longer) THEN found := found + walk(next[i], longer); END_IF;
          END_REPEAT;
          RETURN (found);
        END_FUNCTION;
        END_SCHEMA;";
    let compiled = Compiler::new().source(Source::new("s.exp", text)).compile().unwrap();
    let data = "#1=NODE((#2));#2=NODE((#3));#3=NODE(());#10=TOP((#1,#3));";
    assert_eq!(findings(express_interpreter::link(compiled), data), []);
}

/// Comparing each with each would take 400 million steps, and so be `unevaluated`.
#[test]
fn equal_values_are_found_by_their_hashes() {
    let text = "SCHEMA s;
        ENTITY datum; name : STRING; END_ENTITY;
        ENTITY system; parts : LIST OF datum; END_ENTITY;
        RULE distinct FOR (system);
        LOCAL pass : BOOLEAN := TRUE; END_LOCAL;
          REPEAT i := 1 TO SIZEOF(system); REPEAT j := 1 TO SIZEOF(system);
            IF i <> j THEN IF system[i].parts = system[j].parts THEN pass := FALSE; END_IF; END_IF;
          END_REPEAT; END_REPEAT;
        WHERE wr1 : pass;
        END_RULE;
        END_SCHEMA;";
    let compiled = Compiler::new().source(Source::new("s.exp", text)).compile().unwrap();
    let schema = express_interpreter::link(compiled);
    for (names, expected) in
        [(20_000, None), (19_999, Some(FindingKind::Global)), (1, Some(FindingKind::Global))]
    {
        let system =
            |at| format!("#{0}1=DATUM('{1}');#{0}2=SYSTEM((#{0}1));\n", at + 1, at % names);
        let found = findings(schema, &(0..20_000).map(system).collect::<String>());
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.kind)), Vec::from_iter(expected));
    }
}

/// The findings, which must be those of the plain code.
fn agreed_findings(declarations: &str, data: &str) -> Vec<FindingKind> {
    let text = format!("SCHEMA s; {declarations} END_SCHEMA;");
    let compiler = Compiler::new().source(Source::new("s.exp", &text));
    let [optimised, plain] = [compiler.clone(), compiler.without_optimiser()]
        .map(|it| findings(express_interpreter::link(it.compile().unwrap()), data));
    assert_eq!(optimised, plain);
    plain.iter().map(|finding| finding.kind).collect()
}

#[test]
fn a_search_that_ends_early_stays_short() {
    let schema = "ENTITY row; all : LIST OF INTEGER; WHERE none : firsts(all) = 0; END_ENTITY;
        FUNCTION firsts(all : LIST OF INTEGER) : INTEGER;
          LOCAL sum : INTEGER := 0; END_LOCAL;
          REPEAT i := 1 TO SIZEOF(all); REPEAT j := 1 TO SIZEOF(all);
            IF all[j] = all[i] THEN sum := sum + j; ESCAPE; END_IF;
          END_REPEAT; END_REPEAT;
          RETURN (sum);
        END_FUNCTION;";
    let data = format!("#1=ROW(({}0));", "0,1,2,".repeat(4000));
    assert_eq!(agreed_findings(schema, &data), [FindingKind::Where]);
}

#[test]
fn a_derived_slot_is_no_part_of_an_instances_content() {
    let schema = "ENTITY a; n : INTEGER; END_ENTITY;
        ENTITY b SUBTYPE OF (a); DERIVE SELF\\a.n : INTEGER := SIZEOF(USEDIN(SELF, '')); END_ENTITY;
        ENTITY pair; x, y : a; WHERE alike : same(x, y); END_ENTITY;
        ENTITY other; x : a; END_ENTITY;
        FUNCTION same(x, y : a) : LOGICAL; LOCAL made : a := a(1); END_LOCAL; RETURN (x = y); END_FUNCTION;";
    let data = "#1=B(*);#2=B(*);#3=B(*);#4=B(*);#5=PAIR(#1,#2);#6=PAIR(#3,#4);#7=OTHER(#4);";
    assert_eq!(agreed_findings(schema, data), [FindingKind::Where]);
}

#[test]
fn a_gatherer_keeps_its_nesting_and_its_reads() {
    let data = "#1=ITEM('a');#2=TAG(#1);#3=TAG(#1);";
    for (members, local, count) in [("BAG OF tag", "", 0), ("tag", "s : STRING := x.name;", 1)] {
        let schema = format!(
            "ENTITY item; name : STRING; WHERE one : SIZEOF(tags(SELF)) = 1; END_ENTITY;
            ENTITY tag; on : item; END_ENTITY;
            FUNCTION tags(x : item) : SET OF {members};
              LOCAL found : SET OF {members} := []; next : BAG OF item; {local} END_LOCAL;
              found := found + USEDIN(x, 'S.TAG.ON');
              next := QUERY(z <* USEDIN(x, '') | 'S.ITEM' IN TYPEOF(z));
              REPEAT i := 1 TO SIZEOF(next); found := found + tags(next[i]); END_REPEAT;
              RETURN (found);
            END_FUNCTION;"
        );
        assert_eq!(agreed_findings(&schema, data).len(), count);
    }
}
