//! Small random functions and rules give the same findings with and without the optimiser.

mod gatherers;
mod paths;
mod values;

use std::collections::BTreeSet;
use std::ops::Range;

use express_codegen::ir::Op;
use express_interpreter::runtime::{FindingKind, Reader};
use express_interpreter::{Compiler, Source};

/// `SEEDS=1000` searches further.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

#[derive(Default)]
struct Comparison {
    /// The names of the shortcuts and typed operations that some schema had.
    met: BTreeSet<String>,
    broken_rules: usize,
}

impl Comparison {
    /// `models` are DATA sections.
    fn run(&mut self, schema: &str, models: &[String]) {
        let compiler = Compiler::new().source(Source::new("s.exp", schema));
        let optimised = compiler.compile().unwrap_or_else(|error| panic!("{error}\n{schema}"));
        let mut note = |name: String| self.met.insert(name.split('(').next().unwrap().to_owned());
        optimised.code().walk_code(&mut |expr| match &expr.op {
            Op::Shortcut(shortcut) => _ = note(format!("{shortcut:?}")),
            Op::Typed(typed) => _ = note(format!("{typed:?}")),
            _ => {}
        });
        for function in optimised.code().functions.iter().filter(|it| it.ancestry.is_some()) {
            note(format!("ancestry of {}", function.name));
        }
        let plain = compiler.without_optimiser().compile().unwrap();
        let schemas = [optimised, plain].map(express_interpreter::link);
        for data in models {
            let model = format!("ISO-10303-21;DATA;\n{data}ENDSEC;END-ISO-10303-21;");
            let [found, expected] =
                schemas.map(|it| Reader::new(it).read(model.as_bytes()).unwrap().validate());
            let differs = found.iter().zip(&expected).find(|(found, expected)| found != expected);
            assert!(found == expected, "{differs:#?}\n{schema}\n{data}");
            self.broken_rules += found.iter().filter(|it| it.kind == FindingKind::Where).count();
        }
    }

    fn assert_met(&self, names: &[&str]) {
        assert!(self.broken_rules > 100);
        for name in names {
            assert!(self.met.contains(*name), "no schema has {name}: {:?}", self.met);
        }
    }
}
