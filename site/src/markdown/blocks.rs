//! Markdown as the blocks of a description. HTML in it loses its tags, and a picture keeps its name.

use express_codegen::describe::{Block, Inline, Key, Link, Style};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// Quotes and lists that nest deeper are shown at this depth.
const MOST_DEPTH: usize = 16;

/// The tags that are dropped. Any other word between angle brackets is a placeholder, and stays.
#[rustfmt::skip]
const HTML_TAGS: [&str; 32] = [
    "a", "b", "blockquote", "br", "center", "code", "div", "em", "font", "hr", "i", "img", "li", "ol",
    "p", "pre", "small", "span", "strong", "sub", "sup", "table", "td", "tr", "u", "ul",
    "big", "caption", "h", "tbody", "th", "thead",
];

pub(super) enum Part {
    /// One that is in no other block, with its level.
    Heading(usize, Vec<Inline>),
    Block(Block),
}

pub(super) fn parse(text: &str) -> Vec<Part> {
    // A line such as `{ .note}` gives the next block a class.
    let is_class = |line: &str| {
        let inside = line.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        inside.is_some_and(|it| it.trim_start().starts_with('.'))
    };
    let text: String =
        text.lines().flat_map(|it| [if is_class(it) { "" } else { it }, "\n"]).collect();
    let mut reader = Reader::default();
    Parser::new_ext(&text, Options::ENABLE_TABLES | Options::ENABLE_MATH)
        .for_each(|event| reader.take(event));
    reader.parts
}

#[derive(Default)]
struct Reader {
    parts: Vec<Part>,
    /// The blocks so far of each quote or list item that is open.
    containers: Vec<Vec<Block>>,
    /// The items so far of each list that is open.
    lists: Vec<Vec<Vec<Block>>>,
    /// How many quotes, lists and items are open past the greatest depth.
    too_deep: usize,
    line: Vec<Inline>,
    styles: Vec<Style>,
    address: Option<String>,
    rows: Vec<Vec<Vec<Inline>>>,
    /// The text so far of a block of code or HTML.
    verbatim: Option<String>,
}

impl Reader {
    fn take(&mut self, event: Event<'_>) {
        match (event, &mut self.verbatim) {
            (Event::Start(tag), _) => self.start(tag),
            (Event::End(tag), _) => self.end(tag),
            (Event::Text(text) | Event::Html(text), Some(verbatim)) => *verbatim += &text,
            (Event::Text(text), None) => self.text(&text),
            (Event::InlineHtml(html), _) => self.text(&without_tags(&html)),
            (Event::InlineMath(text), _) => self.text(&format!("${text}$")),
            (Event::Code(text) | Event::DisplayMath(text), _) => {
                self.line.push(Inline::new(&text, Style::Code, None))
            }
            (Event::SoftBreak | Event::HardBreak, _) => self.text(" "),
            _ => {}
        }
    }

    /// An emphasised name is a link, where the schema has that name.
    fn text(&mut self, text: &str) {
        let style = self.styles.last().copied().unwrap_or_default();
        let named = || match text.split_once('.') {
            Some((owner, member)) => Link::To(Key::member(owner, member)),
            None => Link::To(Key::declaration(text)),
        };
        let link =
            self.address.clone().map(Link::Web).or_else(|| (style == Style::Emphasis).then(named));
        let inline = Inline::new(text, style, link);
        match self.line.last_mut().filter(|last| last.style == style && last.link == inline.link) {
            Some(last) => last.text += &inline.text,
            None => self.line.push(inline),
        }
    }

