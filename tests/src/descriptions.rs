//! Descriptions, from remarks and from Markdown, in rustdoc and on the reference pages.

use std::fs::read_to_string;
use std::path::Path;

use express_toolkit::{CrateOptions, SchemaSpec, Schemas, SiteOptions};

use crate::cargo;

const GREENHOUSE: &str = include_str!("../../examples/greenhouse.exp");

fn schemas() -> Schemas {
    Schemas::new(express_toolkit::System).offline(true)
}

fn spec(text: &str) -> SchemaSpec {
    SchemaSpec::text("s.exp", text)
}

/// Writes the crate `name` and its site into `folder`.
fn generate(spec: SchemaSpec, name: &str, folder: &Path) {
    let mut options = CrateOptions::default();
    options.runtime = Some(cargo::workspace());
    schemas().generate(spec.clone(), name, folder, &options).unwrap();
    schemas().write_site(spec, folder.join("site"), &SiteOptions::default()).unwrap();
    assert_eq!(harness::dead_links(&folder.join("site")).unwrap().1, [""; 0]);
}

fn rustdoc(path: &str) -> String {
    read_to_string(Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated/doc").join(path)).unwrap()
}

/// What stands in `page` from `start` to the next `end`.
#[track_caller]
fn part<'p>(page: &'p str, start: &str, end: &str) -> &'p str {
    let (_, rest) = page.split_once(start).unwrap_or_else(|| panic!("no {start} in {page}"));
    rest.split_once(end).map_or(rest, |(inside, _)| inside)
}

#[test]
fn each_description_of_the_example_is_on_its_item() {
    let folder = tempfile::tempdir().unwrap();
    generate(spec(GREENHOUSE), "greenhouse", folder.path());
    cargo::succeed(folder.path(), &["doc", "-q", "--no-deps"]);
    let top = "Expand description";
    for (item, in_rustdoc, page, on_page, words) in [
        ("enum.ThisSchema", top, "index", "<h1>", "Beds, plants and how they are watered."),
        ("enum.Watering", top, "watering", "<h1>", "How a bed gets its water."),
        (
            "enum.Watering",
            "id=\"variant.Drip\"",
            "watering",
            "id=\"drip\"",
            "through a hose on the soil",
        ),
        ("enum.Watering", "id=\"variant.Spray\"", "watering", "id=\"spray\"", "from above"),
        ("enum.Watering", "id=\"variant.ByHand\"", "watering", "id=\"by_hand\"", "With a can."),
        ("struct.Bed", top, "bed", "<h1>", "A strip of soil that is planted and watered as one."),
        ("struct.Bed", "id=\"method.code\"", "bed", "id=\"code\"", "edge, as in &lt;B-12&gt;"),
        ("struct.Bed", "id=\"method.area\"", "bed", "id=\"area\"", "area in square metres."),
        (
            "struct.Bed",
            "id=\"method.check_has_area\"",
            "bed",
            "<h3>has_area",
            "no area cannot be planted.",
        ),
        (
            "struct.RaisedBed",
            top,
            "raised_bed",
            "<h1>",
            "A <strong>raised_bed</strong> is a <a href=",
        ),
        ("struct.RaisedBed", "<blockquote>", "raised_bed", "<blockquote>", "NOTE Frames of timber"),
        (
            "struct.RaisedBed",
            "id=\"method.height\"",
            "raised_bed",
            "id=\"height\"",
            "From the path to the soil",
        ),
    ] {
        let docs = rustdoc(&format!("greenhouse/{item}.html"));
        let page = read_to_string(folder.path().join(format!("site/{page}.html"))).unwrap();
        for (text, start) in [(docs, in_rustdoc), (page, on_page)] {
            let paragraph = part(part(&text, start, "\0"), "<p>", "</p>");
            assert!(paragraph.contains(words) && !text.contains("===="), "{words}: {paragraph}");
        }
    }
}

#[rustfmt::skip]
const SHARDS: [&str; 54] = [
    "```", "```rust\npanic!()\n```", "~~~", "\n    indented", "\n", "\n\n", " ", "\t", "`", "\\", "\"", "\"\"\"",
    "'", "[", "]", "[e0]", "[a](b)", "[^1]", "[a]: b", "!", "<", ">", "<b>", "</p>", "<script>", "<!--", "&", "&amp;",
    "#", "# ", "- ", "+ ", "1. ", "2) ", "> ", "|", "|-|", "_", "__a__", " * ", "**", "=", "{", "/", "//", "http://a.b/c",
    "www.a.b", "word", "é", "\u{202e}", "\u{1b}[1m", "<<express:", ">>", "$",
];

