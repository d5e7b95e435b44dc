//! From tokens to text.
//!
//! A general formatter gives each call of a chain a line, which makes a function several times as
//! long as its EXPRESS. This one can fill lines instead. It knows only the Rust that we generate,
//! in which `<` opens generics and never compares, no `;` stands inside brackets, and no
//! declaration has a tuple of one.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::quote;

use super::line::{INDENT, Line, fill, fits, unfold};

/// What is being laid out.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Types and their methods. A long line is broken at its brackets.
    Declarations,
    /// Rules and functions. Lines are filled, and broken at the outermost operators first.
    Code,
    /// Constants, filled as code is. Braces hold fields, and only the outermost get a line for each.
    Data,
}

/// `text` as a doc comment.
pub fn docs(text: &str) -> TokenStream {
    let lines =
        text.lines().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// The text of items, with a blank line between them. A run of imports stays together.
pub fn format(items: TokenStream, style: Style) -> String {
    let mut printer = Printer { out: String::new(), indent: 0, line: Line::default(), style };
    printer.items(items);
    printer.out
}

/// What is in a string literal, unless it has an escape for more than a quote or a backslash.
fn unescaped(literal: &str) -> Option<String> {
    let (mut text, mut characters) = (String::new(), literal.chars());
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => characters.next().filter(|it| ['\\', '"'].contains(it))?,
            plain => plain,
        });
    }
    Some(text)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(own) if own.as_char() == mark)
}

struct Printer {
    out: String,
    indent: usize,
    line: Line,
    style: Style,
}

