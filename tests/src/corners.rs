//! Points of ISO 10303-11 that are easy to get wrong, each in generated code and in the interpreter.
//! The schemas are in `corners/`, and docs/mapping.md says what settles each point.

use std::fmt::Debug;
use std::sync::LazyLock;

use express_codegen::Compiler;
use express_runtime::{Schema, Store};

use crate::{read, written};

/// One schema, generated and interpreted.
type Both = LazyLock<[&'static Schema; 2]>;

macro_rules! both {
    ($($name:ident: $module:ident),*) => {$(
        mod $module {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($module), ".rs"));
        }

        static $name: Both = LazyLock::new(|| {
            let compiler = Compiler::new().file(concat!("corners/", stringify!($module), ".exp"));
            let compiled = compiler.skip_faulty_rules(stringify!($module) == "faulty").compile();
            [&$module::SCHEMA, express_interpreter::link(compiled.unwrap())]
        });
    )*};
}

both!(VALUES: values, RULES: rules, FAULTY: faulty, INTERFACES: interfaces);

/// What `observe` sees in the model `data`, which must be the same for both back ends.
fn on_both<T: Debug + PartialEq>(schemas: &Both, data: &str, observe: impl Fn(&Store) -> T) -> T {
    let [generated, interpreted] = schemas.map(|schema| observe(&read(schema, data)));
    assert_eq!(generated, interpreted, "generated code is on the left");
    generated
}

/// An attribute of `#id` as text, or why it has no value.
fn attribute(store: &Store, id: u64, name: &str) -> String {
    let value = store.instance(id).unwrap().get(name);
    value.map_or_else(|error| error.to_string(), |it| it.to_string())
}

fn value(name: &str) -> String {
    on_both(&VALUES, "#1=E(3,(1,2,3));", |store| attribute(store, 1, name))
}

/// `kind rule` of each finding.
fn findings(schemas: &Both, data: &str) -> Vec<String> {
    on_both(schemas, data, |store| {
        store.validate().into_iter().map(|it| format!("{} {}", it.kind, it.rule.unwrap())).collect()
    })
}

#[test]
fn a_constant_is_one_instance() {
    assert_eq!(value("same_constant"), "TRUE");
    assert_eq!(value("equal_to_constant"), "FALSE");
}

#[test]
fn bounds_may_be_computed_or_of_a_derived_attribute() {
    assert_eq!(value("computed_bounds"), "17");
    assert_eq!(value("derived_bounds"), "13");
}

#[test]
fn repeat_takes_real_bounds() {
    assert_eq!(value("real_start"), "TRUE");
    assert_eq!(value("real_step"), "TRUE");
    assert_eq!(value("real_end"), "TRUE");
}

#[test]
fn a_dollar_in_like_is_a_word() {
    assert_eq!(value("word_and_rest"), "TRUE");
    assert_eq!(value("two_words"), "TRUE");
    assert_eq!(value("one_word"), "FALSE");
}

#[test]
fn format_keeps_to_its_width() {
    assert_eq!(value("signed_integer"), "'    +10'");
    assert_eq!(value("padded_integer"), "'+000010'");
    assert_eq!(value("fixed_point"), "'  123.46'");
    assert_eq!(value("exponent"), "'1.23E+02'");
    assert_eq!(value("padded_exponent"), "'0.12E+03'");
    assert_eq!(value("too_wide"), "'123456'");
}

#[test]
fn sets_of_sets_compare_as_sets() {
    assert_eq!(value("equal_sets"), "TRUE");
    assert_eq!(value("distinct_sets"), "1");
}

#[test]
fn items_of_unrelated_enumerations_differ() {
    assert_eq!(value("unrelated_items"), "FALSE");
    assert_eq!(value("related_items"), "TRUE");
}

#[test]
fn a_query_sees_self_and_every_enclosing_variable() {
    assert_eq!(value("nested_queries"), "1");
}

#[test]
fn a_procedure_changes_a_deep_part_and_an_outer_variable() {
    assert_eq!(value("raised_twice"), "262");
}