fn arbitrary(random: &mut fastrand::Rng) -> String {
    (0..random.usize(1..9)).map(|_| SHARDS[random.usize(..SHARDS.len())]).collect()
}

/// The marks in a text, without what layout or rustdoc's typography may change.
fn marks(text: &str) -> String {
    let is_kept = |it: &char| it.is_ascii_graphic() && !"'\"-.".contains(*it);
    text.chars().filter(is_kept).collect()
}

/// The text of paragraphs, which must have no other element in them.
fn text_of(html: &str) -> String {
    let text = html.replace("<p>", "").replace("</p>", "");
    assert!(!text.contains('<'), "{html}");
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")]
        .iter()
        .fold(text, |text, (entity, mark)| text.replace(entity, mark))
}

#[test]
fn arbitrary_text_stays_text() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(24));
    let mut schema = "SCHEMA s;\n".to_owned();
    let mut texts = Vec::new();
    for number in 0..150 {
        // A link, and a name between stars, are the two things that a remark may mean as markup.
        let text = arbitrary(&mut random).replace("*)", "").replace("<<express:", "<<");
        let text = text.replace("*word", "word");
        schema += &format!("ENTITY e{number}; END_ENTITY; (*\"e{number}\" {text} *)\n");
        let other = arbitrary(&mut random).replace("*)", "");
        schema += &format!("ENTITY m{number};\n(* {other} *)\nx : REAL; END_ENTITY;\n");
        let markdown: String = (0..4).map(|_| arbitrary(&mut random) + "\n").collect();
        cargo::write(folder.path(), &format!("words/m{number}.md"), &markdown);
        texts.push(text);
    }
    let described = spec(&(schema + "END_SCHEMA;")).descriptions(folder.path().join("words"));
    generate(described, "arbitrary", folder.path());
    cargo::succeed(folder.path(), &["doc", "-q", "--no-deps"]);
    cargo::succeed(folder.path(), &["clippy", "-q"]);
    // The one doctest is the README's.
    assert!(
        cargo::succeed(folder.path(), &["test", "-q", "--doc"])
            .contains(" 1 passed; 0 failed; 0 ignored")
    );
    for (number, text) in texts.iter().enumerate() {
        let docs = rustdoc(&format!("arbitrary/struct.E{number}.html"));
        let docs = part(part(&docs, "Expand description", "\0"), "docblock\">", "<p>The entity");
        let page = read_to_string(folder.path().join(format!("site/e{number}.html"))).unwrap();
        for html in [docs, part(&page, "entity</p>", "<nav>")] {
            assert_eq!(marks(&text_of(html)), marks(text), "{text:?}");
        }
        let page = read_to_string(folder.path().join(format!("site/m{number}.html"))).unwrap();
        assert!(!part(&page, "<main>", "</main>").contains("<script"), "{page}");
    }
}

const POT: &str = "# Pot

A vessel for one _Plant_.<br>It has a _Pot.Width_.
<!-- end of short definition -->

