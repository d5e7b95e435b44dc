//! Compiles rules for a schema once, and keeps the result.

use express_codegen::internal::{RuleSources, Rules};
use express_ifc::facts;
use express_parser::Source;
use express_runtime::support::Clause;

use crate::{Result, Schema};

/// Rules that are ready to run.
#[derive(Clone)]
pub(crate) struct LinkedRules {
    pub clauses: &'static [Clause],
    pub warnings: Vec<String>,
}

impl Schema {
    /// The names by which a file of rules may refer to it.
    pub(crate) fn names_for_rules(&self) -> Vec<String> {
        let dictionary = self.dictionary;
        let mut names = [&[dictionary.name], dictionary.aliases].concat();
        names.extend(self.schemas.entry_of(self).map(|entry| entry.name.as_str()));
        names.extend(facts::is_ifc(dictionary).then_some(facts::ANY_VERSION));
        names.into_iter().map(str::to_owned).collect()
    }

    /// The rules in `sources`, for the models of this schema.
    pub(crate) fn linked_rules(&self, sources: &[Source]) -> Result<LinkedRules> {
        let names = format!("{:?}", sources.iter().map(Source::name).collect::<Vec<_>>());
        let hashes: String = sources.iter().map(express_schemas::sha256).collect();
        let key = format!("{:p} {names} {hashes}", self.dictionary);
        let known = || crate::lock(&self.schemas.memory.rules);
        if let Some(linked) = known().get(&key) {
            return Ok(linked.clone());
        }
        let mut rules = self.cached_rules(sources, &names, &hashes)?;
        let warnings = std::mem::take(&mut rules.warnings);
        let link = || LinkedRules { clauses: express_interpreter::link_rules(rules), warnings };
        Ok(known().entry(key).or_insert_with(link).clone())
    }

    /// Only rules for an official schema are cached, since the lock's hash stands for its text.
    fn cached_rules(&self, sources: &[Source], names: &str, hashes: &str) -> Result<Rules> {
        let entry = self.official_entry().filter(|_| self.spec.skipped.is_empty());
        let Some((cache, entry)) = self.schemas.cached("own-rules").zip(entry) else {
            return self.compile_rules(sources);
        };
        let inputs = format!("{:?} {hashes}", entry.sha256);
        let slot = cache.slot(&format!("{} {names}", entry.name), &inputs);
        let compile = || self.compile_rules(sources).inspect(|rules| slot.store_value(rules));
        slot.load_value().map_or_else(compile, Ok)
    }

    /// The schema's text is looked for only if the rules call its functions.
    fn compile_rules(&self, sources: &[Source]) -> Result<Rules> {
        let aliases = &self.names_for_rules();
        let rules = RuleSources { sources, schema: self.dictionary, aliases };
        if let Some(compiled) = rules.compile()? {
            return Ok(compiled);
        }
        let name = self.name();
        let needing =
            |error: crate::Error| error.within(format!("the rules call functions of {name}"));
        let compiler = self.schemas.compiler(&self.spec).map_err(needing)?;
        match rules.compile_over(&compiler, &compiler.read_sources(self.schemas.files())?)? {
            Some(compiled) => Ok(compiled),
            None => fail!("the rules need the text of {name} as it was loaded, with its functions"),
        }
    }
}
