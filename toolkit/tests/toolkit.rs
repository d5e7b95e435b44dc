//! The toolkit on a host that has neither a disk nor a network.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use express_toolkit::ifc::Uuid;
use express_toolkit::runtime::files::{Content, FileKind, Files};
use express_toolkit::*;
use serde_json::{Value, json};

const ROOM: &str = include_str!("../../examples/pump-room.ifc");
const VIEW: &str = include_str!("../../examples/handover.mvdxml");
const SHOP: &str =
    "SCHEMA shop; ENTITY item; price : REAL; WHERE paid : price > 0; END_ENTITY; END_SCHEMA;";

#[derive(Clone, Default)]
struct Memory {
    files: Arc<Mutex<BTreeMap<PathBuf, Vec<u8>>>>,
    downloads: Arc<Mutex<Vec<String>>>,
}

impl Memory {
    fn with(files: &[(&str, &str)]) -> Self {
        let memory = Self::default();
        files.iter().for_each(|(name, text)| memory.put(name, text));
        memory
    }

    fn put(&self, name: &str, text: &str) {
        self.files.lock().unwrap().insert(name.into(), text.into());
    }
}

impl Files for Memory {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        let size = self.files.lock().unwrap().get(path).map(|bytes| bytes.len() as u64);
        size.map(FileKind::File).or(self.list(path).unwrap().first().map(|_| FileKind::Folder))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Content>> {
        let bytes = self.files.lock().unwrap().get(path).cloned();
        Ok(Box::new(Cursor::new(bytes.ok_or(io::ErrorKind::NotFound)?)))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        Ok(self
            .files
            .lock()
            .unwrap()
            .keys()
            .filter(|it| it.parent() == Some(folder))
            .cloned()
            .collect())
    }

    fn replace(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut bytes = Vec::new();
        fill(&mut bytes)?;
        self.files.lock().unwrap().insert(path.into(), bytes);
        Ok(())
    }
}

impl Host for Memory {
    fn files(&self) -> &dyn Files {
        self
    }

    fn download(&self, url: &str) -> io::Result<Vec<u8>> {
        self.downloads.lock().unwrap().push(url.to_owned());
        Ok(b"not what the lock pins".to_vec())
    }

    fn now(&self) -> Duration {
        Duration::from_secs(86_400)
    }

    fn random_uuid(&self) -> Uuid {
        Uuid::from_u128(5)
    }

    fn threads(&self) -> usize {
        3
    }
}

fn model(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('{schema}'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    )
}

fn rules(report: &Report) -> Vec<&str> {
    report.findings().filter_map(|finding| finding.rule.as_deref()).collect()
}