{ .deprecated}
> V2 DEPRECATION Use [a tub](https://example.org/tub) instead.

![A pot](../figures/pot.png)

$$ a \\; b $$

## Attributes

### Width
At the rim.

## Formal Propositions

### IsWide
It must be wide.
";

#[test]
fn markdown_describes_members_and_deprecates_for_the_crate_s_users_only() {
    let folder = tempfile::tempdir().unwrap();
    cargo::write(
        folder.path(),
        "words/shed/Entities/Pot.md",
        &format!("\u{feff}{}", POT.replace('\n', "\r\n")),
    );
    let schema =
        "SCHEMA s; ENTITY Plant; Home : Pot; END_ENTITY; ENTITY Clay SUBTYPE OF (Pot); END_ENTITY;
        ENTITY Pot; Width : REAL; WHERE IsWide : Width > 0; END_ENTITY; END_SCHEMA;";
    let described = spec(schema).descriptions(folder.path().join("words"));
    generate(described.clone(), "potting", folder.path());
    cargo::succeed(folder.path(), &["clippy", "-q"]);
    cargo::write(
        folder.path(),
        "examples/user.rs",
        "pub fn f(_: potting::Pot, _: potting::Clay) {} fn main() {}",
    );
    let said = String::from_utf8(cargo::run(folder.path(), &["check", "-q", "--examples"]).stderr)
        .unwrap();
    assert!(said.contains("`potting::Pot`: V2 DEPRECATION Use a tub"), "{said}");
    assert_eq!(said.matches("warning").count(), 1, "{said}");

    let page = read_to_string(folder.path().join("site/Pot.html")).unwrap();
    let first = r#"<p>A vessel for one <a href="Plant.html">Plant</a>. It has a <a href="Pot.html#width">Pot.Width</a>.</p>"#;
    assert!(page.contains(first) && page.contains("<p>[Figure: A pot]</p>"), "{page}");
    assert!(page.contains(r"<code> a \; b </code>"), "{page}");
    assert!(part(&page, "id=\"width\"", "</tr>").contains("At the rim."));
    assert!(part(&page, "<h3>IsWide", "<pre").contains("It must be wide."));
    assert!(part(&page, "Used by</h2>", "<h2").contains("Plant.html#home"));
    let shown = schemas().get(described).unwrap().show("Clay.Width", None).unwrap();
    assert!(shown.to_string().contains("At the rim.") && shown.to_json().contains("At the rim."));
}

#[test]
fn tags_are_found_from_their_scope_outwards_in_any_letter_case() {
    let schema = r#"SCHEMA s; USE FROM other (thing AS item);
        TYPE size = ENUMERATION OF (small); END_TYPE;
        ENTITY a; x : REAL; (*"X" relative *) (*"__example" sample *) UNIQUE x : x; WHERE x > 0; END_ENTITY;
        FUNCTION f(p : REAL) : REAL; LOCAL v : REAL; END_LOCAL; (*"v" hidden *) RETURN (p); END_FUNCTION;
        ENTITY b SUBTYPE OF (a); END_ENTITY; (*"b.x" inherited *)
        (* Only b. *) SUBTYPE_CONSTRAINT only FOR a; ONEOF (b); END_SUBTYPE_CONSTRAINT; --"small" tiny
        END_SCHEMA;
        SCHEMA other; (* Renamed. *) ENTITY thing; END_ENTITY; END_SCHEMA;
        (*"S.A.WR:wr1" positive *) (*"s.a.ur:x" unique *) (*"s.a.ip:IP1" informal *) (*"s.__title" T *)
        (*"s.f.p" see <<express:s.a.x>> and <<express:gone.b,b>> *) (*"s.a.y" lost *)"#;
    let report = schemas().check(spec(schema)).unwrap();
    let warned: Vec<_> = report.findings().map(|it| (it.rule.as_deref(), it.line)).collect();
    assert_eq!(warned, [(Some("unknown-tag"), Some(10))]);
    let compiled = schemas().get(spec(schema)).unwrap();
    let shown = |name| compiled.show(name, None).unwrap().to_string();
    for (name, words) in [
        ("a", "EXAMPLE sample\n\n  only: Only b.\n\n  IP1: informal"),
        ("a", "REAL\n          relative"),
        ("a", "a.x: x\n          unique"),
        ("b", "  x: inherited"),
        ("a.wr1", "positive"),
        ("size", "SMALL\n          tiny"),
        ("item", "Renamed."),
    ] {
        assert!(shown(name).contains(words), "{words}: {}", shown(name));
    }
    let folder = tempfile::tempdir().unwrap();
    generate(spec(schema), "tags", folder.path());
    let page = read_to_string(folder.path().join("site/f.html")).unwrap();
    assert!(page.contains(r#"<p>see <a href="a.html#x">x</a> and b</p>"#), "{page}");
}

#[test]
fn a_change_to_remarks_is_no_change() {
    let edited =
        GREENHOUSE.replace("square metres", "acres").replace("area > 0.0", "area (* ! *) > 0.0");
    let [old, new] = [GREENHOUSE, &edited].map(|text| schemas().get(spec(text)).unwrap());
    assert_eq!(old.compare(&new).declarations().unwrap().changes(), []);
}

#[test]
fn any_name_has_a_page_and_no_link_is_dead() {
    let names = "SCHEMA s; ENTITY index; END_ENTITY; ENTITY con SUBTYPE OF (index); END_ENTITY; END_SCHEMA;";
    for schema in
        [names, include_str!("../data/awkward.exp"), include_str!("../../schemas/example.exp")]
    {
        let folder = tempfile::tempdir().unwrap();
        let front =
            schemas().write_site(spec(schema), folder.path(), &SiteOptions::default()).unwrap();
        assert!(read_to_string(front).unwrap().contains("EXPRESS schema</p>"));
        assert_eq!(harness::dead_links(folder.path()).unwrap().1, [""; 0]);
    }
}
