//! Checks a model against an IDS, buildingSMART's Information Delivery Specification 1.0.
//!
//! This is a contract with the toolkit, and may change in any release.

mod audit;
mod constraint;
mod datum;
mod entities;
mod matching;
mod pattern;
mod read;
mod run;
mod subject;
mod wording;

pub use audit::{Version, audit};
pub use read::MAX_MIB;
pub use run::{LeftOut, Verdict, check};

use constraint::Constraint;

/// The content of an IDS file.
#[derive(Debug)]
pub struct Document {
    /// The decoded file, which offsets point into.
    pub text: String,
    /// In the order of the file.
    pub specifications: Vec<Specification>,
    /// What was found while reading. Unless all are warnings, the specifications must not be used.
    pub mistakes: Vec<Mistake>,
}

/// Something that is wrong with an IDS.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// Where its element begins in [`Document::text`].
    pub offset: usize,
    /// A stable name for this kind of mistake.
    pub id: &'static str,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The IDS can be used in spite of it.
    pub is_warning: bool,
}

impl Mistake {
    fn new(offset: usize, id: &'static str, message: String) -> Self {
        Self { offset, id, message, help: None, is_warning: false }
    }
}

/// What some instances of a model must be like.
#[derive(Debug)]
pub struct Specification {
    /// As its author gave it.
    pub name: String,
    /// The author's code for it.
    pub identifier: Option<String>,
    /// The names of the schemas that it was written for. They do not limit what it is run on.
    pub versions: Vec<&'static str>,
    instructions: Option<String>,
    /// Whether the model must, may or must not have an instance that it applies to.
    cardinality: Cardinality,
    applicability: Vec<Facet>,
    requirements: Vec<Requirement>,
}

#[derive(Debug)]
struct Requirement {
    facet: Facet,
    cardinality: Cardinality,
    instructions: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

/// One thing that can be true of an instance.
#[derive(Debug)]
enum Facet {
    Entity(EntityFacet),
    Attribute { name: Constraint, value: Option<Constraint> },
    Classification { system: Option<Constraint>, value: Option<Constraint> },
    Property(PropertyFacet),
    Material { value: Option<Constraint> },
    PartOf { whole: EntityFacet, link: Link },
}

#[derive(Debug)]
struct EntityFacet {
    name: Constraint,
    predefined_type: Option<Constraint>,
}

#[derive(Debug)]
struct PropertyFacet {
    offset: usize,
    set: Constraint,
    name: Constraint,
    /// In upper case.
    data_type: Option<String>,
    value: Option<Constraint>,
}

/// The relationships through which a part belongs to a whole.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Link {
    Aggregates,
    Group,
    Container,
    Nests,
    Opening,
    Any,
}

impl Link {
    /// Each with its spelling in an IDS.
    const NAMED: [(Self, &str); 5] = [
        (Self::Aggregates, "IFCRELAGGREGATES"),
        (Self::Group, "IFCRELASSIGNSTOGROUP"),
        (Self::Container, "IFCRELCONTAINEDINSPATIALSTRUCTURE"),
        (Self::Nests, "IFCRELNESTS"),
        (Self::Opening, "IFCRELVOIDSELEMENT IFCRELFILLSELEMENT"),
    ];
}
