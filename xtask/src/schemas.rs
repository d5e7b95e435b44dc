//! `cargo xtask schemas`: generates crates from third-party schemas, and compiles them with warnings denied.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use express_codegen::internal::Runtime;
use express_codegen::{Compiled, Compiler};
use express_interpreter::runtime::{Finding, Reader};

use crate::workspace::{self, files};

/// The IFC schemas give the optimiser little to do, so this crate is run too. The model is of a
/// later edition, and so has findings.
const RUN_ON_A_MODEL: (&str, &str) = ("AP203", "step/as1-tu-203.stp");

/// What the example of each page uses. Without `--all`, only these are generated.
const DEVICES: &str = "IfcPump IfcEngine IfcPumpType IfcFanType IfcCompressorType IfcTank \
    IfcElectricFlowStorageDevice";

#[derive(clap::Args)]
pub struct Options {
    /// The folder of test data, with `schemas` and `pages`
    data: PathBuf,
    /// Also the large STEP schemas, and each page over the whole of IFC4X3; this takes many minutes
    #[arg(long)]
    all: bool,
    /// Only the crates whose names contain this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let schemas = options.data.join("schemas");
    let large = ["step/AP203e2", "step/AP214e3", "step/AP242"].into_iter().filter(|_| options.all);
    let mut crates: Vec<(String, Compiler)> = Vec::new();
    for name in ["IFC2X3_TC1", "step/AP203"].into_iter().chain(large) {
        let compiler = Compiler::new().file(schemas.join(format!("{name}.exp")));
        crates.push((name.trim_start_matches("step/").to_owned(), compiler));
    }
    let parts = files(&schemas.join("short-form"))?.into_iter();
    crates.push(("short-form".to_owned(), parts.fold(Compiler::new(), Compiler::file)));
    for path in files(&options.data.join("faults/published"))? {
        let name = format!("published-{}", path.file_stem().unwrap_or_default().display());
        crates.push((name, Compiler::new().file(path).skip_faulty_rules(true)));
    }
    for page in files(&options.data.join("pages"))? {
        let compiler = Compiler::new().base(schemas.join("IFC4X3_ADD2.exp")).file(&page);
        let name = format!("page-{}", page.file_stem().unwrap_or_default().display());
        let devices = DEVICES.split(' ').filter(|_| !options.all);
        crates.push((name, devices.fold(compiler, Compiler::only)));
    }
    println!("| Schema | Entities | WHERE rules | Compiled | Clippy |\n|---|--:|--:|--:|--:|");
    crates.retain(|(name, _)| options.only.as_ref().is_none_or(|text| name.contains(text)));
    let mut failures = Vec::new();
    for (name, compiler) in &crates {
        let outcome =
            compiler.compile().map_err(Into::into).and_then(|it| build(name, it, options));
        failures.extend(outcome.err().map(|error| format!("{name}: {error}")));
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn build(name: &str, compiled: Compiled, options: &Options) -> Result<()> {
    let (root, package) = (workspace::root(), name.to_lowercase());
    let folder = workspace::target().join("schemas").join(&package);
    compiled.plan_crate(&package, &folder, &Runtime::At(root.join("runtime")))?.apply()?;
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let cargo = |arguments: &[&str]| {
        let mut command = workspace::cargo();
        command.args(arguments).current_dir(&folder);
        command.env("CARGO_TARGET_DIR", folder.with_file_name("target"));
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    };
    let example = |name: &str, template: &str| -> Result<Command> {
        fs::create_dir_all(folder.join("examples"))?;
        let text = template.replace("generated_crate", &package.replace('-', "_"));
        fs::write(folder.join(format!("examples/{name}.rs")), text)?;
        Ok(cargo(&["run", "--quiet", "--example", name]))
    };
    let start = Instant::now();
    workspace::succeed(&mut cargo(&["clippy", "--quiet", "--lib", "--", "--deny", "warnings"]))?;
    let seconds = start.elapsed().as_secs();
    if name.starts_with("page-") {
        workspace::succeed(&mut example("devices", include_str!("../templates/devices.rs"))?)?;
    }
    let schema = compiled.dictionary();
    let declared = schema.entities.iter().map(|entity| entity.rules.len()).sum::<usize>()
        + schema.types.iter().map(|ty| ty.rules.len()).sum::<usize>()
        + schema.global_rules.iter().map(|rule| rule.rules.len()).sum::<usize>();
    // Counted in what was written, not in what was meant to be.
    let mut with_code = 0;
    for path in files(&folder.join("src/dictionary"))? {
        with_code += fs::read_to_string(path)?.matches("check: Some(").count();
    }
    println!("| {name} | {} | {declared} | {with_code} | {seconds} s |", schema.entities.len());
    ensure!(with_code == declared || name.starts_with("page-"), "{name} lacks code for some rules");
    if name == RUN_ON_A_MODEL.0 {
        let model = options.data.join(RUN_ON_A_MODEL.1).canonicalize()?;
        let program = example("findings", include_str!("../templates/findings.rs"))?;
        agrees_with_interpreter(program, compiled, &model)?;
    }
    Ok(())
}

fn agrees_with_interpreter(mut program: Command, compiled: Compiled, model: &Path) -> Result<()> {
    let printed = program.arg(model).stderr(Stdio::inherit()).output()?.stdout;
    let store = Reader::new(express_interpreter::link(compiled)).open(model)?;
    let line = |it: &Finding| format!("{:?} {:?} {}\n", it.id, it.rule, it.message);
    let expected: String = store.validate().iter().map(line).collect();
    ensure!(!expected.is_empty(), "{} has no finding to compare", model.display());
    ensure!(printed == expected.as_bytes(), "its findings differ from the interpreter's");
    Ok(())
}
