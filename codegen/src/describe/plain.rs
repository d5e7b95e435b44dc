//! Descriptions as plain text, for a terminal or a docstring.

use super::{Block, Inline};

const WIDTH: usize = 92;

/// The blocks in lines of a page's width, with a blank line between them.
pub fn plain_text(blocks: &[Block]) -> String {
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

fn block(block: &Block) -> String {
    match block {
        Block::Paragraph(line) | Block::Heading(line) => wrapped(&words(line)),
        Block::Aside(blocks) => hanging("  ", "  ", &plain_text(blocks)),
        Block::List { is_numbered, items } => list(*is_numbered, items, plain_text, "\n"),
        Block::Code(text) => hanging("    ", "    ", text),
        Block::Table(rows) => {
            let row = |cells: &Vec<Vec<Inline>>| {
                cells.iter().map(|cell| words(cell)).collect::<Vec<_>>().join(" | ")
            };
            rows.iter().map(row).collect::<Vec<_>>().join("\n")
        }
    }
}

/// The text of a line.
pub fn words(line: &[Inline]) -> String {
    line.iter().map(|inline| inline.text.as_str()).collect()
}

fn wrapped(text: &str) -> String {
    let (mut lines, mut length) = (String::new(), 0);
    for word in text.split_whitespace() {
        let letters = word.chars().count();
        if length > 0 {
            let fits = length + 1 + letters <= WIDTH;
            lines.push(if fits { ' ' } else { '\n' });
            length = if fits { length + 1 } else { 0 };
        }
        lines += word;
        length += letters;
    }
    lines
}

/// Each of `items` after its bullet or its number, as Markdown has it too.
pub(super) fn list(
    is_numbered: bool,
    items: &[Vec<Block>],
    text_of: impl Fn(&[Block]) -> String,
    separator: &str,
) -> String {
    let item = |(number, blocks): (usize, &Vec<Block>)| {
        let mark = if is_numbered { format!("{number}. ") } else { "- ".to_owned() };
        hanging(&mark, &" ".repeat(mark.len()), &text_of(blocks))
    };
    (1..).zip(items).map(item).collect::<Vec<_>>().join(separator)
}

/// `text` with `first` before its first line, and `others` before each of the rest.
pub(crate) fn hanging(first: &str, others: &str, text: &str) -> String {
    let margins = [first].into_iter().chain(std::iter::repeat(others));
    let lines = margins.zip(text.lines()).map(|(margin, line)| format!("{margin}{line}"));
    lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}
