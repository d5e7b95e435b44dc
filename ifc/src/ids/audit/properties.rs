//! Checks the standard sets and properties, and the data types, that an IDS names.

use express_runtime::suggest::did_you_mean;

use super::Auditor;
use crate::facts::looks_like_standard_set;
use crate::ids::PropertyFacet;
use crate::ids::datum::Sort;
use crate::ids::wording::{listed, quoted};
use crate::templates::{PropertyTemplate, SetTemplate};

impl<'v> Auditor<'v> {
    pub(super) fn property(&mut self, facet: &PropertyFacet) {
        let schema = self.version.entities.schema;
        let standard = self.standard_properties(facet);
        let mut types: Vec<String> = standard.iter().flat_map(|it| value_types(it)).collect();
        types.dedup();
        match &facet.data_type {
            Some(wanted) if schema.find_type(wanted).is_none() => {
                let known: Vec<_> =
                    schema.types.iter().map(|it| it.name.to_ascii_uppercase()).collect();
                let message = format!("there is no data type {}", quoted(wanted));
                self.note(facet.offset, "unknown-data-type", message).help =
                    did_you_mean(wanted, known.iter().map(String::as_str));
            }
            Some(wanted) if !types.is_empty() && !types.contains(wanted) => {
                let message = format!("the standard property is never of the type {wanted}");
                self.note(facet.offset, "wrong-data-type", message).help =
                    Some(format!("it is {}", listed(types.clone(), "or")));
            }
            _ => {}
        }
        let types = facet.data_type.clone().map_or(types, |wanted| vec![wanted]);
        let sorts: Vec<Sort> = types.iter().filter_map(|it| Sort::named(schema, it)).collect();
        if let Some(value) = &facet.value {
            self.value(&sorts, value);
        }
    }

    /// The templates of the properties that `facet` names, if it names only standard sets.
    fn standard_properties(&mut self, facet: &PropertyFacet) -> Vec<&'v PropertyTemplate> {
        let Some(templates) = &self.version.templates else { return Vec::new() };
        let mut sets: Vec<&SetTemplate> = Vec::new();
        for option in facet.set.options.iter().filter(|it| looks_like_standard_set(&it.text)) {
            match templates.get(&option.text) {
                Some(set) => sets.push(set),
                None => {
                    let message = format!("there is no standard set {}", quoted(&option.text));
                    self.note(option.offset, "unknown-set", message).help =
                        did_you_mean(&option.text, templates.names());
                }
            }
        }
        if sets.is_empty() || sets.len() < facet.set.options.len() {
            return Vec::new();
        }
        let properties = sets.iter().flat_map(|&set| &set.properties);
        let names = properties.clone().map(|it| it.name.as_str());
        for option in
            facet.name.options.iter().filter(|it| !names.clone().any(|own| own == it.text))
        {
            let message = format!("{} has no property {}", facet.set, quoted(&option.text));
            self.note(option.offset, "unknown-property", message).help =
                did_you_mean(&option.text, names.clone());
        }
        properties.filter(|it| facet.name.allows_text(&it.name)).collect()
    }
}

/// The types that its values may have, in upper case; none if the template allows any.
fn value_types(property: &PropertyTemplate) -> Vec<String> {
    let of_quantity = match property.kind {
        crate::PropertyKind::Quantity(kind) => Some(kind.measure_type()),
        _ => None,
    };
    let types = of_quantity.or(property.value_type.as_deref()).into_iter();
    types.chain(property.defined_type.as_deref()).map(str::to_ascii_uppercase).collect()
}
