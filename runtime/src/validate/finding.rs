//! What validation reports.

use std::fmt;

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum FindingKind {
    /// The text breaks Part 21.
    Syntax,
    /// A header entity is missing or wrong.
    Header,
    /// An instance's entity, or one of its values, is not what the schema declares.
    Attribute,
    /// Too few or too many instances refer to this one.
    Inverse,
    /// A UNIQUE rule is broken.
    Unique,
    /// A WHERE rule of an entity or type is FALSE.
    Where,
    /// A global rule is FALSE.
    Global,
    /// A rule could not be decided. This is neither a pass nor a violation.
    Unevaluated,
    /// A property or quantity set is not as its template says.
    Template,
    /// A GlobalId encodes no UUID.
    GlobalId,
    /// An instance goes against what a model view requires.
    Concept,
    /// A schema has a mistake.
    Schema,
    /// An instance, or the model, goes against a rule from a file of rules.
    Rule,
    /// An instance, or the model, goes against a rule that a standard's users have agreed on.
    Agreement,
    /// An instance, or the model, goes against a specification in an IDS.
    Ids,
}

impl FindingKind {
    /// Its name in lower case, as reports give it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Header => "header",
            Self::Attribute => "attribute",
            Self::Inverse => "inverse",
            Self::Unique => "unique",
            Self::Where => "where",
            Self::Global => "global",
            Self::Unevaluated => "unevaluated",
            Self::Template => "template",
            Self::GlobalId => "global-id",
            Self::Concept => "concept",
            Self::Schema => "schema",
            Self::Rule => "rule",
            Self::Agreement => "agreement",
            Self::Ids => "ids",
        }
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// One way in which a file breaks what it was checked against.
///
/// With the feature `serde` it is `Serialize`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// `Declarer.Label` of a WHERE or UNIQUE rule, `Declarer.Attribute`, or a global rule's name.
    /// A fault of the instance as a whole has its entity's name.
    pub rule: Option<String>,
    /// The instance's id.
    pub id: Option<u64>,
    /// The line in the file.
    pub line: Option<u32>,
    /// The instance's entity.
    pub entity: Option<String>,
    /// The names and values of attributes that tell a person which instance this is.
    pub identity: Vec<(String, String)>,
    /// The cause, with the values that led to it.
    pub message: String,
    /// The official page of the rule's declarer.
    pub link: Option<String>,
    /// The rule in EXPRESS, if the crate was generated with it; or what an IDS requires, in words.
    pub rule_text: Option<String>,
    /// The column in the line, for a mistake in a schema.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub column: Option<u32>,
    /// What to do about a mistake in a schema, why a rule is known to be one, or the instructions in an IDS.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub help: Option<String>,
    /// Whether the file can pass in spite of it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub is_warning: bool,
    /// For a global rule of the schema, the ids of the instances at fault, if its form tells them.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub offenders: Vec<u64>,
}

impl Finding {
    /// A finding of `rule`, with what tells `instance` from others.
    #[doc(hidden)]
    pub fn of(on: crate::Instance<'_>, kind: FindingKind, rule: String, message: String) -> Self {
        Self { rule: Some(rule), ..super::explain::about(on, Self::new(kind, message)) }
    }

    #[doc(hidden)]
    pub fn new(kind: FindingKind, message: String) -> Self {
        Self {
            kind,
            rule: None,
            id: None,
            line: None,
            entity: None,
            identity: Vec::new(),
            message,
            link: None,
            rule_text: None,
            column: None,
            help: None,
            is_warning: false,
            offenders: Vec::new(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(f, "line {line}: "))?;
        if let Some(id) = self.id {
            write!(f, "#{id}")?;
            self.entity.iter().try_for_each(|entity| write!(f, " {entity}"))?;
            self.identity
                .iter()
                .try_for_each(|(_, value)| write!(f, " {}", crate::Value::String(value)))?;
            f.write_str(": ")?;
        }
        write!(f, "{}: {}", self.rule.as_deref().unwrap_or(self.kind.as_str()), self.message)
    }
}
