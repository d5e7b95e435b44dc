//! Adds the words of a schema's author to a reference page.

use super::Reference;

/// What a description is asked for.
#[derive(Clone, Copy, Debug)]
pub enum Described<'d> {
    /// The declaration of this name.
    Declaration(&'d str),
    /// An attribute, an item or a select's member, after its declaration.
    Member(&'d str, &'d str),
    /// A rule, after its declaration.
    Rule(&'d str, &'d str),
}

impl Reference {
    /// Adds the descriptions that `find` has, as plain text.
    #[doc(hidden)]
    pub fn with_descriptions(mut self, find: impl Fn(Described<'_>) -> Option<String>) -> Self {
        self.description = find(Described::Declaration(&self.name));
        for row in self.attributes.iter_mut().chain(&mut self.derived) {
            let redeclarer = row.path.split('.').next().unwrap_or_default();
            let owners = [redeclarer, row.declared_by];
            row.description = owners.iter().find_map(|it| find(Described::Member(it, row.name)));
        }
        for rule in &mut self.rules {
            rule.description = find(Described::Rule(rule.declared_by, rule.label()));
        }
        let described = |it: &String| Some((it.clone(), find(Described::Member(&self.name, it))?));
        self.member_descriptions = self.members.iter().filter_map(described).collect();
        self
    }
}