    fn start(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::Emphasis => self.styles.push(Style::Emphasis),
            Tag::Strong => self.styles.push(Style::Strong),
            Tag::Link { dest_url, .. } => {
                let is_web = ["http://", "https://"].iter().any(|it| dest_url.starts_with(it));
                self.address = is_web.then(|| dest_url.to_string());
            }
            Tag::Image { .. } => self.text("[Figure: "),
            Tag::TableHead | Tag::TableRow => self.rows.push(Vec::new()),
            block => {
                // The text of a tight list's item is in no paragraph.
                self.end_paragraph();
                self.start_block(&block);
            }
        }
    }

    fn start_block(&mut self, tag: &Tag<'_>) {
        let is_too_deep = self.too_deep > 0 || self.containers.len() >= MOST_DEPTH;
        match tag {
            Tag::BlockQuote(_) | Tag::List(_) | Tag::Item if is_too_deep => self.too_deep += 1,
            Tag::BlockQuote(_) | Tag::Item => self.containers.push(Vec::new()),
            Tag::List(_) => self.lists.push(Vec::new()),
            Tag::CodeBlock(_) | Tag::HtmlBlock => self.verbatim = Some(String::new()),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong => drop(self.styles.pop()),
            TagEnd::Link => self.address = None,
            TagEnd::Image => {
                self.text("]");
                if let Some(last) = self.line.last_mut().filter(|it| it.text.ends_with(": ]")) {
                    last.text.replace_range(last.text.len() - ": ]".len().., "]");
                }
            }
            TagEnd::TableCell => {
                let cell = std::mem::take(&mut self.line);
                self.rows.last_mut().into_iter().zip([cell]).for_each(|(row, cell)| row.push(cell));
            }
            TagEnd::Table => {
                let rows = std::mem::take(&mut self.rows);
                self.add(Block::Table(rows));
            }
            TagEnd::Heading(level) => {
                let line = std::mem::take(&mut self.line);
                match self.containers.is_empty() {
                    true => self.parts.push(Part::Heading(level as usize, line)),
                    false => self.add(Block::Heading(line)),
                }
            }
            TagEnd::CodeBlock => {
                let code = self.verbatim.take().unwrap_or_default();
                self.add(Block::code(&code));
            }
            TagEnd::HtmlBlock => {
                let text = without_tags(&self.verbatim.take().unwrap_or_default());
                self.text(html_escape::decode_html_entities(&text).trim());
                self.end_paragraph();
            }
            other => {
                self.end_paragraph();
                self.end_container(other);
            }
        }
    }

    fn end_container(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::BlockQuote(_) | TagEnd::List(_) | TagEnd::Item if self.too_deep > 0 => {
                self.too_deep -= 1
            }
            TagEnd::BlockQuote(_) => {
                if let Some(blocks) = self.containers.pop().filter(|it| !it.is_empty()) {
                    self.add(Block::Aside(blocks));
                }
            }
            TagEnd::Item => {
                let item = self.containers.pop().filter(|it| !it.is_empty());
                if let Some(list) = self.lists.last_mut() {
                    list.extend(item);
                }
            }
            TagEnd::List(is_numbered) => {
                if let Some(items) = self.lists.pop().filter(|it| !it.is_empty()) {
                    self.add(Block::List { is_numbered, items });
                }
            }
            _ => {}
        }
    }

    fn end_paragraph(&mut self) {
        let line = std::mem::take(&mut self.line);
        if line.iter().any(|inline| !inline.text.trim().is_empty()) {
            self.add(Block::Paragraph(line));
        }
    }

    fn add(&mut self, block: Block) {
        match self.containers.last_mut() {
            Some(blocks) => blocks.push(block),
            None => self.parts.push(Part::Block(block)),
        }
    }
}

/// `html` without its comments and its known tags. A tag that breaks the line leaves a space.
fn without_tags(html: &str) -> String {
    let (mut text, mut rest) = (String::new(), html);
    while let Some((before, tag)) = rest.split_once('<') {
        text += before;
        let name = tag.trim_start_matches('/').split(|it: char| !it.is_ascii_alphabetic()).next();
        let name = name.unwrap_or_default().to_ascii_lowercase();
        rest = if tag.starts_with("!--") {
            tag.split_once("-->").map_or("", |(_, after)| after)
        } else if HTML_TAGS.contains(&name.as_str()) {
            text += if ["br", "li", "p", "td"].contains(&name.as_str()) { " " } else { "" };
            tag.split_once('>').map_or("", |(_, after)| after)
        } else {
            text.push('<');
            tag
        };
    }
    text + rest
}
