//! The regular expressions of XML Schema (part 2, appendix F), translated for `regex-automata`.

use std::sync::{Arc, LazyLock};

use regex_automata::meta::Regex;
use unicode_blocks::{UnicodeBlock, find_unicode_block};

/// In bytes.
const LONGEST: usize = 64 << 10;
const MAX_COMPILED_MIB: usize = 32;
const MAX_DEPTH: usize = 50;

/// The characters that may begin a name in XML 1.0, and those that may only follow.
const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F",
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF"
);
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

/// Blocks that Unicode has renamed since XML Schema 1.0.
const RENAMED_BLOCKS: [(&str, &str); 3] = [
    ("Greek", "GreekandCoptic"),
    ("PrivateUse", "PrivateUseArea"),
    ("CombiningMarksforSymbols", "CombiningDiacriticalMarksforSymbols"),
];

/// Every block begins at a multiple of 16.
static BLOCKS: LazyLock<Vec<UnicodeBlock>> = LazyLock::new(|| {
    let mut blocks: Vec<_> =
        ('\0'..=char::MAX).step_by(16).filter_map(find_unicode_block).collect();
    blocks.dedup();
    blocks
});

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub source: Arc<str>,
    /// What it has that XML Schema reads otherwise or not at all, and how that was taken.
    pub habits: Vec<&'static str>,
    regex: Arc<Regex>,
}

impl Pattern {
    /// The error is the cause.
    pub fn new(source: &str) -> Result<Self, String> {
        if source.len() > LONGEST {
            return Err(format!("it is longer than the limit of {} KiB", LONGEST >> 10));
        }
        let has_anchors = source.starts_with('^');
        let mut translator =
            Translator { rest: source, out: String::new(), habits: Vec::new(), has_anchors };
        translator.branches(0)?;
        let Translator { rest, out, habits, .. } = translator;
        if !rest.is_empty() {
            return Err("a `)` closes nothing".to_owned());
        }
        let config = Regex::config().nfa_size_limit(Some(MAX_COMPILED_MIB << 20)).onepass(false);
        let regex = Regex::builder().configure(config).build(&format!(r"\A(?:{out})\z"));
        let regex = regex.map_err(|error| match error.syntax_error() {
            // The last line has the cause, and those before it quote the translation.
            Some(cause) => {
                cause.to_string().rsplit("error: ").next().unwrap_or_default().to_owned()
            }
            None => format!("compiled, it passes the limit of {MAX_COMPILED_MIB} MiB"),
        })?;
        Ok(Self { source: source.into(), habits, regex: regex.into() })
    }

    /// Whether it matches the whole of `text`.
    pub fn matches(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }

    pub fn bytes_in_memory(&self) -> usize {
        self.regex.memory_usage()
    }
}

struct Translator<'p> {
    rest: &'p str,
    out: String,
    habits: Vec<&'static str>,
    /// Its author took `^` and `$` for anchors.
    has_anchors: bool,
}

/// What a character or an escape stands for.
enum Atom {
    One(char),
    /// In the syntax of `regex-automata`.
    Class(String),
}

impl Atom {
    fn translated(self) -> String {
        match self {
            Self::One(letter) => format!(r"\x{{{:X}}}", u32::from(letter)),
            Self::Class(class) => class,
        }
    }
}

