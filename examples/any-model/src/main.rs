//! Validates each model that the command line names, and prints one SARIF log.

use express_toolkit::{Checks, Format, Report, Result, Schemas};

fn main() -> Result<()> {
    let (schemas, checks) = (Schemas::standard(), Checks::new());
    let mut report = Report::default();
    for path in std::env::args().skip(1) {
        report.extend(schemas.open(path)?.validate(&checks));
    }
    report.write(Format::Sarif, std::io::stdout())
}
