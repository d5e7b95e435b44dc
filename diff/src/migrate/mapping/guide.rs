//! The mappings of one migration, with their names looked up in its two schemas.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, EntityId, Type, TypeId};
use foldhash::HashMap;
use toml::{Table, Value};

use super::literal::{self, Literal};
use super::{Line, Mapping, Section, fault};
use crate::compare::Successors;
use crate::migrate::Error;
use crate::migrate::shapes::{is_explicit, item_of};

/// The error says what is wrong with an entry.
pub(super) type Checked<T> = Result<T, String>;

/// An attribute, as one of an entity that declares or inherits it.
#[derive(Clone, Copy)]
pub(in crate::migrate) struct Member {
    pub entity: EntityId,
    pub id: AttributeId,
}

pub(in crate::migrate) enum EntityRule {
    Becomes(EntityId),
    /// A reference to an instance stands for the value of this attribute.
    ReplacedBy(AttributeId),
    /// Its content goes to the instances that refer to it, by an adapter's work.
    Absorbed(String),
    Dropped(String),
}

pub(in crate::migrate) enum AttributeRule {
    Becomes(Member),
    /// The target says the same in another way.
    Implied(String),
    Dropped(String),
}

pub(in crate::migrate) struct ItemRule {
    pub ty: TypeId,
    pub old: &'static str,
    pub new: &'static str,
}

/// A value for an attribute of the target.
pub(in crate::migrate) struct Setting {
    pub attribute: Member,
    pub value: Literal,
}

pub(in crate::migrate) struct Repair {
    pub rule: String,
    /// The first that makes the rule hold is taken.
    pub attempts: Vec<Vec<Setting>>,
}

/// In each list, the entry that wins stands first.
pub(in crate::migrate) struct Guide {
    pub source: &'static Schema,
    pub target: &'static Schema,
    pub successors: Successors,
    pub blank_items: Vec<String>,
    pub entities: HashMap<EntityId, EntityRule>,
    pub attributes: Vec<(Member, AttributeRule)>,
    pub items: Vec<ItemRule>,
    pub types: HashMap<TypeId, TypeId>,
    pub defaults: Vec<Setting>,
    pub repairs: Vec<Repair>,
    /// By a rule's name in lower case.
    pub explanations: HashMap<String, String>,
}

pub(super) fn entity_named(schema: &Schema, name: &str) -> Checked<EntityId> {
    schema.find_entity(name).ok_or_else(|| format!("{} has no entity `{name}`", schema.name))
}

pub(super) fn type_named(schema: &Schema, name: &str) -> Checked<TypeId> {
    schema.find_type(name).ok_or_else(|| format!("{} has no type `{name}`", schema.name))
}

fn member_of(schema: &Schema, entity: EntityId, name: &str) -> Checked<Member> {
    let owner = schema.entity(entity);
    let found = schema.find_attribute(owner.ancestors, name);
    match found.and_then(|id| schema.effective(owner.ancestors, id)) {
        Some(id) => Ok(Member { entity, id }),
        None => Err(format!("{} of {} has no attribute `{name}`", owner.name, schema.name)),
    }
}

fn member_named(schema: &Schema, path: &str) -> Checked<Member> {
    let (entity, name) = path
        .split_once('.')
        .ok_or_else(|| format!("`{path}` is not of the form Entity.Attribute"))?;
    member_of(schema, entity_named(schema, entity)?, name)
}

fn settable(schema: &Schema, member: Member) -> Checked<Member> {
    if is_explicit(schema, member.id) {
        return Ok(member);
    }
    Err(format!("{} is not explicit, so it cannot be set", schema.attribute_path(member.id)))
}

/// The key and the text of `{ key = "text" }`.
fn only_field(value: &Value) -> Option<(&str, &str)> {
    let table = value.as_table().filter(|table| table.len() == 1)?;
    let (key, value) = table.iter().next()?;
    Some((key, value.as_str()?))
}

fn text(value: &Value) -> Checked<&str> {
    value.as_str().ok_or_else(|| format!("`{value}` stands where text in quotes is expected"))
}

/// Whether `path` is a global rule, or a rule or attribute where it is declared.
fn has_rule(schema: &Schema, path: &str) -> bool {
    let (owner, member) = path.split_once('.').unwrap_or((path, ""));
    if member.is_empty() {
        return schema.global_rules.iter().any(|rule| rule.name.eq_ignore_ascii_case(owner));
    }
    let mut names = Vec::new();
    if let Some(entity) = schema.find_entity(owner).map(|id| schema.entity(id)) {
        names.extend(entity.rules.iter().map(|rule| rule.label));
        names.extend(entity.unique_rules.iter().map(|rule| rule.label));
        names.extend(entity.attributes.iter().map(|&id| schema.attribute(id).name));
    }
    if let Some(ty) = schema.find_type(owner) {
        names.extend(schema.defined(ty).rules.iter().map(|rule| rule.label));
    }
    names.iter().any(|name| name.eq_ignore_ascii_case(member))
}