impl Translator<'_> {
    fn next(&mut self) -> Option<char> {
        let letter = self.rest.chars().next()?;
        self.rest = &self.rest[letter.len_utf8()..];
        Some(letter)
    }

    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn note(&mut self, habit: &'static str) {
        if !self.habits.contains(&habit) {
            self.habits.push(habit);
        }
    }

    fn is_at_end_of_branch(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with(['|', ')'])
    }

    /// Goes on to the end, or to a `)`.
    fn branches(&mut self, depth: usize) -> Result<(), String> {
        loop {
            if self.has_anchors && self.take("^") {
                self.note(
                    "XML Schema has no anchors; `^` and `$` are taken as such, or as themselves",
                );
                self.out += r"\^?";
            }
            while !self.is_at_end_of_branch() {
                self.atom(depth)?;
                self.quantifier()?;
            }
            if !self.take("|") {
                return Ok(());
            }
            self.out.push('|');
        }
    }

    fn atom(&mut self, depth: usize) -> Result<(), String> {
        let translated = match self.next().unwrap_or_default() {
            '(' => return self.group(depth + 1),
            '[' => self.class(depth + 1)?,
            '\\' => self.escape()?.translated(),
            '.' => r"[^\n\r]".to_owned(),
            '$' if self.has_anchors && self.is_at_end_of_branch() => r"\$?".to_owned(),
            letter @ ('*' | '+' | '?') => return Err(format!("`{letter}` has nothing to repeat")),
            letter => {
                if letter == '$' && self.rest.is_empty() {
                    self.note("XML Schema has no anchors, so the value must end in a `$`");
                }
                Atom::One(letter).translated()
            }
        };
        self.out += &translated;
        Ok(())
    }

    fn group(&mut self, depth: usize) -> Result<(), String> {
        ensure_is_shallow(depth)?;
        if self.take("?:") {
            self.note("XML Schema has no `(?:`; it is taken as `(`");
        } else if self.take("?") {
            return Err("XML Schema has no flags and no look-around, as begin with `(?`".to_owned());
        }
        self.out += "(?:";
        self.branches(depth)?;
        self.out.push(')');
        if self.take(")") { Ok(()) } else { Err("a `(` is not closed".to_owned()) }
    }

    fn quantifier(&mut self) -> Result<(), String> {
        let length = match self.rest.chars().next() {
            Some('*' | '+' | '?') => 1,
            Some('{') => {
                let is_number = |it: &str| it.bytes().all(|byte| byte.is_ascii_digit());
                let inside = self.rest[1..].split_once('}').map_or("", |(inside, _)| inside);
                let (least, most) = inside.split_once(',').unwrap_or((inside, ""));
                if least.is_empty() || !is_number(least) || !is_number(most) {
                    return Err("a `{` must begin a count, as in `{2}` or `{2,5}`".to_owned());
                }
                inside.len() + 2
            }
            _ => return Ok(()),
        };
        self.out += &self.rest[..length];
        self.rest = &self.rest[length..];
        if self.take("?") {
            self.note("XML Schema has no lazy repetition; its `?` is left out");
        }
        Ok(())
    }

    /// What follows a `[`, up to its `]`.
    fn class(&mut self, depth: usize) -> Result<String, String> {
        ensure_is_shallow(depth)?;
        let negation = if self.take("^") { "^" } else { "" };
        let mut members = self.member()?;
        loop {
            if self.take("]") {
                return Ok(format!("[{negation}{members}]"));
            }
            if self.take("-[") {
                let subtracted = self.class(depth + 1)?;
                return match self.take("]") {
                    true => Ok(format!("[[{negation}{members}]--{subtracted}]")),
                    false => Err("a subtraction must be the last thing in its class".to_owned()),
                };
            }
            members += &self.member()?;
        }
    }

    /// A character, a range or an escape inside a class.
    fn member(&mut self) -> Result<String, String> {
        let first = self.in_class()?;
        let is_last = self.rest.starts_with("-]") || self.rest.starts_with("-[");
        if matches!(first, Atom::Class(_))
            || is_last
            || self.rest.starts_with("--[")
            || !self.take("-")
        {
            return Ok(first.translated());
        }
        match self.in_class()? {
            last @ Atom::One(_) => Ok(format!("{}-{}", first.translated(), last.translated())),
            Atom::Class(_) => Err("a range must end in a single character".to_owned()),
        }
    }

    fn in_class(&mut self) -> Result<Atom, String> {
        match self.next() {
            None => Err("a `[` is not closed".to_owned()),
            Some('\\') => self.escape(),
            Some('[') => Err("inside a class, a `[` needs a backslash".to_owned()),
            Some(letter) => Ok(Atom::One(letter)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Atom, String> {
        let letter = self.next().ok_or("it ends in a backslash")?;
        let members = match letter {
            'n' => return Ok(Atom::One('\n')),
            'r' => return Ok(Atom::One('\r')),
            't' => return Ok(Atom::One('\t')),
            'd' | 'D' => r"\p{Nd}".to_owned(),
            's' | 'S' => r"\x20\t\n\r".to_owned(),
            'w' | 'W' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
            'i' | 'I' => NAME_START.to_owned(),
            'c' | 'C' => format!("{NAME_START}{NAME_REST}"),
            'p' | 'P' => self.property()?,
            _ if letter.is_alphanumeric() => {
                return Err(format!("XML Schema has no escape `\\{letter}`"));
            }
            _ => return Ok(Atom::One(letter)),
        };
        let negation = if letter.is_uppercase() { "^" } else { "" };
        Ok(Atom::Class(format!("[{negation}{members}]")))
    }

    /// The members of the category or block whose name follows in braces.
    fn property(&mut self) -> Result<String, String> {
        let braced = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (name, rest) = braced.ok_or("`\\p` needs a name in braces")?;
        self.rest = rest;
        let is_category = name.len() <= 2 && name.bytes().all(|it| it.is_ascii_alphabetic());
        let members = match name.strip_prefix("Is") {
            Some(name) => block(name),
            None => is_category.then(|| format!(r"\p{{gc={name}}}")),
        };
        members.ok_or_else(|| "`\\p` names no category or block of Unicode".to_owned())
    }
}

fn ensure_is_shallow(depth: usize) -> Result<(), String> {
    match depth > MAX_DEPTH {
        true => Err(format!("its brackets nest deeper than the limit of {MAX_DEPTH}")),
        false => Ok(()),
    }
}

/// The range of the block whose name, without spaces, is `name`.
fn block(name: &str) -> Option<String> {
    let name = RENAMED_BLOCKS.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new);
    let found =
        BLOCKS.iter().find(|it| it.name().chars().filter(|&it| it != ' ').eq(name.chars()))?;
    Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", found.start(), found.end()))
}

#[test]
fn patterns_mean_what_xml_schema_says() {
    let cases = [
        ("a|bc", "bc", "abc"),
        (".", "ü", "\r"),
        (r"\i\c*", "_a-1.b", "1a"),
        (r"\I\C", "1 ", "1a"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-z-[0-9]]", "A", "5"),
        ("[a-z-[b-y-[m]]]+", "amz", "ab"),
        (r"\w+", "Wand€1", "a_b"),
        (r"\s", "\t", "\u{a0}"),
        (r"[\d-]{2,3}", "1-2", "1-22"),
        ("[a&&b~~]+", "&~", "c"),
        (r"\p{Lu}\P{Lu}", "Üb", "ÜB"),
        (r"\p{IsBasicLatin}\p{IsGreek}", "aβ", "äβ"),
        (r"\d+$", "5$", "5"),
        ("a^b #", "a^b #", "ab"),
        (r"^(?:\d\.\d)$|^x$", "1.2", "1x2"),
        ("", "", "a"),
    ];
    for (source, good, bad) in cases {
        let pattern = Pattern::new(source).unwrap();
        assert!(pattern.matches(good) && !pattern.matches(bad), "{source}");
    }
}

#[test]
fn a_faulty_pattern_is_refused_with_its_cause() {
    let (deep, long) = ("(".repeat(60), "a".repeat(LONGEST + 1));
    let cases = [
        ("(a", "not closed"),
        ("a)", "closes nothing"),
        ("[a", "not closed"),
        ("[a-z[0-9]]", "backslash"),
        ("*a", "nothing to repeat"),
        ("a{,2}", "a count"),
        ("[z-a]", "range"),
        ("(?i)a", "flags"),
        (r"\bx", "no escape"),
        (r"\p{IsKlingon}", "no category"),
        ("((a{999}){999}){999}", "limit"),
        (&deep, "limit"),
        (&long, "limit"),
    ];
    for (source, cause) in cases {
        let error = Pattern::new(source).unwrap_err();
        assert!(error.contains(cause), "{source}: {error}");
    }
}
