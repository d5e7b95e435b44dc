//! Validates many files, the small ones side by side.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Mutex;

use express_runtime::files::{FileKind, has_extension};
use express_runtime::support::on_workers;
use express_xml::archive::PART21_EXTENSIONS;

use crate::terminal::shown;
use crate::{
    Checks, Error, FileReport, Input, ModelFormat, ReadOptions, Result, Schema, Schemas, lock,
};

/// Files smaller than this are checked side by side, each on one thread; larger ones get every thread.
const LARGE: u64 = 4 << 20;
const MOST_THREADS: usize = 256;

/// Models to validate together.
///
/// ```no_run
/// use express_toolkit::{Batch, Checks, ReadOptions, Schemas};
///
/// let mut batch = Batch::new(&Schemas::standard());
/// batch.add("models")?;
/// batch.validate(&ReadOptions::default(), &Checks::new(), |_bytes| {}, |file| {
///     println!("{}: {} findings", file.file, file.findings().len());
///     Ok(())
/// })?;
/// # Ok::<(), express_toolkit::Error>(())
/// ```
#[derive(Debug)]
pub struct Batch {
    schemas: Schemas,
    /// With their sizes, as far as those are known.
    inputs: Vec<(Input, u64)>,
}

impl Batch {
    /// A batch with no model yet.
    pub fn new(schemas: &Schemas) -> Self {
        Self { schemas: schemas.clone(), inputs: Vec::new() }
    }

    /// Adds a model, or all the models under a folder, sorted by path. In a folder, hidden names
    /// and links to folders are skipped.
    pub fn add(&mut self, input: impl Into<Input>) -> Result<()> {
        let (input, files) = (input.into(), self.schemas.files());
        let sized = |input: Input| match input.kind(files) {
            Some(FileKind::File(size)) => (input, size),
            _ => (input, 0),
        };
        if input.kind(files) != Some(FileKind::Folder) {
            self.inputs.push(sized(input));
            return Ok(());
        }
        let is_visible = |path: &Path| {
            !path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."))
        };
        let mut paths = files.walk(&input.name, is_visible).map_err(Error::in_file(&input.name))?;
        paths.retain(|path| self.is_model(path));
        if paths.is_empty() {
            let kinds = ".ifc, .ifcxml, .ifczip, .stp, .step, .stpz, .p21, .spf or .gz";
            fail!("{} holds no {kinds} model", shown(&input.name));
        }
        self.inputs.extend(paths.into_iter().map(Input::from).map(sized));
        Ok(())
    }

    /// A `.xml` or `.gz` file may be anything, so its name or else its header must say more.
    fn is_model(&self, path: &Path) -> bool {
        let files = self.schemas.files();
        let holds_model = || {
            files.is_file(path) && Input::from(path).open(files).is_ok_and(|mut it| it.is_model())
        };
        if has_extension(path, &["xml", "gz"]) {
            has_extension(&path.with_extension(""), PART21_EXTENSIONS) || holds_model()
        } else {
            ModelFormat::of(path).is_ok()
        }
    }

    /// How many models it has.
    pub fn files(&self) -> usize {
        self.inputs.len()
    }

    /// How large they are together.
    pub fn bytes(&self) -> u64 {
        self.inputs.iter().map(|(_, size)| size).sum()
    }

    /// Gives `each` the report of every model, in the order in which they were added. A model that
    /// cannot be opened has a report too. An error from `each` ends the run.
    ///
    /// `progress` is called, from any thread, with each further number of [bytes](Self::bytes) done.
    pub fn validate(
        self,
        options: &ReadOptions,
        checks: &Checks,
        progress: impl Fn(u64) + Sync,
        mut each: impl FnMut(FileReport) -> Result<()> + Send,
    ) -> Result<()> {
        // A failure is kept too, so that a download is tried once.
        let by_header: Mutex<HashMap<Vec<String>, Result<Schema>>> = Mutex::default();
        let is_alone = self.inputs.len() == 1;
        let check = |schemas: &Schemas, (input, size): (Input, u64)| {
            let name = input.name.clone();
            let opened = schemas.read(input, options, |_, names| {
                let mut known = lock(&by_header);
                known.entry(names.to_vec()).or_insert_with(|| schemas.for_header(names)).clone()
            });
            let model = match opened {
                Ok(model) => model.settled(options),
                Err(error) => {
                    // That it is no model is a fault only for the check against the schema.
                    let error = if checks.omits_schema { Error::other(error) } else { error };
                    return FileReport {
                        time: schemas.host.now(),
                        ..FileReport::failed(&name, error)
                    };
                }
            };
            progress(size / 2);
            let instances = model.store().len().max(1) as u64;
            checks.run(&model, is_alone, &|done| progress(size / 2 * done as u64 / instances))
        };
        let on_one_thread = self.schemas.clone().jobs(1);
        let mut inputs = self.inputs.into_iter().peekable();
        while let Some(first) = inputs.next() {
            let is_small = first.1 < LARGE;
            let mut run = vec![first];
            run.extend(std::iter::from_fn(|| inputs.next_if(|next| is_small && next.1 < LARGE)));
            match run.len() {
                1 => each(check(&self.schemas, run.remove(0)))?,
                length => {
                    let threads = self.schemas.threads().min(length).min(MOST_THREADS);
                    side_by_side(run, threads, |input| check(&on_one_thread, input), &mut each)?;
                }
            }
        }
        Ok(())
    }
}

/// Does `work` for the `items` on several threads, and gives `each` the results in order.
fn side_by_side<T: Send, R: Send>(
    items: Vec<T>,
    threads: usize,
    work: impl Fn(T) -> R + Sync,
    each: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let queue = Mutex::new(items.into_iter().enumerate());
    let next = || lock(&queue).next();
    let delivery = Mutex::new((BTreeMap::new(), 0, each));
    let worker = |_stack| {
        while let Some((at, item)) = next() {
            let result = work(item);
            let (waiting, due, each) = &mut *lock(&delivery);
            waiting.insert(at, result);
            while let Some(result) = waiting.remove(due) {
                each(result).inspect_err(|_| lock(&queue).by_ref().for_each(drop))?;
                *due += 1;
            }
        }
        Ok(())
    };
    on_workers(threads, worker).into_iter().collect()
}