impl Guide {
    pub fn new(
        source: &'static Schema,
        target: &'static Schema,
        mappings: &[Mapping],
    ) -> Result<Self, Error> {
        let mut guide = Self {
            source,
            target,
            successors: Successors::new(source, target),
            blank_items: Vec::new(),
            entities: HashMap::default(),
            attributes: Vec::new(),
            items: Vec::new(),
            types: HashMap::default(),
            defaults: Vec::new(),
            repairs: Vec::new(),
            explanations: HashMap::default(),
        };
        for mapping in mappings {
            guide.blank_items.extend(mapping.blank_items.iter().cloned());
            for line in &mapping.lines {
                if let Err(cause) = guide.add(line)
                    && !mapping.is_lenient
                {
                    let message = format!("{}: {cause}", line.key);
                    return Err(fault(&mapping.name, line.number, &message));
                }
            }
        }
        Ok(guide)
    }

    /// `file:line` of each entry of `mapping`, and whether it fits.
    pub fn try_each(&mut self, mapping: &Mapping) -> Vec<(String, bool)> {
        let place = |line: &Line| format!("{}:{}", mapping.name, line.number);
        mapping.lines.iter().map(|line| (place(line), self.add(line).is_ok())).collect()
    }

    /// Whether an item says no more than an unset value.
    pub fn is_blank(&self, item: &str) -> bool {
        self.blank_items.iter().any(|blank| blank.eq_ignore_ascii_case(item))
    }

    fn add(&mut self, line: &Line) -> Checked<()> {
        let Line { key, value, .. } = line;
        match line.section {
            Section::Entities => {
                let entity = entity_named(self.source, key)?;
                let rule = self.entity_rule(entity, value)?;
                self.entities.entry(entity).or_insert(rule);
            }
            Section::Attributes => {
                self.attributes
                    .push((member_named(self.source, key)?, self.attribute_rule(value)?));
            }
            Section::Items => self.items.push(self.item_rule(key, text(value)?)?),
            Section::Types => {
                let old = type_named(self.source, key)?;
                self.types.entry(old).or_insert(type_named(self.target, text(value)?)?);
            }
            Section::Defaults => {
                self.defaults.push(self.setting(member_named(self.target, key)?, value)?);
            }
            Section::Repairs => self.repairs.push(self.repair(key, value)?),
            Section::Explanations => {
                self.check_rule(key)?;
                self.explanations
                    .entry(key.to_ascii_lowercase())
                    .or_insert(text(value)?.to_owned());
            }
        }
        Ok(())
    }

    fn entity_rule(&self, entity: EntityId, value: &Value) -> Checked<EntityRule> {
        if let Some(name) = value.as_str() {
            let new = entity_named(self.target, name)?;
            if self.target.entity(new).is_abstract {
                return Err(format!("{name} is abstract in {}", self.target.name));
            }
            return Ok(EntityRule::Becomes(new));
        }
        match only_field(value) {
            Some(("replace_by", name)) => {
                Ok(EntityRule::ReplacedBy(member_of(self.source, entity, name)?.id))
            }
            Some(("absorb", reason)) => Ok(EntityRule::Absorbed(reason.to_owned())),
            Some(("drop", reason)) => Ok(EntityRule::Dropped(reason.to_owned())),
            _ => {
                Err("expected \"entity\", { replace_by = \"attribute\" } or { drop = \"why\" }"
                    .into())
            }
        }
    }

    fn attribute_rule(&self, value: &Value) -> Checked<AttributeRule> {
        if let Some(path) = value.as_str() {
            return Ok(AttributeRule::Becomes(settable(
                self.target,
                member_named(self.target, path)?,
            )?));
        }
        match only_field(value) {
            Some(("implied", reason)) => Ok(AttributeRule::Implied(reason.to_owned())),
            Some(("drop", reason)) => Ok(AttributeRule::Dropped(reason.to_owned())),
            _ => {
                Err("expected \"Entity.Attribute\", { implied = \"why\" } or { drop = \"why\" }"
                    .into())
            }
        }
    }

    fn item_rule(&self, path: &str, new: &str) -> Checked<ItemRule> {
        let (name, item) =
            path.split_once('.').ok_or("expected a key of the form Enumeration.ITEM")?;
        let ty = type_named(self.source, name)?;
        let old = item_of(self.source, &Type::Defined(ty), item)
            .ok_or_else(|| format!("{name} of {} has no item `{item}`", self.source.name))?;
        let missing = || format!("no enumeration of {} has the item `{new}`", self.target.name);
        Ok(ItemRule {
            ty,
            old,
            new: self.target.item(self.target.find_item(new).ok_or_else(missing)?),
        })
    }

    fn setting(&self, attribute: Member, value: &Value) -> Checked<Setting> {
        let attribute = settable(self.target, attribute)?;
        Ok(Setting { attribute, value: literal::for_attribute(self.target, attribute, value)? })
    }

    fn check_rule(&self, rule: &str) -> Checked<()> {
        if has_rule(self.target, rule) {
            return Ok(());
        }
        Err(format!("{} has no such rule; name it as a finding does", self.target.name))
    }

    fn repair(&self, rule: &str, value: &Value) -> Checked<Repair> {
        self.check_rule(rule)?;
        let entity = entity_named(self.target, rule.split('.').next().unwrap_or(rule))?;
        let settings = |table: &Table| -> Checked<Vec<Setting>> {
            let setting = |(name, value): (&String, &Value)| {
                self.setting(member_of(self.target, entity, name)?, value)
            };
            table.iter().map(setting).collect()
        };
        let mut attempts = Vec::new();
        for attempt in value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice) {
            let table =
                attempt.as_table().ok_or("expected { attribute = value }, or a list of those")?;
            attempts.push(settings(table)?);
        }
        Ok(Repair { rule: rule.to_owned(), attempts })
    }
}
