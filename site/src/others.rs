//! The pages of types, functions and global rules.

use express_runtime::dictionary::{FunctionId, GlobalRule, Type, TypeId, Underlying};
use maud::{Markup, html};

use crate::Site;
use crate::frame::File;
use crate::prose::member_anchor;

impl Site<'_> {
    pub fn defined_type(&self, id: TypeId) -> File {
        let (schema, ty) = (self.schema, self.schema.defined(id));
        let name = ty.name;
        let definition = match ty.underlying {
            Underlying::Concrete(under) => (
                "Definition",
                html!(p { code.express { (self.express(&schema.type_text(&under))) } }),
            ),
            Underlying::Enumeration(items) => {
                let rows =
                    items.iter().map(|&it| (schema.item(it).to_owned(), html!((schema.item(it)))));
                ("Items", self.members(name, rows))
            }
            Underlying::Select(select) => {
                let row = |member: &Type| {
                    let name = schema.type_text(member);
                    let link = self.addresses.link(&name);
                    (name, link)
                };
                ("Members", self.members(name, select.members.iter().map(row)))
            }
        };
        let sections = vec![
            definition,
            ("Rules", self.where_rules(name, ty.rules)),
            ("Used by", self.used_by(name)),
            ("EXPRESS", self.declaration_text(name)),
            ("XSD", self.xsd(name)),
            ("Rust and Python", self.names_in_code(name)),
            ("Changes", self.changes(name)),
        ];
        self.page(name, "", sections)
    }

    /// Each member's name as it is shown, with its description.
    fn members(&self, owner: &str, rows: impl Iterator<Item = (String, Markup)>) -> Markup {
        let description = |name: &str| self.descriptions.of_member(self.schema, owner, name);
        html! {
            table.rows { @for (name, shown) in rows {
                tr id=(member_anchor(&name)) { td.name { (shown) } td.words { (self.prose(description(&name))) } }
            } }
        }
    }

    pub fn function(&self, id: FunctionId) -> File {
        let function = self.schema.function(id);
        let name = function.name;
        let parameters = self.sources.compiled.parameter_names(id);
        let rows = parameters.iter().zip(function.parameters).map(|(&name, ty)| {
            let shown =
                html!((name) " : " code.express { (self.express(&self.schema.type_text(ty))) });
            (name.to_owned(), shown)
        });
        let sections = vec![
            ("Parameters", html!(@if !parameters.is_empty() { (self.members(name, rows)) })),
            ("EXPRESS", self.declaration_text(name)),
            ("Used by", self.used_by(name)),
            ("Rust and Python", self.names_in_code(name)),
            ("Changes", self.changes(name)),
        ];
        self.page(name, "", sections)
    }

    pub fn global_rule(&self, rule: &GlobalRule) -> File {
        let entities = rule.populations.iter().map(|&id| self.schema.entity(id).name);
        let rows = entities.map(|name| (name.to_owned(), self.addresses.link(name)));
        let sections = vec![
            ("Applies to", self.members(rule.name, rows)),
            ("Rules", self.where_rules(rule.name, rule.rules)),
            ("EXPRESS", self.declaration_text(rule.name)),
            ("Changes", self.changes(rule.name)),
        ];
        self.page(rule.name, "", sections)
    }
}
