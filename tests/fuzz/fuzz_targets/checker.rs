//! Any text that parses is checked. A schema without errors is optimised, printed as Rust and run.
#![no_main]

use express_codegen::{Compiler, Source};
use express_runtime::{OwnedValue, Store};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Faulty code is skipped, so that one slip does not keep the rest from the later passes.
    let compiler = Compiler::new().source(Source::new("a.exp", text)).skip_faulty_rules(true);
    let Ok(compiled) = compiler.compile() else { return };
    compiled.to_module().expect("what passes the checker can be generated");
    let mut model = Store::new(express_interpreter::link(compiled));
    for entity in model.schema().entities {
        let _may_be_refused = model.insert(entity.name, &vec![OwnedValue::from(1); entity.slots.len()]);
    }
    model.validate();
});
