//! Checks the entities, predefined types and attributes that an IDS names.

use express_runtime::dictionary::{AttributeId, EntityId};
use express_runtime::suggest::did_you_mean;

use super::Auditor;
use crate::ids::EntityFacet;
use crate::ids::constraint::{Constraint, Literal};
use crate::ids::datum::Sort;
use crate::ids::wording::{listed, quoted};

impl Auditor<'_> {
    /// Returns the entities whose instances can match `facet`.
    pub(super) fn entity(&mut self, facet: &EntityFacet) -> Vec<EntityId> {
        let (entities, name) = (&self.version.entities, &facet.name);
        let is_concrete = |id: &EntityId| !entities.schema.entity(*id).is_abstract;
        let named: Vec<_> =
            entities.ids().filter(is_concrete).filter(|&id| entities.may_be(id, name)).collect();
        name.options.iter().for_each(|option| self.entity_name(option, !named.is_empty()));
        if named.is_empty() && name.options.is_empty() {
            self.note(name.offset, "unknown-entity", format!("no entity's name is {name}")).help =
                Some("names are compared in upper case".to_owned());
        }
        if let Some(wanted) = facet.predefined_type.as_ref().filter(|_| !named.is_empty()) {
            self.predefined_type(name, wanted);
        }
        named
    }

    fn entity_name(&mut self, option: &Literal, has_others: bool) {
        let (entities, name) = (&self.version.entities, option.text.as_str());
        let stand_ins = entities.stand_ins.iter().map(|it| it.name.as_str());
        let known = entities.ids().map(|id| entities.name(id)).chain(stand_ins);
        match entities.schema.find_entity(name).filter(|&id| entities.name(id) == name) {
            Some(id) if entities.schema.entity(id).is_abstract => {
                let subtypes = entities.schema.entity(id).subtypes.iter();
                let subtypes = listed(subtypes.map(|&it| quoted(entities.name(it))), "or");
                let message = format!("`{name}` is abstract, and an IDS matches no subtypes");
                let mistake = self.note(option.offset, "abstract-entity", message);
                mistake.help = Some(format!("name its subtypes, such as {subtypes}"));
                mistake.is_warning = has_others;
            }
            Some(_) => {}
            None if entities.stand_ins.iter().any(|it| it.name == name) => {}
            None => {
                let message = format!("there is no entity {}", quoted(name));
                self.note(option.offset, "unknown-entity", message).help =
                    did_you_mean(name, known);
            }
        }
    }

    /// The items of `PredefinedType` in the entities that `name` allows, and in their types.
    fn predefined_items(&self, name: &Constraint) -> Vec<&'static str> {
        let (entities, schema) = (&self.version.entities, self.version.entities.schema);
        let is_named = |id: &EntityId| {
            let own = entities.name(*id);
            let occurrence = own.strip_suffix("TYPE").unwrap_or(own);
            // An IfcWallStandardCase has an IfcWallType.
            let cases = ["", "STANDARDCASE", "ELEMENTEDCASE"];
            name.allows_text(own)
                || cases.iter().any(|it| name.allows_text(&format!("{occurrence}{it}")))
        };
        let attribute = Constraint::simple(0, "PredefinedType");
        let mut items = Vec::new();
        for slot in entities.ids().filter(is_named).flat_map(|id| entities.slots(id, &attribute)) {
            if let Sort::Items(own) = Sort::of(schema, &schema.attribute(slot).ty) {
                items.extend(own.iter().map(|&item| schema.item(item)));
            }
        }
        items.sort_unstable();
        items.dedup();
        items
    }

    fn predefined_type(&mut self, name: &Constraint, wanted: &Constraint) {
        let items = self.predefined_items(name);
        if items.is_empty() {
            let message = format!("{name} has no predefined type");
            self.note(wanted.offset, "unknown-predefined-type", message);
            return;
        }
        for option in wanted.options.iter().filter(|it| !items.contains(&it.text.as_str())) {
            let message = format!("{name} has no predefined type {}", quoted(&option.text));
            let meant = did_you_mean(&option.text, items.iter().copied());
            let mistake = self.note(option.offset, "unknown-predefined-type", message);
            mistake.is_warning = meant.is_none() && items.contains(&"USERDEFINED");
            let all = listed(items.iter().map(|it| quoted(it)), "and");
            mistake.help = meant.or(Some(match mistake.is_warning {
                true => {
                    format!("it matches only as a user-defined type; the standard ones are {all}")
                }
                false => format!("there are {all}"),
            }));
        }
    }

    /// Checks an attribute facet of a specification that applies to the `selected` entities.
    pub(super) fn attribute(
        &mut self,
        selected: &[EntityId],
        name: &Constraint,
        value: Option<&Constraint>,
    ) {
        let (entities, schema) = (&self.version.entities, self.version.entities.schema);
        let mut slots: Vec<AttributeId> =
            selected.iter().flat_map(|&id| schema.entity(id).slots).copied().collect();
        slots.retain(|&slot| schema.attribute(slot).is_explicit());
        slots.sort_unstable();
        slots.dedup();
        let names = slots.iter().map(|&slot| schema.attribute(slot).name);
        let owner = match selected {
            [only] => quoted(entities.name(*only)),
            _ => "what this applies to".to_owned(),
        };
        for option in name.options.iter().filter(|it| !names.clone().any(|own| own == it.text)) {
            let is_computed = |&id: &EntityId| {
                let found = schema.find_attribute(schema.entity(id).ancestors, &option.text);
                found.is_some_and(|it| !schema.attribute(it).is_explicit())
            };
            let help = match selected.iter().any(is_computed) {
                true => Some("an IDS cannot check a derived or an inverse attribute".to_owned()),
                false => did_you_mean(&option.text, names.clone()),
            };
            let message = format!("{owner} has no attribute {}", quoted(&option.text));
            self.note(option.offset, "unknown-attribute", message).help = help;
        }
        slots.retain(|&slot| name.allows_text(schema.attribute(slot).name));
        if slots.is_empty() && name.options.is_empty() {
            let message = format!("{owner} has no attribute whose name is {name}");
            self.note(name.offset, "unknown-attribute", message);
        }
        let sorts = slots.iter().map(|&slot| Sort::of(schema, &schema.attribute(slot).ty));
        if let Some(value) = value {
            self.value(&sorts.collect::<Vec<_>>(), value);
        }
    }
}
