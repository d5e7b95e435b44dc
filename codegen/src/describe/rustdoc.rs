//! Descriptions as the Markdown of doc comments, in which their text stays text.

use super::plain::{hanging, list};
use super::{Block, Inline, Key, Link, Style};

/// Gives the Rust path that a link is to lead to, if there is one.
pub type Targets<'t> = &'t dyn Fn(&Key) -> Option<String>;

/// `blocks` as the start of a doc comment, with a blank line after them; or nothing.
pub fn opening(blocks: &[Block], targets: Targets<'_>) -> String {
    let text = markdown(blocks, targets);
    if text.is_empty() { text } else { text + "\n\n" }
}

fn markdown(blocks: &[Block], targets: Targets<'_>) -> String {
    let texts = blocks.iter().map(|it| block(it, targets)).filter(|text| !text.is_empty());
    texts.collect::<Vec<_>>().join("\n\n")
}

fn block(block: &Block, targets: Targets<'_>) -> String {
    match block {
        Block::Paragraph(inlines) => line(inlines, targets),
        Block::Heading(inlines) => format!("## {}", line(inlines, targets)),
        Block::Aside(blocks) => hanging("> ", "> ", &markdown(blocks, targets)),
        Block::List { is_numbered, items } => {
            list(*is_numbered, items, |blocks| markdown(blocks, targets), "\n\n")
        }
        Block::Code(text) => {
            let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            format!("{fence}text\n{text}\n{fence}")
        }
        Block::Table(rows) => {
            let row = |cells: &Vec<Vec<Inline>>| {
                cells.iter().map(|cell| format!("| {} ", line(cell, targets))).collect::<String>()
                    + "|"
            };
            let mut lines: Vec<String> = rows.iter().map(row).collect();
            rows.first().inspect(|head| lines.insert(1, "|---".repeat(head.len()) + "|"));
            lines.join("\n")
        }
    }
}

/// One line, which begins no list and no heading.
fn line(inlines: &[Inline], targets: Targets<'_>) -> String {
    let mut line = String::new();
    for inline in inlines {
        let address = inline.link.as_ref().and_then(|link| match link {
            Link::To(key) => targets(key),
            Link::Web(address) => Some(web_address(address)),
        });
        match address.filter(|_| !inline.text.trim().is_empty()) {
            Some(address) => {
                // It would make the link a picture.
                if line.ends_with('!') {
                    line.insert(line.len() - 1, '\\');
                }
                line += &format!("[{}]({address})", escaped(&inline.text));
            }
            None => line += &styled(inline, line.ends_with(['*', '`'])),
        }
    }
    let line = line.trim();
    let (number, rest) = line.split_at(line.bytes().take_while(u8::is_ascii_digit).count());
    let marks: &[char] = if number.is_empty() { &['-', '+', '='] } else { &['.', ')'] };
    format!("{number}{}{rest}", if rest.starts_with(marks) { "\\" } else { "" })
}

/// A style is dropped where its marks would not be read as such.
fn styled(Inline { text, style, .. }: &Inline, follows_mark: bool) -> String {
    let is_word = text.starts_with(char::is_alphanumeric) && text.ends_with(char::is_alphanumeric);
    match style {
        _ if follows_mark || !is_word => escaped(text),
        Style::Strong => format!("**{}**", escaped(text)),
        Style::Emphasis => format!("*{}*", escaped(text)),
        Style::Code if !text.contains(['`', '|']) => format!("`{text}`"),
        _ => escaped(text),
    }
}

pub fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
        match character {
            '_' if before.ends_with(char::is_alphanumeric)
                && after.starts_with(char::is_alphanumeric) => {}
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '&' | '|' | '~' | '{' => {
                escaped.push('\\')
            }
            // rustdoc warns of an address that is no link.
            ':' if after.starts_with("//") => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}

/// `address` as the target of a link.
pub fn web_address(address: &str) -> String {
    let escape = |c: char| match c.is_ascii_graphic() && !"<>()\\`|".contains(c) {
        true => c.to_string(),
        false => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    address.chars().map(escape).collect()
}
