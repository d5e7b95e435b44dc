//! Lists the instantiable structs of each generated crate, so that a test can visit them all.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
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
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("structs.rs"), out)
}
