//! Removes a page's HTML or Markdown, keeping its line numbers.

pub(crate) fn strip(extension: &str, text: &str) -> String {
    let lower = text.to_ascii_lowercase();
    let marks = [
        "<!doctype html",
        "<html",
        "<br>",
        "<br/>",
        "<br />",
        "</pre>",
        "</code>",
        "</div>",
        "</span>",
    ];
    let is_html = matches!(extension, "html" | "htm" | "xhtml")
        || marks.iter().any(|mark| lower.contains(mark));
    let text = if is_html { without_tags(text, &lower) } else { text.to_owned() };
    let text = text
        .replace(['\u{a0}', '\u{2002}', '\u{2003}', '\u{2009}'], " ")
        .replace(['\u{200b}', '\u{ad}'], "");
    if matches!(extension, "md" | "markdown") { without_markdown(&text) } else { text }
}

/// A tag that breaks the line becomes a form feed, which ends a tail remark and counts as no line.
fn without_tags(text: &str, lower: &str) -> String {
    let mut out = String::new();
    let mut at = 0;
    let push_text = |out: &mut String, piece: &str| {
        for line in piece.split_inclusive('\n') {
            let content = line.trim_end_matches('\n');
            out.push_str(&html_escape::decode_html_entities(content).replace(['\n', '\r'], "\x0c"));
            out.push_str(&line[content.len()..]);
        }
    };
    while let Some(offset) = text[at..].find('<') {
        let start = at + offset;
        push_text(&mut out, &text[at..start]);
        let Some((length, name)) = tag(&lower[start..]) else {
            out.push('<');
            at = start + 1;
            continue;
        };
        at = start + length;
        match name {
            "br" | "p" | "div" | "tr" | "li" | "pre" | "h1" | "h2" | "h3" | "h4" | "summary"
            | "details" => out.push('\x0c'),
            "td" | "th" => out.push(' '),
            _ => {}
        }
        out.extend(text[start..at].matches('\n'));
    }
    push_text(&mut out, &text[at..]);
    out
}

/// The length and name of the tag at the start of `text`. Scripts, styles and comments count whole.
fn tag(text: &str) -> Option<(usize, &str)> {
    for (open, close) in [("<!--", "-->"), ("<script", "</script>"), ("<style", "</style>")] {
        if text.starts_with(open) {
            return Some((text.find(close).map_or(text.len(), |at| at + close.len()), ""));
        }
    }
    let inside = text[1..].strip_prefix(['/', '!']).unwrap_or(&text[1..]);
    if !inside.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let name = inside.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
    let end = 1 + text[1..].find(['<', '>'])?;
    text[end..].starts_with('>').then_some((end + 1, name))
}

/// Drops quote marks everywhere, and escapes, emphasis and link targets outside code blocks.
fn without_markdown(text: &str) -> String {
    let mut out = String::new();
    let (mut fenced, mut quoted) = (false, false);
    for line in text.split_inclusive('\n') {
        let unquoted = line.strip_prefix('>').filter(|_| quoted || !fenced).unwrap_or(line);
        if unquoted.trim_start().starts_with("```") || unquoted.trim_start().starts_with("~~~") {
            (fenced, quoted) = (!fenced, unquoted.len() < line.len());
            out.extend(line.matches('\n'));
        } else if fenced || unquoted.starts_with("    ") || unquoted.starts_with('\t') {
            out.push_str(unquoted);
        } else {
            out.push_str(&without_inline_markup(unquoted));
        }
    }
    out
}

fn without_inline_markup(line: &str) -> String {
    let mut plain = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once("](") {
        let (Some((head, label)), Some((_, tail))) =
            (before.rsplit_once('['), after.split_once(')'))
        else {
            break;
        };
        plain.extend([head, label]);
        rest = tail;
    }
    plain.push_str(rest);
    let mut out = String::new();
    let mut chars = plain.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' => out.push(
                chars.next_if(|next| next.is_ascii_punctuation() || *next == '\n').unwrap_or(c),
            ),
            '`' => {}
            _ => out.push(c),
        }
    }
    let keywords_in_bold = out.contains("ENTITY**")
        || out.contains("TYPE**")
        || out.contains("**END_")
        || out.starts_with("**");
    if keywords_in_bold { out.replace("**", "") } else { out }
}
