//! Casing, keywords and collisions are settled here and nowhere else.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

/// A file's name, and a name made from free text, are cut after this many characters.
const LONGEST: usize = 100;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match",
    "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "self", "static", "struct", "super", "trait",
    "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Whether Rust keeps `name` for itself.
pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

/// Whether Windows keeps this name of a file for a device.
pub fn is_device(name: &str) -> bool {
    match name.as_bytes() {
        [b'c', b'o', b'm', digit] | [b'l', b'p', b't', digit] => digit.is_ascii_digit(),
        _ => ["aux", "con", "nul", "prn"].contains(&name),
    }
}

/// A name for the file of each of `modules`: its own, unless Windows keeps that or it is very long.
pub fn file_stems<'n>(modules: impl Iterator<Item = &'n str> + Clone) -> Vec<String> {
    let mut scope = Scope::new(&[]);
    scope.reserve(modules.clone().map(str::to_owned));
    let stem = |name: &str| match is_device(name) || name.len() > LONGEST {
        true => scope.claim(&format!("{}_", &name[..name.len().min(LONGEST)])),
        false => name.to_owned(),
    };
    modules.map(stem).collect()
}

/// `name`, which must be legal, as a token.
pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// A name in mixed case is kept as its author wrote it.
pub fn camel(name: &str) -> String {
    let is_mixed = name.contains(|c: char| c.is_ascii_lowercase()) && !name.contains('_');
    if is_mixed { name[..1].to_ascii_uppercase() + &name[1..] } else { name.to_upper_camel_case() }
}

/// `Axis2Placement3D` becomes `axis2_placement3d`.
pub fn snake(name: &str) -> String {
    let mut out = String::new();
    for word in name.to_snake_case().split('_') {
        let is_dimension = word == "d" && out.ends_with(|c: char| c.is_ascii_digit());
        out += if out.is_empty() || is_dimension { "" } else { "_" };
        out += word;
    }
    out
}

/// As [`camel`] for each word of any text: `Pset_PumpPHistory` becomes `PsetPumpPHistory`.
pub fn camel_from_text(text: &str) -> String {
    starting_with_letter(plain(text).split('_').map(camel).collect(), "N")
}

/// Any text as a name in snake case.
pub fn snake_from_text(text: &str) -> String {
    starting_with_letter(plain(text).to_snake_case(), "n_")
}

/// `text` with only ASCII letters and digits, and `_` for all else.
fn plain(text: &str) -> String {
    text.chars().take(LONGEST).map(|it| if it.is_ascii_alphanumeric() { it } else { '_' }).collect()
}

/// `name`, or `prefix` and `name` if that cannot begin an identifier.
fn starting_with_letter(name: String, prefix: &str) -> String {
    match name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        true => name,
        false => format!("{prefix}{name}").trim_end_matches('_').to_owned(),
    }
}

/// Hands out names that are distinct and legal.
#[derive(Clone)]
pub struct Scope {
    reserved: &'static [&'static str],
    taken: HashSet<String>,
}

impl Scope {
    /// A scope in which `reserved` are as keywords.
    pub fn new(reserved: &'static [&'static str]) -> Self {
        Self { reserved, taken: HashSet::new() }
    }

    /// Marks `names` as taken.
    pub fn reserve(&mut self, names: impl Iterator<Item = String>) {
        self.taken.extend(names);
    }

    /// Whether `name` is taken.
    pub fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// A keyword or reserved name gains `_`; a name that is taken gains a number.
    pub fn claim(&mut self, name: &str) -> String {
        let is_reserved = is_keyword(name) || self.reserved.contains(&name);
        let separator = if name.starts_with(char::is_uppercase) { "" } else { "_" };
        let first = format!("{name}{}", if is_reserved { "_" } else { "" });
        let mut candidates = std::iter::once(first)
            .chain((2_usize..).map(|number| format!("{name}{separator}{number}")));
        candidates
            .find(|candidate| self.taken.insert(candidate.clone()))
            .expect("the numbers do not run out")
    }

    /// Names all of `wanted`, so that a number added to one never takes another's own name.
    pub fn claim_all(&mut self, wanted: &[String]) -> Vec<String> {
        let mut seen = HashSet::new();
        let firsts: Vec<Option<String>> =
            wanted.iter().map(|name| seen.insert(name).then(|| self.claim(name))).collect();
        let pairs = firsts.into_iter().zip(wanted);
        pairs.map(|(first, name)| first.unwrap_or_else(|| self.claim(name))).collect()
    }
}

#[test]
fn names_are_cased_and_kept_apart() {
    assert_eq!(
        [camel("IfcSIUnit"), camel("si_unit"), camel("USERDEFINED")],
        ["IfcSIUnit", "SiUnit", "Userdefined"]
    );
    assert_eq!(
        [snake("IfcAxis2Placement3D"), snake("WR1"), snake("UUpper")],
        ["ifc_axis2_placement3d", "wr1", "u_upper"]
    );
    let wanted = ["a_b", "a_b", "a_b_2", "match"].map(String::from);
    assert_eq!(Scope::new(&[]).claim_all(&wanted), ["a_b", "a_b_3", "a_b_2", "match_"]);
    let modules = ["com1", "com1_", "com10", "lpt9"];
    assert_eq!(file_stems(modules.into_iter()), ["com1__2", "com1_", "com10", "lpt9_"]);
}
