//! The manual says what the command line does.

use std::fs;

use crate::{Desk, ROOM};

const REFERENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/commands.md");
const INTRODUCTION: &str = "# Command reference

<!-- Generated from the command line's own help. `UPDATE_MANUAL=1 cargo test --workspace reference` renews it. -->

This page is what `expressc -h` and `expressc COMMAND -h` print. If you are new here, begin with the
[tutorial](tutorial.md).

Older spellings still work: `--out` for `--output`, and in `concepts` and `show`, `--templates` for
`--concept-templates`.
";

#[test]
fn the_command_reference_is_current() {
    let desk = Desk::with(&[]);
    let help =
        |command: &str| desk.run(&format!("{command}-h")).out.replace("expressc.exe", "expressc");
    let overview = help("");
    let mut page = format!("{INTRODUCTION}\n```text\n{overview}```\n");
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = listed.map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help") {
        page += &format!("\n## {command}\n\n```text\n{}```\n", help(&format!("{command} ")));
    }
    assert!(page.contains("\n## validate\n"));
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(REFERENCE, &page).unwrap();
    }
    let is_current = fs::read_to_string(REFERENCE).unwrap().replace("\r\n", "\n") == page;
    assert!(is_current, "docs/commands.md is stale; run this test with UPDATE_MANUAL=1");
}

#[test]
fn the_pages_show_what_happens() {
    assert!(follow(include_str!("../../../docs/tutorial.md")) > 5);
    assert!(follow(include_str!("../../../docs/rules.md")) > 2);
    assert!(follow(include_str!("../../../docs/agreements.md")) > 0);
    assert!(follow(include_str!("../../../docs/baseline.md")) > 1);
    assert!(follow(include_str!("../../../docs/ids.md")) > 1);
}

/// Runs each `console` block of `page`, and returns the number of commands. It saves each `express`
/// block under its schema's name, and makes each change in a `diff` block to `room.ifc`.
fn follow(page: &str) -> usize {
    let view = include_str!("../../../examples/handover.mvdxml");
    let ids = include_str!("../../../examples/handover.ids");
    let desk = Desk::with(&[("room.ifc", ROOM), ("handover.mvdxml", view), ("handover.ids", ids)]);
    let page = page.replace("\r\n", "\n");
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(session) = block.strip_prefix("console\n") {
            for step in session.split("$ expressc ").skip(1) {
                let (line, shown) = step.split_once('\n').unwrap();
                let ran = desk.run(line);
                assert_eq!((ran.out + &ran.err).trim_end(), shown.trim_end(), "{line}");
                commands += 1;
            }
        } else if let Some(schema) = block.strip_prefix("express\n") {
            let name = schema.strip_prefix("SCHEMA ").unwrap().split(';').next().unwrap();
            desk.write(&format!("{name}.exp"), schema);
        } else if let Some(change) = block.strip_prefix("diff\n") {
            let side = |sign| {
                change.lines().filter_map(|it| it.strip_prefix(sign)).collect::<Vec<_>>().join("\n")
            };
            let model = desk.read("room.ifc");
            assert!(model.contains(&side('-')), "{change}");
            desk.write("room.ifc", model.replace(&side('-'), &side('+')));
        }
    }
    commands
}
