//! The facts of each kind of declaration, from the dictionary.

use express_runtime::Schema;
use express_runtime::dictionary::{
    AttributeId, AttributeKind, Entity, EntityId, Function, FunctionKind, GlobalRule, Rule, TypeId,
    Underlying,
};

use super::{Reference, Row, RuleRow};

pub(super) fn find(schema: &'static Schema, name: &str) -> Option<Reference> {
    if let Some(id) = schema.find_entity(name) {
        return Some(entity(schema, id));
    }
    if let Some(id) = schema.find_type(name) {
        return Some(defined(schema, id));
    }
    let is_named = |own: &str| own.eq_ignore_ascii_case(name);
    if let Some(found) = schema.functions.iter().find(|function| is_named(function.name)) {
        return Some(function(schema, found));
    }
    let global = schema.global_rules.iter().find(|global| is_named(global.name))?;
    Some(global_rule(schema, global))
}

fn blank(name: &str, kind: &'static str) -> Reference {
    Reference { name: name.to_owned(), kind, ..Reference::default() }
}

fn function(schema: &Schema, function: &Function) -> Reference {
    let kind = match function.kind {
        FunctionKind::Function => "function",
        FunctionKind::Procedure => "procedure",
        FunctionKind::Constant => "constant",
    };
    let parameters: Vec<String> =
        function.parameters.iter().map(|ty| schema.type_text(ty)).collect();
    let result = function.result.map(|ty| format!(" : {}", schema.type_text(&ty)));
    let definition = format!("({}){}", parameters.join(", "), result.unwrap_or_default());
    Reference { definition: Some(definition), ..blank(function.name, kind) }
}

fn global_rule(schema: &Schema, global: &GlobalRule) -> Reference {
    Reference {
        definition: Some(format!("FOR {}", schema.entity_names(global.populations, ", "))),
        rules: where_rules(global.name, global.rules).collect(),
        ..blank(global.name, "rule")
    }
}

fn defined(schema: &Schema, id: TypeId) -> Reference {
    let ty = schema.defined(id);
    let owners = schema.type_chain(id).map(|id| schema.defined(id));
    let rules = owners.flat_map(|owner| where_rules(owner.name, owner.rules)).collect();
    match ty.underlying {
        Underlying::Concrete(under) => Reference {
            definition: Some(schema.type_text(&under)),
            rules,
            ..blank(ty.name, "type")
        },
        Underlying::Enumeration(items) => {
            let members = items.iter().map(|&item| schema.item(item).to_owned()).collect();
            Reference { members, rules, ..blank(ty.name, "enumeration") }
        }
        Underlying::Select(select) => {
            let members = select.members.iter().map(|member| schema.type_text(member)).collect();
            Reference { members, rules, ..blank(ty.name, "select") }
        }
    }
}

fn entity(schema: &Schema, id: EntityId) -> Reference {
    let entity = schema.entity(id);
    let others = |ids: &[EntityId]| {
        ids.iter().filter(|&&other| other != id).map(|&id| schema.entity(id).name).collect()
    };
    let rows = schema.effective_attributes(entity.ancestors).map(|id| row(schema, entity, id));
    let (derived, attributes) =
        rows.partition(|row| row.kind == "derived" && row.position.is_none());
    let mut rules = Vec::new();
    for owner in entity.ancestors.iter().map(|&id| schema.entity(id)) {
        rules.extend(unique_rules(schema, owner));
        rules.extend(where_rules(owner.name, owner.rules));
    }
    Reference {
        is_abstract: entity.is_abstract,
        supertypes: others(entity.ancestors),
        subtypes: others(entity.subtypes),
        constraints: entity.constraints.iter().map(|term| schema.constraint_text(term)).collect(),
        attributes,
        derived,
        rules,
        ..blank(entity.name, "entity")
    }
}

fn row(schema: &Schema, entity: &Entity, id: AttributeId) -> Row {
    let attribute = schema.attribute(id);
    let kind = match attribute.kind {
        AttributeKind::Explicit => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse(..) => "inverse",
    };
    let inverse_of = match attribute.kind {
        AttributeKind::Inverse(_, role) => Some(schema.attribute_path(role)),
        _ => None,
    };
    Row {
        position: entity.slots.iter().position(|&slot| slot == id).map(|at| at + 1),
        name: attribute.name,
        kind,
        ty: schema.type_text(&attribute.ty),
        optional: attribute.optional,
        declared_by: schema.entity(schema.attribute(schema.origin(id)).owner).name,
        inverse_of,
        path: schema.attribute_path(id),
        text: None,
        description: None,
    }
}

fn unique_rules(schema: &Schema, owner: &'static Entity) -> impl Iterator<Item = RuleRow> {
    owner.unique_rules.iter().map(move |rule| {
        let names: Vec<&str> =
            rule.attributes.iter().map(|&id| schema.attribute(id).name).collect();
        RuleRow {
            name: format!("{}.{}", owner.name, rule.label),
            kind: "unique",
            declared_by: owner.name,
            text: Some(names.join(", ")),
            description: None,
        }
    })
}

fn where_rules(owner: &'static str, rules: &'static [Rule]) -> impl Iterator<Item = RuleRow> {
    rules.iter().map(move |rule| RuleRow {
        name: format!("{owner}.{}", rule.label),
        kind: "where",
        declared_by: owner,
        text: rule.text.map(str::to_owned),
        description: None,
    })
}