fn printed(report: &Report, format: Format) -> String {
    let mut out = Vec::new();
    report.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_model_is_the_same_in_every_format() -> Result<()> {
    let schemas = Schemas::new(Memory::default());
    let room = schemas.open(Input::bytes("room", ROOM))?;
    for name in ["a.ifc", "a.ifcxml", "a.ifczip", "a.stpz"] {
        room.save(name)?;
        let mut bytes = Vec::new();
        schemas.open(name)?.write(Output::stream(&mut bytes, ModelFormat::of(name)?))?;
        let again = schemas.open(Input::stream("again", Cursor::new(bytes)))?;
        assert_eq!(rules(&again.validate(&Checks::new())), ["IfcPump.CorrectPredefinedType"]);
        assert!(!Path::new(name).exists());
    }
    Ok(())
}

#[test]
fn a_header_chooses_among_ones_own_schemas_too() -> Result<()> {
    let host = Memory::with(&[("a.stp", &model("SHOP", "#1=ITEM(0.);")), ("SHOP", SHOP)]);
    let schemas = Schemas::new(host);
    assert_eq!(schemas.open("a.stp").unwrap_err().kind(), ErrorKind::MissingSchema);
    let schemas = schemas.with(SchemaSpec::text("shop.exp", SHOP))?;
    assert_eq!(rules(&schemas.open("a.stp")?.validate(&Checks::new())), ["item.paid"]);
    Ok(())
}

#[test]
fn a_schema_is_made_once_and_again_only_when_its_text_changes() -> Result<()> {
    let host = Memory::with(&[("shop.exp", SHOP)]);
    let schemas = Schemas::new(host.clone());
    let first = schemas.get("shop.exp")?.dictionary();
    for _ in 0..1000 {
        assert!(std::ptr::eq(first, schemas.clone().jobs(1).get("shop.exp")?.dictionary()));
    }
    assert!(std::ptr::eq(first, schemas.get(SchemaSpec::text("other.exp", SHOP))?.dictionary()));
    assert!(!std::ptr::eq(
        first,
        schemas.get(SchemaSpec::from("shop.exp").skip_rule("item"))?.dictionary()
    ));
    host.put("shop.exp", &SHOP.replace("item", "ware"));
    assert!(schemas.get("shop.exp")?.dictionary().find_entity("ware").is_some());
    Ok(())
}

#[test]
fn the_host_gives_the_time_and_the_randomness() -> Result<()> {
    let fresh = Model::new("new.ifc", &Schemas::new(Memory::default()).get("ifc4")?);
    assert_eq!(fresh.new_global_id().to_uuid(), Uuid::from_u128(5));
    let mut text = Vec::new();
    fresh.write(Output::stream(&mut text, ModelFormat::Part21))?;
    assert!(String::from_utf8_lossy(&text).contains("1970-01-02T00:00:00"));
    Ok(())
}

#[test]
fn a_batch_keeps_its_order_and_tries_a_download_once() -> Result<()> {
    let host = Memory::default();
    for at in 10..40 {
        host.put(
            &format!("m/{at}.ifc"),
            &if at % 3 == 0 { model("IFC2X3", "") } else { ROOM.into() },
        );
    }
    let mut batch = Batch::new(&Schemas::new(host.clone()));
    batch.add("m")?;
    let mut seen = Vec::new();
    batch.validate(
        &ReadOptions::default(),
        &Checks::new(),
        |_| {},
        |file| {
            seen.push((file.file.replace('\\', "/"), file.outcome()));
            Ok(())
        },
    )?;
    let outcome = |at| if at % 3 == 0 { Outcome::CouldNotRun } else { Outcome::Faults };
    assert_eq!(seen, Vec::from_iter((10..40).map(|at| (format!("m/{at}.ifc"), outcome(at)))));
    let mut asked = host.downloads.lock().unwrap().clone();
    let times = asked.len();
    asked.sort();
    asked.dedup();
    assert!(times > 0 && times == asked.len(), "{times} downloads of {asked:?}");
    Ok(())
}

#[test]
fn an_error_of_the_caller_ends_a_batch() {
    let mut batch = Batch::new(&Schemas::new(Memory::default()));
    (0..50).for_each(|_| batch.add(Input::bytes("room", ROOM)).unwrap());
    let mut calls = 0;
    let ended = batch.validate(
        &ReadOptions::default(),
        &Checks::new(),
        |_| {},
        |_| {
            calls += 1;
            Err(io::Error::from(io::ErrorKind::BrokenPipe).into())
        },
    );
    assert_eq!((ended.unwrap_err().kind(), calls), (ErrorKind::Io(io::ErrorKind::BrokenPipe), 1));
}

#[test]
fn one_report_takes_every_source_of_findings() -> Result<()> {
    let room = ROOM.replace("'0kF7wQ2Lr5Bv8nXc3Tz1Ad", "'9kF7wQ2Lr5Bv8nXc3Tz1Ad");
    let schemas = Schemas::new(Memory::with(&[("room.ifc", &room), ("view.mvdxml", VIEW)]));
    let checks =
        Checks::new().global_ids().property_sets().concepts(schemas.model_view("view.mvdxml", [])?);
    let mut report = schemas.open("room.ifc")?.validate(&checks);
    report.extend(schemas.check(SchemaSpec::text("slip.exp", SHOP.replace("REAL", "money")))?);
    let expected =
        ["IfcPump.CorrectPredefinedType", "IfcRoot.GlobalId", "IfcPump.Typed", "unknown-name"];
    assert_eq!((rules(&report), report.outcome()), (expected.to_vec(), Outcome::Faults));
    for format in [Format::Text, Format::Json, Format::Sarif] {
        let text = printed(&report, format);
        assert!(expected.iter().all(|rule| text.contains(rule)), "{text}");
    }
    let log: Value = printed(&report, Format::Sarif).parse().unwrap();
    let last = &log["runs"][0]["results"][3]["locations"][0]["physicalLocation"];
    assert_eq!(last["artifactLocation"], json!({ "uri": "slip.exp" }));
    Ok(())
}

#[test]
fn a_recommendation_is_a_warning_and_passes() -> Result<()> {
    let view = VIEW.replace("mandatory", "recommended");
    let schemas = Schemas::new(Memory::with(&[("room.ifc", ROOM)]));
    let view = schemas.model_view(Input::bytes("view", view), [])?;
    let report = schemas.open("room.ifc")?.check_concepts(&view)?;
    assert_eq!((rules(&report), report.outcome()), (vec!["IfcPump.Typed"], Outcome::Fine));
    assert!(printed(&report, Format::Json).contains("\"severity\":\"warning\""));
    Ok(())
}

#[test]
fn what_could_not_be_read_blocks_writing_until_it_is_accepted() -> Result<()> {
    let host = Memory::with(&[("cut.ifc", &ROOM[..ROOM.find("#22=").unwrap() + 20])]);
    let notices = Arc::new(Mutex::new(Vec::new()));
    let heard = notices.clone();
    let schemas =
        Schemas::new(host.clone()).on_notice(move |it| heard.lock().unwrap().push(it.to_string()));
    let cut = schemas.open("cut.ifc")?;
    for error in [cut.save("b.ifc").unwrap_err(), cut.migrate(&schemas.get("ifc4")?).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::WouldLoseData);
        assert!(error.to_string().starts_with("nothing was written"), "{error}");
    }
    assert_eq!(host.kind(Path::new("b.ifc")), None);
    let mut options = ReadOptions::default();
    options.discard_unreadable = true;
    schemas.convert("cut.ifc", &options, Output::file("b.ifc")?)?;
    assert_eq!(schemas.open("b.ifc")?.store().len(), 17);
    assert!(notices.lock().unwrap()[0].starts_with("warning: cut.ifc: line 26"), "{notices:?}");
    Ok(())
}

