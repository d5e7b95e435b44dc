//! From the remarks of a schema's sources to descriptions.
//!
//! A remark is text. Only the habits of ISO's annotated schemas are read as more: links in any remark,
//! and in one with a tag, a name between stars.

use std::collections::HashMap;

use express_parser::{Remark, Severity};

use super::tags::{Named, Names, Scope, final_name};
use super::{Block, Descriptions, Inline, Key, Link, Style};
use crate::resolve::Resolver;
use crate::resolve::inputs::Input;

const LINK_START: &str = "<<express:";

/// A link's target and its text are looked for this far.
const LONGEST_LINK: usize = 400;

/// A remark, with what it describes.
pub(crate) struct Placed<'a> {
    pub key: Key,
    pub remark: &'a Remark,
    /// What stands before a note, an example or an informal proposition.
    pub title: Option<String>,
    scope: Scope<'a>,
}

/// The remarks of `inputs` that describe something. Each tag that names nothing gets a warning.
pub(crate) fn place<'a>(resolver: &mut Resolver<'a>, inputs: &[Input<'a>]) -> Vec<Placed<'a>> {
    let has_remarks = inputs.iter().any(|input| !input.parsed.remarks.is_empty());
    let Some(names) = has_remarks.then(|| Names::new(resolver)).flatten() else {
        return Vec::new();
    };
    let (mut placed, mut warnings) = (Vec::new(), Vec::new());
    for input in inputs {
        for remark in &input.parsed.remarks {
            let Some(scope) = names.scope(input.source, &remark.subject) else { continue };
            let mut path: Vec<&str> = remark.tag.iter().flat_map(|tag| tag.split('.')).collect();
            let kind = path.pop_if(|last| last.starts_with("__"));
            let title = kind.map(|kind| kind.trim_matches('_').to_ascii_uppercase());
            let named = match remark.tag {
                Some(_) => names.find(scope, &path),
                None => names.subject(scope, remark.subject.member.as_ref()),
            };
            match named {
                // The others, such as `__figure` and `__published_in`, are for ISO's own tools.
                Some(_) if title.as_ref().is_some_and(|it| it != "NOTE" && it != "EXAMPLE") => {}
                Some(Named::Item(key)) => placed.push(Placed { key, remark, title, scope }),
                Some(Named::Aside(key, name)) => {
                    let title = title.or(Some(format!("{name}:")));
                    placed.push(Placed { key, remark, title, scope });
                }
                Some(Named::Hidden) => {}
                None => {
                    warnings.extend(remark.tag.iter().map(|it| (input.source, remark.span, it)))
                }
            }
        }
    }
    for (source, span, tag) in warnings {
        let message = format!("the tag `{tag}` names nothing, so this remark describes nothing");
        resolver.warn(source.diagnostic(Severity::Warning, "unknown-tag", span, message));
    }
    placed
}

/// Adds what the remarks of `inputs` say, after the texts that `descriptions` has.
pub(crate) fn describe<'a>(
    resolver: &mut Resolver<'a>,
    inputs: &[Input<'a>],
    descriptions: &mut Descriptions,
) {
    let mut placed = place(resolver, inputs);
    placed.sort_by_key(|it| it.title.is_some());
    let Some(names) = placed.first().and_then(|_| Names::new(resolver)) else { return };
    for Placed { key, remark, title, scope } in placed {
        let link = |target: &str| match names.find(scope, &target.split('.').collect::<Vec<_>>()) {
            Some(Named::Item(key) | Named::Aside(key, _)) => Some(Link::To(key)),
            _ => None,
        };
        // Each item of a list gets a paragraph, and keeps its bullet as text.
        let text = remark.text.replace("\n* ", "\n\n* ").replace("\n- ", "\n\n- ");
        let texts = text.split("\n\n").map(str::trim).filter(|text| !text.is_empty());
        let mut lines: Vec<_> = texts.map(|it| inlines(it, remark.tag.is_some(), &link)).collect();
        let title = title.zip(lines.first_mut());
        let title = title.map(|(title, line)| line.insert(0, Inline::plain(&format!("{title} "))));
        let blocks = lines.into_iter().map(Block::Paragraph).collect();
        descriptions.add(key, if title.is_some() { vec![Block::Aside(blocks)] } else { blocks });
    }
}

/// The text of each declaration as it was written, by its name in the schema.
pub(crate) fn texts(resolver: &Resolver<'_>, inputs: &[Input<'_>]) -> HashMap<String, String> {
    let mut texts = HashMap::new();
    for declared in resolver.declared.iter().filter(|it| !it.site.is_skeleton) {
        let source = declared.site.source;
        let input = inputs.iter().find(|input| std::ptr::eq(input.source, source));
        let span = input.and_then(|it| it.parsed.extent(declared.ast));
        if let Some((name, span)) = final_name(&resolver.model, declared.symbol).zip(span) {
            texts.insert(name.to_owned(), source.text()[span.start..span.end].to_owned());
        }
    }
    texts
}

fn inlines(text: &str, has_bold: bool, link: &dyn Fn(&str) -> Option<Link>) -> Vec<Inline> {
    let (mut found, mut plain_start, mut at) = (Vec::new(), 0, 0);
    while let Some(skipped) = text[at..].find(['<', '*']) {
        at += skipped;
        let may_be_bold =
            has_bold && !text[..at].ends_with(|it: char| it.is_alphanumeric() || it == '*');
        let special =
            linked(&text[at..], link).or_else(|| bold(&text[at..]).filter(|_| may_be_bold));
        let Some((inline, length)) = special else {
            at += 1;
            continue;
        };
        found.extend([Inline::plain(&text[plain_start..at]), inline]);
        at += length;
        plain_start = at;
    }
    found.push(Inline::plain(&text[plain_start..]));
    found.retain(|inline| !inline.text.is_empty());
    found
}

/// `<<express:schema.entity,words>>` at the start of `text`, with its length.
fn linked(text: &str, link: &dyn Fn(&str) -> Option<Link>) -> Option<(Inline, usize)> {
    let rest = text.strip_prefix(LINK_START)?;
    let (inside, _) = rest[..rest.floor_char_boundary(LONGEST_LINK)].split_once(">>")?;
    let own_name = || (inside, inside.rsplit('.').next().unwrap_or(inside));
    let (target, words) = inside.split_once(',').unwrap_or_else(own_name);
    let inline = Inline::new(words.trim(), Style::Plain, link(target.trim()));
    Some((inline, LINK_START.len() + inside.len() + ">>".len()))
}

/// `*name*` or `**name**` at the start of `text`, with its length.
fn bold(text: &str) -> Option<(Inline, usize)> {
    let stars = if text.starts_with("**") { "**" } else { "*" };
    let rest =
        text.strip_prefix(stars).filter(|it| it.starts_with(|c: char| c.is_ascii_alphabetic()))?;
    let after = rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
    let name = &rest[..rest.len() - after.len()];
    after.strip_prefix(stars).filter(|it| !it.starts_with(char::is_alphanumeric))?;
    Some((Inline::new(name, Style::Strong, None), name.len() + 2 * stars.len()))
}
