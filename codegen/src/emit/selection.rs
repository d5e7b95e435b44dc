//! Which declarations get Rust code. The dictionary always has them all.

use std::collections::BTreeSet;

use crate::ir;
use crate::model::*;

pub(super) struct Selection {
    pub entities: BTreeSet<EntityId>,
    pub types: BTreeSet<TypeId>,
    pub global_rules: BTreeSet<usize>,
    pub functions: BTreeSet<FunctionId>,
}

impl Selection {
    /// `roots`, their supertypes, and whatever their attributes can hold. Everything if there is no root.
    pub fn new(model: &Model, roots: &[EntityId]) -> Self {
        if roots.is_empty() {
            let (entities, types) = (model.entity_ids().collect(), model.type_ids().collect());
            let functions = model.function_ids().collect();
            return Self {
                entities,
                types,
                global_rules: (0..model.global_rules.len()).collect(),
                functions,
            };
        }
        let (mut entities, mut types) = (BTreeSet::new(), BTreeSet::new());
        let mut open: Vec<Ty> = roots.iter().map(|&root| Ty::Entity(root)).collect();
        while let Some(ty) = open.pop() {
            match ty {
                Ty::Aggregate(aggregate) => open.push(aggregate.element.clone()),
                Ty::Entity(id) if entities.insert(id) => {
                    open.extend(
                        model[id].supertypes.iter().map(|&supertype| Ty::Entity(supertype)),
                    );
                    let held = model[id].attributes.iter().map(|&attribute| &model[attribute]);
                    let held = held.filter(|it| !matches!(it.kind, AttributeKind::Inverse(..)));
                    open.extend(held.map(|attribute| attribute.ty.clone()));
                }
                Ty::Defined(id) if types.insert(id) => match &model[id].underlying {
                    Underlying::Concrete(under) => open.push(under.clone()),
                    Underlying::Select(select) => open.extend(select.members.iter().cloned()),
                    Underlying::Enumeration(_) => {}
                },
                _ => {}
            }
        }
        let is_kept = |&index: &usize| {
            model.global_rules[index].populations.iter().all(|entity| entities.contains(entity))
        };
        let global_rules = (0..model.global_rules.len()).filter(is_kept).collect();
        let mut selection = Self { entities, types, global_rules, functions: BTreeSet::new() };
        selection.add_functions(model);
        selection
    }

    /// Every derived attribute is kept, since a kept rule may meet an instance of any subtype.
    fn add_functions(&mut self, model: &Model) {
        let globals = || self.global_rules.iter().map(|&index| &model.global_rules[index]);
        let of_entities = self.entities.iter().flat_map(|&id| &model[id].rules);
        let rules = of_entities.chain(self.types.iter().flat_map(|&id| &model[id].rules));
        let conditions =
            rules.chain(globals().flat_map(|global| &global.rules)).map(|rule| &rule.condition);
        let derived = model.attributes.iter().filter_map(|attribute| {
            if let AttributeKind::Derived(value) = &attribute.kind { Some(value) } else { None }
        });
        let stored_types = model.attributes.iter().map(|attribute| &attribute.ty);
        let under = model.types.iter().filter_map(|ty| {
            if let Underlying::Concrete(under) = &ty.underlying { Some(under) } else { None }
        });
        let bounds = stored_types
            .chain(under)
            .flat_map(|ty| model.computed_bounds(ty))
            .map(|bound| &model[bound]);
        let mut open = ir::calls(&[], conditions.chain(derived).chain(bounds));
        open.extend(
            globals().flat_map(|global| ir::calls(&global.body, model.local_bounds(&global.body))),
        );
        while let Some(function) = open.pop() {
            if self.functions.insert(function) {
                open.extend(model.calls_of(function));
            }
        }
    }
}
