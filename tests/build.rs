//! Writes the code that the tests include.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use express_codegen::{Compiler, Source};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("structs.rs"), structs()?)?;
    println!("cargo::rerun-if-changed=corners");
    for name in ["values", "rules", "faulty", "interfaces"] {
        let compiler = Compiler::new().file(format!("corners/{name}.exp"));
        let code = compiler.skip_faulty_rules(name == "faulty").compile()?.to_module()?;
        fs::write(out.join(format!("{name}.rs")), code)?;
    }
    fs::write(out.join("manual.rs"), manual(&out)?)?;
    Ok(())
}

/// An item for each page of the manual, with the page as its documentation.
fn manual(out: &Path) -> Result<String> {
    // One page generates a crate `shop` from the schema that it shows. A module stands in for that.
    const USES_SHOP: &str = "fn main() -> shop::";
    const SHOP: &str = "mod shop { include!(concat!(env!(\"OUT_DIR\"), \"/shop.rs\")); }";
    println!("cargo::rerun-if-changed=../docs\ncargo::rerun-if-changed=../README.md");
    let mut items = String::new();
    // A package of this crate has no such folder, and runs no test.
    let Ok(pages) = fs::read_dir("../docs") else { return Ok(items) };
    for path in pages.flatten().map(|entry| entry.path()).chain(["../README.md".into()]) {
        let Some(name) = path.file_name().and_then(|it| it.to_str()?.strip_suffix(".md")) else {
            continue;
        };
        let page = fs::read_to_string(&path)?;
        assert!(!page.contains("```rust,ignore"), "{name}.md has a block that is not compiled");
        if let Some(at) = page.find("SCHEMA shop;").filter(|_| page.contains(USES_SHOP)) {
            let schema =
                Source::new("shop.exp", page[at..].split("```").next().unwrap_or_default());
            fs::write(out.join("shop.rs"), Compiler::new().source(schema).compile()?.to_module()?)?;
        }
        let page = page.replace(USES_SHOP, &format!("{SHOP}\n{USES_SHOP}"));
        items +=
            &format!("#[doc = {page:?}]\npub mod {} {{}}\n", name.replace('-', "_").to_lowercase());
    }
    Ok(items)
}

/// Lists the instantiable structs of each generated crate, so that a test can visit them all.
fn structs() -> io::Result<String> {
    let mut out = String::new();
    for name in ["ifc4", "ifc4x3", "example"] {
        let folder = format!("../generated/{name}/src/data");
        println!("cargo::rerun-if-changed={folder}");
        let mut structs = Vec::new();
        // A package of this crate has no such folder, and runs no test.
        for entry in fs::read_dir(folder).into_iter().flatten() {
            let text = fs::read_to_string(entry?.path())?;
            let names = text
                .split("runtime::Instantiable for")
                .skip(1)
                .filter_map(|rest| rest.split_whitespace().next());
            structs
                .extend(names.map(|found| format!("copier::<express_{name}::data::{found}>(),\n")));
        }
        structs.sort();
        out += &format!(
            "fn {name}() -> Vec<Copier<express_{name}::ThisSchema>> {{ vec![\n{}] }}\n",
            structs.concat()
        );
    }
    Ok(out)
}
