//! Checks an IDS itself: whether what it names exists, and whether what it asks for can be met.

mod entities;
mod properties;
mod values;

use std::collections::BTreeMap;

use express_runtime::Schema;

use super::entities::Entities;
use super::wording::listed;
use super::{Facet, Mistake, Specification};
use crate::templates::Templates;

/// A version of IFC to check an IDS against.
pub struct Version {
    entities: Entities,
    templates: Option<Templates>,
}

impl Version {
    /// Without its standard `templates`, the names of sets and properties are not checked.
    pub fn new(schema: &'static Schema, templates: Option<Templates>) -> Self {
        Self { entities: Entities::of(schema), templates }
    }
}

/// The mistakes in `specification`. One that holds for only some of `versions` is a warning.
pub fn audit(specification: &Specification, versions: &[&Version]) -> Vec<Mistake> {
    let mut found: BTreeMap<_, (Mistake, Vec<String>)> = BTreeMap::new();
    for version in versions {
        let mut auditor = Auditor { version, mistakes: Vec::new() };
        auditor.specification(specification);
        for mistake in auditor.mistakes {
            let key = (mistake.offset, mistake.id, mistake.message.clone());
            let (first, names) = found.entry(key).or_insert_with(|| (mistake.clone(), Vec::new()));
            first.is_warning |= mistake.is_warning;
            names.push(version.entities.schema.name().to_owned());
        }
    }
    let with_versions = |(mistake, names): (Mistake, Vec<String>)| Mistake {
        is_warning: mistake.is_warning || names.len() < versions.len(),
        message: format!("in {}, {}", listed(names, "and"), mistake.message),
        ..mistake
    };
    found.into_values().map(with_versions).collect()
}

struct Auditor<'v> {
    version: &'v Version,
    mistakes: Vec<Mistake>,
}

impl Auditor<'_> {
    fn note(&mut self, offset: usize, id: &'static str, message: String) -> &mut Mistake {
        self.mistakes.push_mut(Mistake::new(offset, id, message))
    }

    fn specification(&mut self, specification: &Specification) {
        let entities = &self.version.entities;
        let requirements = specification.requirements.iter().map(|it| &it.facet);
        let facets = specification.applicability.iter().chain(requirements);
        // The entities that it can apply to, by its first entity facet that names any.
        let mut selected: Vec<_> = entities.ids().collect();
        let mut is_narrowed = false;
        for facet in facets.clone() {
            let Facet::Entity(entity) = facet else { continue };
            let named = self.entity(entity);
            if !named.is_empty() && !named.iter().any(|it| selected.contains(it)) {
                let message =
                    "no instance that the specification applies to can be this".to_owned();
                self.note(entity.name.offset, "contradiction", message);
            } else if !named.is_empty() && !is_narrowed {
                (selected, is_narrowed) = (named, true);
            }
        }
        for facet in facets {
            match facet {
                Facet::Attribute { name, value } => self.attribute(&selected, name, value.as_ref()),
                Facet::Property(property) => self.property(property),
                Facet::PartOf { whole, .. } => _ = self.entity(whole),
                Facet::Entity(_) | Facet::Classification { .. } | Facet::Material { .. } => {}
            }
        }
    }
}