#[test]
fn errors_have_kinds() {
    let schemas =
        Schemas::new(Memory::with(&[("a.ifc", "%PDF-1.4"), ("slip.exp", "SCHEMA s; ENTITY")]));
    assert_eq!(schemas.open("b.ifc").unwrap_err().kind(), ErrorKind::Io(io::ErrorKind::NotFound));
    assert_eq!(schemas.open("a.ifc").unwrap_err().kind(), ErrorKind::NotAModel);
    assert_eq!(schemas.get("ifc5").unwrap_err().kind(), ErrorKind::MissingSchema);
    let faulty = schemas.get("slip.exp").unwrap_err();
    assert_eq!((faulty.kind(), faulty.diagnostics()[0].id), (ErrorKind::FaultySchema, "syntax"));
}

#[test]
fn ones_own_schema_is_known_by_name_wherever_a_schema_is_asked_for() -> Result<()> {
    let schemas = Schemas::new(Memory::default()).with(SchemaSpec::text("shop.exp", SHOP))?;
    let page = SchemaSpec::text("toy.md", "ENTITY toy SUBTYPE OF (item); END_ENTITY;");
    assert!(schemas.get_over(page.clone(), "shop")?.has_base());
    assert_eq!(schemas.check(page.clone().base("shop"))?.outcome(), Outcome::Fine);
    assert_eq!(schemas.check_syntax("shop")?.files()[0].file, "shop.exp");
    let mut options = ReadOptions::default();
    options.schema = Some(schemas.get(SchemaSpec::from("shop").skip_rule("item.paid"))?);
    let stock = schemas.open_with(Input::bytes("a", model("SHOP", "#1=ITEM(0.);")), &options)?;
    let report = stock.validate(&Checks::new());
    assert_eq!(Vec::from_iter(report.findings().map(|it| it.kind)), [FindingKind::Unevaluated]);
    Ok(())
}

#[test]
fn a_listener_may_ask_for_a_schema() -> Result<()> {
    let schemas = Schemas::new(Memory::with(&[("shop.exp", SHOP)]));
    let (inner, heard) = (schemas.clone(), Arc::new(Mutex::new(None)));
    let kept = heard.clone();
    let schemas = schemas.on_notice(move |_| *kept.lock().unwrap() = inner.get("shop.exp").ok());
    schemas.get(SchemaSpec::text("slip.exp", SHOP.replace("price >", "cost >")).without_rules())?;
    assert!(heard.lock().unwrap().is_some());
    Ok(())
}

#[test]
fn a_views_findings_can_be_limited_or_ignored() -> Result<()> {
    let pump = "#90=IFCPUMP('1kF7wQ2Lr5Bv8nXc3Tz1Ad',$,$,$,$,$,$,$,$);#21=";
    let schemas =
        Schemas::new(Memory::with(&[("a.ifc", &ROOM.replace("#21=", pump)), ("v", VIEW)]));
    let (room, view) = (schemas.open("a.ifc")?, schemas.model_view("v", [])?);
    let typed = |report: &Report| rules(report).iter().filter(|it| it.ends_with(".Typed")).count();
    let all = room.check_concepts(&view)?;
    let first = room.check_concepts(&view.clone().most_findings(1))?;
    assert_eq!((typed(&all), typed(&first), first.outcome()), (2, 1, Outcome::Faults));
    assert_eq!(printed(&all, Format::Text), printed(&first, Format::Text));
    assert_eq!(typed(&room.validate(&Checks::new().concepts(view.clone()))), 2);
    assert_eq!(typed(&room.validate(&Checks::new().concepts(view.clone()).ignore("typed"))), 0);
    assert_eq!(typed(&room.validate(&Checks::new().ignore("typed").concepts(view))), 0);
    Ok(())
}
