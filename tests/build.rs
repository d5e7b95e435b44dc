//! Writes the code that the tests include.

use std::path::PathBuf;
use std::{env, fs, io};

use express_codegen::Compiler;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("structs.rs"), structs()?)?;
    println!("cargo::rerun-if-changed=corners");
    for name in ["values", "rules", "faulty", "interfaces"] {
        let compiler = Compiler::new().file(format!("corners/{name}.exp"));
        let code = compiler.skip_faulty_rules(name == "faulty").compile()?.to_module()?;
        fs::write(out.join(format!("{name}.rs")), code)?;
    }
    Ok(())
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
