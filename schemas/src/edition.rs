//! Editions of a schema that share its name. An object identifier in the header tells them apart.

use serde::{Deserialize, Serialize};

/// Which edition of its schema an entry of the lock is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edition {
    /// As people count the editions.
    pub number: u32,
    /// What its files have in braces after the schema's name.
    pub identifier: String,
}

/// The part of ISO 10303 and its version, from the object identifier in `text`.
///
/// They are the two numbers after 10303, whether that is written `{ 1 0 10303 442 3 1 4 }` or
/// `{ iso standard 10303 part(442) version(3) }`.
fn part_and_version(text: &str) -> Option<(u32, u32)> {
    let numbers = text.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty());
    let mut numbers = numbers.skip_while(|&it| it != "10303").skip(1).map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

impl Edition {
    /// How many versions it is ahead of the one that `file_schema`, a text in FILE_SCHEMA, names.
    /// `None` if that names no version of the same part.
    pub fn versions_after(&self, file_schema: &str) -> Option<i64> {
        let (part, version) = part_and_version(&self.identifier)?;
        let (named_part, named) = part_and_version(file_schema.split_once('{')?.1)?;
        (part == named_part).then(|| i64::from(version) - i64::from(named))
    }
}