impl Printer {
    fn items(&mut self, items: TokenStream) {
        let mut tokens = items.into_iter().peekable();
        let mut item = Vec::new();
        let mut previous_was_import = None;
        while let Some(token) = tokens.next() {
            let is_block =
                matches!(&token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
            let is_last = is_mark(&token, ';')
                || tokens.peek().is_none_or(|next| is_block && !is_mark(next, ';'));
            item.push(token);
            if !is_last {
                continue;
            }
            let is_import = item.iter().any(|it| matches!(it, TokenTree::Ident(it) if it == "use"));
            if previous_was_import.replace(is_import).is_some_and(|was| !(was && is_import)) {
                self.out.push('\n');
            }
            self.tokens(item.drain(..).collect());
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        let words = std::mem::take(&mut self.line).words;
        match self.style {
            _ if words.is_empty() => {}
            Style::Declarations => unfold(&words, "", self.indent, false, &mut self.out),
            _ => fill(&words, self.indent, self.indent + INDENT, &mut self.out),
        }
    }

    fn tokens(&mut self, tokens: TokenStream) {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let starts_attribute = self.line.words.is_empty() && is_mark(&token, '#');
            match token {
                _ if starts_attribute && let Some(TokenTree::Group(content)) = tokens.next() => {
                    self.attribute(&content);
                }
                TokenTree::Ident(name) => self.line.name(&name.to_string()),
                TokenTree::Literal(literal) => self.line.name(&literal.to_string()),
                TokenTree::Punct(first) => {
                    let mut mark = first.to_string();
                    if first.spacing() == Spacing::Joint
                        && mark != ">"
                        && let Some(TokenTree::Punct(second)) = tokens.peek()
                    {
                        mark.push(second.as_char());
                        tokens.next();
                    }
                    let ends_list = mark == "," && self.line.depth > 0 && tokens.peek().is_none();
                    if !(ends_list && self.style == Style::Declarations) {
                        self.line.mark(&mark);
                    }
                    if mark == ";" || (mark == "," && self.line.depth == 0) {
                        self.end_line();
                    }
                }
                TokenTree::Group(group) => match group.delimiter() {
                    Delimiter::Parenthesis => self.bracketed("(", group.stream(), ")"),
                    Delimiter::Bracket => self.bracketed("[", group.stream(), "]"),
                    Delimiter::None => self.tokens(group.stream()),
                    Delimiter::Brace if self.has_word("use") => {
                        self.bracketed("{", group.stream(), "}")
                    }
                    Delimiter::Brace if self.holds_fields() => self.literal(group.stream()),
                    Delimiter::Brace => self.block(group.stream(), tokens.peek()),
                },
            }
        }
    }

    fn has_word(&self, text: &str) -> bool {
        self.line.words.iter().any(|word| word.text == text)
    }

    /// Whether braces at this place hold fields, and so stay within the line.
    fn holds_fields(&self) -> bool {
        self.line.depth > 0 || (self.style == Style::Data && self.indent > 0)
    }

    /// An attribute has a line of its own. Docs become a comment, unless their text cannot be printed.
    fn attribute(&mut self, content: &Group) {
        let text = content.stream().to_string();
        let comment = text.strip_prefix("doc = \"").and_then(|rest| rest.strip_suffix('"'));
        if let Some(comment) = comment.and_then(unescaped) {
            return self.out += &format!("{:1$}///{comment}\n", "", self.indent);
        }
        self.line.mark("#");
        self.bracketed("[", content.stream(), "]");
        self.end_line();
    }

    fn literal(&mut self, fields: TokenStream) {
        self.line.name("{");
        self.line.depth += 1;
        self.line.after_operand = false;
        self.tokens(fields);
        self.line.depth -= 1;
        self.line.name("}");
    }

    fn bracketed(&mut self, open: &str, content: TokenStream, close: &str) {
        self.line.open(open);
        self.tokens(content);
        self.line.close(close);
    }

    /// `next` is the token after the block.
    fn block(&mut self, content: TokenStream, next: Option<&TokenTree>) {
        let goes_on = next.is_some_and(|next| matches!(&*next.to_string(), ";" | "else"));
        if content.is_empty() {
            self.line.name("{}");
        } else if let Some(short) = self.early_return(&content).filter(|_| !goes_on) {
            self.line.name(&short);
        } else {
            let holds_items = self.line.words.first().is_some_and(|word| word.text == "impl");
            self.line.name("{");
            self.end_line();
            self.indent += INDENT;
            if holds_items {
                self.items(content)
            } else {
                self.tokens(content)
            }
            self.end_line();
            self.indent -= INDENT;
            self.line.name("}");
        }
        if !goes_on {
            self.end_line();
        }
    }

    /// `{ return …; }`, if that is all of a block and fits on the line of its `if`.
    fn early_return(&self, content: &TokenStream) -> Option<String> {
        let first = content.clone().into_iter().next()?.to_string();
        if self.line.words.first()?.text != "if" || first != "return" {
            return None;
        }
        let text = format(content.clone(), self.style);
        let short = format!("{{ {} }}", text.trim_end());
        (text.lines().count() == 1 && fits(&self.line.words, self.indent + short.len()))
            .then_some(short)
    }
}

#[test]
fn lines_are_filled_and_broken_at_the_outermost_operator() {
    let long = quote::format_ident!("{}", "x".repeat(50));
    let tokens = quote::quote! {
        fn f<'m>(a: &Val<'m>) -> Int {
            if !a.count(cx, |it| it.is(e::A)).less(-1) { return -(a - 1); } else {}
            if a { return a; }
            and!(#long.get(a), or!(#long, b))
        }
    };
    let expected = format!(
        "/// Docs.
fn f<'m>(a: &Val<'m>) -> Int {{
    if !a.count(cx, |it| it.is(e::A)).less(-1) {{
        return -(a - 1);
    }} else {{}}
    if a {{ return a; }}
    and!({long}.get(a),
        or!({long}, b))
}}
"
    );
    assert_eq!(format(quote!(#[doc = " Docs."] #tokens), Style::Code), expected);
}

#[test]
fn long_declarations_are_broken_at_their_brackets() {
    let long = quote::format_ident!("{}", "x".repeat(50));
    let docs = docs("Plain.\n\"Quoted\"\nA\ttab");
    let tokens = quote! {
        use a::{#long, b, #long};
        use c;
        impl<'m> A<'m> {
            #docs
            fn f(#long: Map<A, Vec<B>>, #long: impl ::b::C) {}
            m!(a, [#long, #long]);
        }
    };
    let expected = format!(
        r#"use a::{{
    {long}, b,
    {long},
}};
use c;

impl<'m> A<'m> {{
    /// Plain.
    /// "Quoted"
    #[doc = " A\ttab"]
    fn f(
        {long}: Map<A, Vec<B>>,
        {long}: impl ::b::C,
    ) {{}}

    m!(a,
        [{long},
            {long}]);
}}
"#
    );
    assert_eq!(format(tokens, Style::Declarations), expected);
}
