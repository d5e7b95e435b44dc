//! Writes a schema's reference pages.

use std::path::{Path, PathBuf};

use express_codegen::internal::Changes;
use express_diff::Diff;
use express_ifc::{compat, facts};
use express_schemas::Entry;
use express_site::{Release, Sources};

use super::{LOCK, Network};
use crate::{Dictionary, Input, ModelView, Result, Schema, SchemaSpec, Schemas};

/// Names the pages that were written. A crate in the same folder has a list of its own.
const LIST: &str = ".expressc-pages";

/// What [`Schemas::write_site`] puts on the pages.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SiteOptions {
    /// A model view, whose concepts each entity's page lists.
    pub view: Option<ModelView>,
    /// A configuration file of ISO 10303-28, as for [`Schema::xsd`].
    pub xml_config: Option<PathBuf>,
}

impl Schemas {
    /// Writes a page for each declaration into `folder`, and returns the path of the front page.
    ///
    /// A file that an earlier call did not write is left alone. The folder is on the disk, whatever
    /// the host. A release of IFC that cannot be fetched is left out of the change logs, with a note.
    pub fn write_site(
        &self,
        spec: impl Into<SchemaSpec>,
        folder: impl AsRef<Path>,
        options: &SiteOptions,
    ) -> Result<PathBuf> {
        // The pages show the code of a base too, so its dictionary is not enough.
        let spec = SchemaSpec { runs_no_rules: false, skips_faulty: true, ..spec.into() };
        let spec = self.spelled_out(&spec);
        let compiled = self.compile_described(&spec, |it| it.embed_rule_text(true))?;
        self.tell_left_out(&compiled);
        let schema = Schema { schemas: self.clone(), spec, dictionary: compiled.dictionary() };
        let mut notes = Vec::new();
        let (mut sets, mut releases) = Default::default();
        if facts::is_ifc(schema.dictionary) {
            releases = self.releases(&schema, &mut notes);
            match schema.standard_sets(Network::Allowed) {
                Ok(standard) => sets = standard,
                Err(error) => self.leave_out("The property sets are left out", error, &mut notes),
            }
        }
        let official = schema.official_entry();
        let files = express_site::files(&Sources {
            compiled: &compiled,
            binding: &schema.binding(options.xml_config.as_ref().map(Input::from))?,
            sets: &sets,
            view: options.view.as_ref().map(|view| &view.content),
            releases: &releases,
            notes: &notes,
            package: official.filter(|entry| entry.committed).map(|entry| entry.name.as_str()),
        });
        Changes::plan_listed(folder.as_ref(), files, LIST)?.apply()?;
        Ok(folder.as_ref().join(express_site::FRONT))
    }

    /// The cause names this machine's folders, so it is told and not put on the pages.
    fn leave_out(&self, what: &str, cause: crate::Error, notes: &mut Vec<String>) {
        self.note(format_args!("{what}: {cause}"));
        notes.push(format!("{what}."));
    }

    /// The steps through every pinned release. A schema of one's own comes after those that are no
    /// later than its name says.
    fn releases(&self, schema: &Schema, notes: &mut Vec<String>) -> Vec<Release> {
        let official = schema.official_entry();
        let latest = compat::version_in(schema.name()).filter(|_| official.is_none());
        let versioned = LOCK.pinned().filter_map(|it| Some((compat::version_in(&it.schema)?, it)));
        let mut entries: Vec<(_, &Entry)> = versioned.collect();
        entries.retain(|&(version, _)| latest.is_none_or(|latest| version <= latest));
        entries.sort_by_key(|&(version, _)| version);
        let mut steps: Vec<(String, Dictionary)> = Vec::new();
        for (_, entry) in entries {
            match self.pinned(entry) {
                Ok(dictionary) => steps.push((entry.schema.clone(), dictionary)),
                Err(error) => {
                    let what = format!("{} is left out of the change logs", entry.schema);
                    self.leave_out(&what, error, notes);
                }
            }
        }
        steps.extend(official.is_none().then(|| ("this schema".to_owned(), schema.dictionary)));
        let release = |[(from, old), (to, new)]: &[(String, Dictionary); 2]| Release {
            from: from.clone(),
            to: to.clone(),
            diff: Diff::new(old, new),
        };
        steps.array_windows().map(release).collect()
    }
}
