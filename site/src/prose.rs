//! Descriptions as HTML.

use express_codegen::describe::{Block, Inline, Key, Link, Style};
use express_runtime::dictionary::Underlying;
use maud::{Markup, html};

use crate::Site;

/// The id of the row of an attribute, an item or a property.
pub fn member_anchor(name: &str) -> String {
    name.to_lowercase()
}

impl Site<'_> {
    pub fn prose(&self, blocks: &[Block]) -> Markup {
        html! {
            @for block in blocks {
                @match block {
                    Block::Paragraph(line) => p { (self.line(line)) },
                    Block::Heading(line) => h4 { (self.line(line)) },
                    Block::Aside(inner) => blockquote { (self.prose(inner)) },
                    Block::List { is_numbered: true, items } => ol { (self.items(items)) },
                    Block::List { items, .. } => ul { (self.items(items)) },
                    Block::Code(text) => pre { (text) },
                    Block::Table(rows) => div.wide { table {
                        @for (at, row) in rows.iter().enumerate() { tr {
                            @for cell in row {
                                @if at == 0 { th { (self.line(cell)) } } @else { td { (self.line(cell)) } }
                            }
                        } }
                    } },
                }
            }
        }
    }

    fn items(&self, items: &[Vec<Block>]) -> Markup {
        html!(@for item in items { li { (self.prose(item)) } })
    }

    fn line(&self, inlines: &[Inline]) -> Markup {
        html! {
            @for Inline { text, style, link, .. } in inlines {
                @match (link.as_ref().and_then(|link| self.target(link)), style) {
                    (Some(target), _) => a href=(target) { (text) },
                    (None, Style::Plain) => (text),
                    (None, Style::Strong) => strong { (text) },
                    (None, Style::Emphasis) => em { (text) },
                    (None, Style::Code) => code { (text) },
                }
            }
        }
    }

    fn target(&self, link: &Link) -> Option<String> {
        match link {
            Link::Web(address) => Some(address.clone()),
            Link::To(Key::Schema) => Some(crate::addresses::FRONT.to_owned()),
            Link::To(Key::Member(owner, name)) => self.member_address(owner, name),
            Link::To(key) => Some(self.addresses.find(key.owner()?)?.file.clone()),
        }
    }

    /// The row of a member, or if its owner's page has none for it, that page.
    pub fn member_address(&self, owner: &str, name: &str) -> Option<String> {
        let file = &self.addresses.find(owner)?.file;
        let has_row = self.own_member_names(owner).iter().any(|it| it.eq_ignore_ascii_case(name));
        Some(if has_row { format!("{file}#{}", member_anchor(name)) } else { file.clone() })
    }

    /// The attributes that an entity declares, an enumeration's items, or a set's properties.
    pub fn own_member_names(&self, owner: &str) -> Vec<&str> {
        let schema = self.schema;
        if let Some(id) = schema.find_entity(owner) {
            return schema
                .entity(id)
                .attributes
                .iter()
                .map(|&it| schema.attribute(it).name)
                .collect();
        }
        if let Some(Underlying::Enumeration(items)) =
            schema.find_type(owner).map(|id| schema.defined(id).underlying)
        {
            return items.iter().map(|&item| schema.item(item)).collect();
        }
        let properties = self.sources.sets.get(owner).into_iter().flat_map(|set| &set.properties);
        properties.map(|property| property.name.as_str()).collect()
    }
}