#[test]
fn growth_without_end_is_stopped() {
    for name in ["doubling_string", "growing_string", "growing_list"] {
        let error = value(name);
        assert!(error.contains("limit"), "{name}: {error}");
    }
}

#[test]
fn endless_recursion_is_unevaluated() {
    assert_eq!(findings(&RULES, "#1=ENDLESS(1);"), ["unevaluated endless.ends"]);
}

#[test]
fn a_global_rule_runs_its_statements() {
    assert_eq!(findings(&RULES, "#1=COUNTED(1); #2=COUNTED(1);"), [""; 0]);
    assert_eq!(findings(&RULES, "#1=COUNTED(1); #2=COUNTED(1); #3=COUNTED(1);"), ["global total"]);
}

#[test]
fn value_unique_decides_long_lists() {
    let data = |last: u32| {
        let spots: String = (1..6000).map(|id| format!("#{id}=SPOT({id});")).collect();
        let all: Vec<String> = (1..=6000).map(|id| format!("#{id}")).collect();
        format!("{spots}#6000=SPOT({last});#9999=MAP(({}));", all.join(","))
    };
    assert_eq!(findings(&RULES, &data(6000)), [""; 0]);
    assert_eq!(findings(&RULES, &data(17)), ["where map.distinct"]);
}

#[test]
fn an_inverse_bag_counts_each_reference() {
    assert_eq!(findings(&RULES, "#1=STOP();#2=TOUR((#1,#1));"), [""; 0]);
    assert_eq!(findings(&RULES, "#1=STOP();#2=TOUR((#1,#1,#1));"), ["inverse stop.visits"]);
}

#[test]
fn a_narrowed_select_keeps_its_keyword() {
    assert_eq!(findings(&RULES, "#1=MEASURED(SPAN(1.));"), [""; 0]);
    assert_eq!(findings(&RULES, "#1=MEASURED(SPAN(-1.));"), ["where measured.positive"]);
    assert_eq!(findings(&RULES, "#1=MEASURED(WORD('a'));"), ["attribute measured.s"]);
}

#[test]
fn a_renamed_select_keeps_its_keyword() {
    assert_eq!(findings(&RULES, "#1=REPLY(ESTIMATE(SPAN(1.)));"), [""; 0]);
}

/// Release ccad15c wrote these.
#[test]
fn a_value_without_its_keyword_is_a_finding_and_is_read_whole() {
    let data = "#1=MEASURED(2.5);#2=REPLY(SPAN(1.5));";
    assert_eq!(findings(&RULES, data), ["attribute box.s", "attribute reply.a"]);
    assert!(on_both(&RULES, data, |store| attribute(store, 1, "s")).contains("2.5"));
    assert!(on_both(&RULES, data, |store| attribute(store, 2, "a")).contains("1.5"));
    assert!(on_both(&RULES, data, written).contains("#1=MEASURED(2.5);"));
}

#[test]
fn the_redeclarations_of_sibling_supertypes_all_apply() {
    let data = "#1=BOTH((1));#2=BOTH((1,2));#3=BOTH((1,2,3,4));";
    assert_eq!(findings(&RULES, data), ["attribute long.row", "attribute short.row"]);
}

#[test]
fn interfaces_limit_the_entities_and_the_global_rules() {
    assert_eq!(findings(&INTERFACES, "#1=BOOK(#2);#2=AUTHOR();"), [""; 0]);
    assert_eq!(findings(&INTERFACES, "#1=BOOK($);#2=BOOK($);"), ["global few_books"]);
    assert_eq!(
        findings(&INTERFACES, "#1=AUTHOR();#2=SHELF();"),
        ["attribute author", "attribute shelf"]
    );
}

#[test]
fn a_rule_that_reaches_faulty_code_is_unevaluated() {
    let refused = Compiler::new().file("corners/faulty.exp").compile().unwrap_err();
    assert!(refused.to_string().contains("--skip-faulty-rules"));
    assert_eq!(
        findings(&FAULTY, "#1=E(0);"),
        ["where e.fine", "unevaluated e.slip", "unevaluated e.reaches"]
    );
}
