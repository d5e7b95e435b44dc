//! The small sections that several kinds of page have.

use express_codegen::describe::Key;
use express_runtime::dictionary::Rule;
use maud::{Markup, html};

use crate::Site;

impl Site<'_> {
    pub fn where_rules(&self, owner: &str, rules: &[Rule]) -> Markup {
        html!(@for rule in rules { (self.rule(owner, rule.label, self.express(rule.text.unwrap_or_default()))) })
    }

    pub fn rule(&self, owner: &str, label: &str, condition: Markup) -> Markup {
        html! {
            h3 { (label) }
            (self.prose(self.descriptions.get(&Key::rule(owner, label))))
            pre.express.wrapped { (condition) }
        }
    }

    pub fn xsd(&self, name: &str) -> Markup {
        let fragment = self.sources.binding.xsd_fragment(name).filter(|text| !text.is_empty());
        html!(@if let Some(text) = fragment { pre { (text) } })
    }

    /// What generated code calls the declaration, and the attributes or items that it declares.
    pub fn names_in_code(&self, name: &str) -> Markup {
        let Some(own) = self.spellings.get(&Key::declaration(name)) else { return html!() };
        let package = self.sources.package;
        let in_crate = package.map(|it| format!("express_{it}::")).unwrap_or_default();
        let in_module = package.map(|it| format!("expressc.{it}.")).unwrap_or_default();
        let members = self.own_member_names(name).into_iter();
        let members =
            members.filter_map(|it| Some((it, self.spellings.get(&Key::member(name, it))?)));
        html! {
            div.wide { table {
                tr { th { "EXPRESS" } th { "Rust" } th { "Python" } }
                tr {
                    td { (name) }
                    td { @for rust in &own.rust { code { (in_crate) (rust) } br; } }
                    td { @if let Some(python) = &own.python { code { (in_module) (python) } } }
                }
                @for (member, spelling) in members { tr {
                    td { (member) }
                    td { code { (spelling.rust.join(", ")) } }
                    td { code { (spelling.python.as_deref().unwrap_or_default()) } }
                } }
            } }
        }
    }
}
