//! Any bytes are refused as an IDS, or can be audited, and give a verdict on a model.
#![no_main]

use std::sync::LazyLock;

use express_ifc::ids::{self, Document, Version};
use express_ifc::templates::Templates;
use express_ifc4x3::SCHEMA;
use express_runtime::{Reader, Store};

const ROOM: &[u8] = include_bytes!("../../../examples/pump-room.ifc");

static MODEL: LazyLock<Store> =
    LazyLock::new(|| Reader::new(&SCHEMA).jobs(1).read(ROOM).expect("it is Part 21"));
static VERSION: LazyLock<Version> =
    LazyLock::new(|| Version::new(&SCHEMA, Templates::standard(&SCHEMA)));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = Document::read("fuzzed.ids", bytes) else { return };
    if document.mistakes.iter().any(|mistake| !mistake.is_warning) {
        return;
    }
    let specifications: Vec<_> = document.specifications.iter().collect();
    for (specification, verdict) in specifications.iter().zip(ids::check(&specifications, &MODEL, 1, 9)) {
        assert!(verdict.failed <= verdict.applicable);
        assert!(verdict.failed == 0 || !verdict.findings.is_empty());
        let mistakes = ids::audit(specification, &[&VERSION]);
        assert!(mistakes.iter().all(|mistake| mistake.offset < document.text.len()));
    }
});
