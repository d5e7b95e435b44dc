//! buildingSMART's labelled cases of IDS, and files as people wrote them.

use anyhow::Result;
use express_toolkit::Outcome;

use super::Run;

pub(super) fn run(run: &mut Run) -> Result<()> {
    let specifications_in = |folders| -> Result<Vec<String>> {
        Ok(run.files(folders)?.into_iter().filter(|it| it.ends_with(".ids")).collect())
    };
    let cases = specifications_in(&["ids/cases"])?;
    let real = specifications_in(&["ids/examples", "ids/real"])?;
    for case in &cases {
        let model = format!("{}.ifc", case.trim_end_matches(".ids"));
        let status = run.expressc(&["ids", "--spec", case, &model])?.status;
        let label = case.rsplit('/').next().and_then(|name| name.split('-').next());
        let is_right = matches!(
            (label, status),
            (Some("pass"), Some(0)) | (Some("fail"), Some(1)) | (Some("invalid"), Some(1 | 2))
        );
        check!(run, is_right, "{case} exits with {status:?}");
        if label == Some("pass") {
            // What a model meets cannot be impossible.
            let schema = run.schemas.open(run.data.join(&model))?.schema().clone();
            let report = run.schemas.ids(run.data.join(case))?.check(Some(&schema))?;
            let first = report.findings().next();
            check!(run, report.outcome() == Outcome::Fine, "{case} is taken for faulty: {first:?}");
        }
    }
    for file in &real {
        let said = run.expressc(&["ids", "--spec", file, "models/AC20-FZK-Haus.ifc"])?;
        check!(run, matches!(said.status, Some(0 | 1)), "{file}: {}", said.errors);
    }
    println!("IDS: {} cases, {} real files", cases.len(), real.len());
    Ok(())
}
