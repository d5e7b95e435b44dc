//! An entity between its supertypes and its subtypes, as a drawing with a row for each.
//!
//! Each supertype stands further right than the one above it, so no line runs behind a box.

use express_runtime::dictionary::EntityId;
use maud::{Markup, html};

use crate::Site;

const ROW_HEIGHT: usize = 30;
const BOX_HEIGHT: usize = 24;
const INDENT: usize = 16;
/// Of a letter in the font that site.css gives the boxes.
const LETTER_WIDTH: usize = 8;
const PADDING: usize = 8;

struct Node {
    id: EntityId,
    x: usize,
    y: usize,
    width: usize,
}

impl Site<'_> {
    pub fn diagram(&self, id: EntityId) -> Markup {
        let (schema, own) = (self.schema, self.schema.entity(id));
        let mut subtypes = own.subtypes.to_vec();
        subtypes.sort_unstable();
        let nodes = own.ancestors.iter().chain(&subtypes).enumerate().map(|(row, &id)| Node {
            id,
            x: 1 + INDENT * row.min(own.ancestors.len()),
            y: 1 + ROW_HEIGHT * row,
            width: LETTER_WIDTH * schema.entity(id).name.len() + 2 * PADDING,
        });
        let nodes: Vec<Node> = nodes.collect();
        let width = nodes.iter().map(|node| node.x + node.width + 1).max().unwrap_or(0);
        let height = ROW_HEIGHT * nodes.len();
        html! {
            @if nodes.len() > 1 {
                div.wide { svg width=(width) height=(height) role="group" aria-label="Supertypes and subtypes" {
                    @for node in &nodes {
                        @for above in &nodes[..own.ancestors.len()] {
                            @if schema.entity(node.id).supertypes.contains(&above.id) { (edge(above, node)) }
                        }
                    }
                    @for node in &nodes { (self.node(node, node.id == id)) }
                } }
            }
        }
    }

    fn node(&self, &Node { id, x, y, width }: &Node, is_own: bool) -> Markup {
        let entity = self.schema.entity(id);
        let file = self.addresses.find(entity.name).map(|address| &address.file);
        html! {
            a href=[file] .own[is_own] ."abstract"[entity.is_abstract] {
                rect x=(x) y=(y) width=(width) height=(BOX_HEIGHT) rx="4" {}
                text x=(x + PADDING) y=(y + BOX_HEIGHT * 2 / 3) { (entity.name) }
            }
        }
    }
}

/// A dot shows where it leaves the supertype's line, since it may cross those of others.
fn edge(above: &Node, below: &Node) -> Markup {
    let (x, y) = (above.x + INDENT / 2, below.y + BOX_HEIGHT / 2);
    html! {
        path d={ "M" (x) " " (above.y + BOX_HEIGHT) "V" (y) "H" (below.x) } {}
        circle cx=(x) cy=(y) r="2" {}
    }
}
