//! What is around each page's content, the front page, and the files that all pages load.

use express_codegen::describe::Key;
use maud::{DOCTYPE, Markup, html};

use crate::addresses::{FRONT, KINDS};
use crate::{SHARED_STYLE, Site};

/// A page on a disk has no origin of its own in some browsers, so `file:` is named too.
const POLICY: &str = "default-src 'none'; style-src 'self' file:; script-src 'self' file:";

/// A part of a page, with its heading. One without content is left out.
pub type Section = (&'static str, Markup);

/// The name of a file, and its content.
pub type File = (String, String);

fn anchor(heading: &str) -> String {
    format!("section-{}", heading.to_ascii_lowercase().replace(' ', "-"))
}

impl Site<'_> {
    /// The page of the declaration or set called `name`. `quality` goes before its kind.
    pub fn page(&self, name: &str, quality: &str, sections: Vec<Section>) -> File {
        let address = self.addresses.find(name).expect("every declaration and set has an address");
        let official = self.schema.link_to(name).filter(|link| link.starts_with("https://"));
        let top = html! {
            p.kind {
                (quality) (address.kind.name)
                @if self.descriptions.deprecation(name).is_some() { ", " strong.warning { "deprecated" } }
                @if let Some(link) = official { " · " a href=(link) { "official page" } }
            }
            (self.prose(self.descriptions.get(&Key::declaration(name))))
        };
        (address.file.clone(), self.framed(name, top, sections))
    }

    fn framed(&self, title: &str, top: Markup, mut sections: Vec<Section>) -> String {
        sections.retain(|(_, content)| !content.0.is_empty());
        let schema = self.schema.name();
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    title { (title) @if title != schema { " · " (schema) } }
                    link rel="stylesheet" href="site.css";
                    script defer src="names.js" {}
                    script defer src="search.js" {}
                }
                body {
                    search {
                        a href=(FRONT) { (schema) }
                        input #search-words type="search" aria-label="Search" placeholder="Search (press /)" autocomplete="off";
                        ol #search-hits hidden {}
                    }
                    main {
                        h1 { (title) }
                        (top)
                        nav { @for (heading, _) in &sections { a href={ "#" (anchor(heading)) } { (heading) } " " } }
                        @for (heading, content) in &sections {
                            h2 id=(anchor(heading)) { (heading) }
                            (content)
                        }
                    }
                    @if let Some(attribution) = self.sources.compiled.attribution() {
                        footer { small { (attribution) } }
                    }
                }
            }
        };
        page.into_string()
    }

    pub fn front_and_assets(&self) -> [File; 4] {
        let lists = KINDS.into_iter().map(|kind| {
            let pages: Vec<_> = self.addresses.all.iter().filter(|it| it.kind == kind).collect();
            let list = html! {
                @if !pages.is_empty() {
                    ul.names { @for page in pages { li { a href=(page.file) { (page.name) } } } }
                }
            };
            (kind.heading, list)
        });
        let top = html! {
            p.kind { "EXPRESS schema" }
            (self.prose(self.descriptions.get(&Key::Schema)))
            @for note in self.sources.notes { p.warning { (note) } }
        };
        [
            (FRONT.to_owned(), self.framed(self.schema.name(), top, lists.collect())),
            ("site.css".to_owned(), [SHARED_STYLE, include_str!("../assets/site.css")].concat()),
            ("search.js".to_owned(), include_str!("../assets/search.js").to_owned()),
            ("names.js".to_owned(), self.search_index()),
        ]
    }

    /// A script, since a page on a disk may not fetch data. Each row is an `Entry` of search.js.
    fn search_index(&self) -> String {
        let rows = self.addresses.all.iter().map(|page| {
            let members = self.own_member_names(&page.name);
            serde_json::json!([page.name, page.kind.name, page.file, members]).to_string()
        });
        format!("globalThis.pages = [\n{}\n];\n", rows.collect::<Vec<_>>().join(",\n"))
    }
}
