//! Which instances of a model each change touches.

use std::collections::HashMap;

use express_runtime::dictionary::{EntityId, LOGICAL_ITEMS, Schema, Type, Underlying};
use express_runtime::{Instance, Store, Value};

use crate::{Change, Diff};

/// The instances of each entity, and those that hold each type, item and select member.
struct Census<'m> {
    schema: &'static Schema,
    by_entity: HashMap<EntityId, Vec<Instance<'m>>>,
    /// By a type's name, and the name of one of its items or members or nothing.
    by_type: HashMap<(&'static str, &'m str), Vec<u64>>,
}

impl<'m> Census<'m> {
    fn new(store: &'m Store) -> Self {
        let mut census =
            Self { schema: store.schema(), by_entity: HashMap::new(), by_type: HashMap::new() };
        for instance in store.iter() {
            let (ancestors, slots) = instance.layout();
            ancestors
                .iter()
                .for_each(|&entity| census.by_entity.entry(entity).or_default().push(instance));
            slots.iter().zip(instance.values()).for_each(|(&slot, value)| {
                census.value(instance.id(), value, &store.schema().attribute(slot).ty)
            });
        }
        census
    }

    fn note(&mut self, id: u64, ty: &'static str, member: &'m str) {
        let ids = self.by_type.entry((ty, member)).or_default();
        ids.extend((ids.last() != Some(&id)).then_some(id));
    }

    fn value(&mut self, id: u64, value: Value<'m>, ty: &Type) {
        let schema = self.schema;
        let defined = match (ty, value) {
            (Type::Aggregate(aggregate), Value::List(list)) => {
                return list.iter().for_each(|member| self.value(id, member, &aggregate.element));
            }
            (_, Value::Unset | Value::Derived) => return,
            (Type::Defined(defined), _) => schema.defined(*defined),
            _ => return,
        };
        self.note(id, defined.name, "");
        match (&defined.underlying, value) {
            (Underlying::Concrete(under), _) => self.value(id, value, under),
            (Underlying::Enumeration(_), Value::Enumeration(item)) => {
                self.note(id, defined.name, item)
            }
            (Underlying::Enumeration(_), Value::Logical(logical)) => {
                self.note(id, defined.name, LOGICAL_ITEMS[logical as usize])
            }
            (Underlying::Select(select), _) => {
                for member in select.members.iter().filter(|member| holds(schema, member, value)) {
                    let (name, inner) = match (member, value) {
                        (Type::Defined(ty), Value::Typed(typed))
                            if schema.as_select(member).is_none() =>
                        {
                            (schema.defined(*ty).name, typed.value())
                        }
                        (Type::Defined(ty), _) => (schema.defined(*ty).name, value),
                        (Type::Entity(entity), _) => (schema.entity(*entity).name, value),
                        _ => continue,
                    };
                    self.note(id, defined.name, name);
                    self.value(id, inner, member);
                }
            }
            _ => {}
        }
    }

    fn of_entity(&self, name: &str) -> &[Instance<'m>] {
        self.schema
            .find_entity(name)
            .and_then(|id| self.by_entity.get(&id))
            .map_or(&[], Vec::as_slice)
    }

    fn holding(&self, ty: &str, member: &'m str) -> Vec<u64> {
        let name = self.schema.find_type(ty).map(|id| self.schema.defined(id).name);
        name.and_then(|name| self.by_type.get(&(name, member))).cloned().unwrap_or_default()
    }

    /// The instances that a declaration's rules apply to. `new` names a new global rule's entities.
    fn under(&self, owner: &str, new: &Schema) -> Vec<u64> {
        let global = [new, self.schema].into_iter().find_map(|schema| {
            Some((
                schema,
                schema.global_rules.iter().find(|rule| rule.name.eq_ignore_ascii_case(owner))?,
            ))
        });
        let entities = global.map_or(vec![owner], |(schema, rule)| {
            rule.populations.iter().map(|&id| schema.entity(id).name).collect()
        });
        let instances = entities.into_iter().flat_map(|name| self.of_entity(name));
        instances.map(|instance| instance.id()).chain(self.holding(owner, "")).collect()
    }

    fn touched(&self, change: &'m Change, new: &Schema) -> Vec<u64> {
        let owner = change.owner();
        let member = change.member();
        let those = |keep: &dyn Fn(Instance<'m>) -> bool| {
            self.of_entity(owner).iter().filter(|&&it| keep(it)).map(|it| it.id()).collect()
        };
        let is_unset = |instance: Instance<'m>| matches!(instance.get(member), Ok(Value::Unset));
        match change.kind {
            "entity-removed" | "abstract-added" => those(&|instance| {
                instance.entity_name().contains('+')
                    || instance.entity_name().eq_ignore_ascii_case(owner)
            }),
            // Where an attribute only moved, an instance has it on both sides.
            "attribute-added" | "inverse-added" | "derived-added" => {
                those(&|instance| self.schema.find_attribute(instance.layout().0, member).is_none())
            }
            "attribute-removed" | "inverse-removed" | "derived-removed" => those(&|instance| {
                new.find_entity(&*instance.entity_name())
                    .is_none_or(|id| new.find_attribute(new.entity(id).ancestors, member).is_none())
            }),
            "attribute-made-mandatory" => those(&is_unset),
            "attribute-type-changed" | "attribute-bounds-changed" => {
                those(&|instance| !is_unset(instance))
            }
            "oneof-member-added" | "constraint-changed" => {
                those(&|instance| instance.entity_name().contains('+'))
            }
            "enum-item-removed" | "select-member-removed" => self.holding(owner, member),
            "entity-added"
            | "type-added"
            | "enum-item-added"
            | "select-member-added"
            | "oneof-member-removed"
            | "abstract-removed" => Vec::new(),
            "function-changed" | "constant-changed" => change
                .callers
                .iter()
                .flat_map(|caller| self.under(caller.split('.').next().unwrap_or(caller), new))
                .collect(),
            _ => self.under(owner, new),
        }
    }
}

fn holds(schema: &Schema, member: &Type, value: Value<'_>) -> bool {
    match (member, schema.as_select(member), value) {
        (Type::Entity(entity), _, Value::Instance(instance)) => instance.is(*entity),
        (_, Some(select), Value::Instance(instance)) => {
            select.entity_member(instance.layout().0).is_some()
        }
        (Type::Defined(member), select, Value::Typed(typed)) => {
            schema.find_type(typed.name()).is_some_and(|ty| match select {
                Some(select) => select.type_member(schema, ty).is_some(),
                None => schema.type_chain(ty).any(|under| under == *member),
            })
        }
        _ => false,
    }
}

impl Diff {
    /// Keeps the changes that touch `model`, a model of the old schema, and fills in their
    /// [`instances`](Change::instances).
    pub fn impact(mut self, model: &Store) -> Self {
        let census = Census::new(model);
        self.is_of_model = true;
        let touched: Vec<Vec<u64>> =
            self.changes.iter().map(|change| census.touched(change, self.new)).collect();
        for (change, mut ids) in self.changes.iter_mut().zip(touched) {
            ids.sort_unstable();
            ids.dedup();
            change.instances = ids;
        }
        self.changes.retain(|change| !change.instances.is_empty());
        self
    }
}
