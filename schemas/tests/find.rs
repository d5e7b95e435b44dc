//! The lock, and the search for a pinned schema, with a server on the loopback address.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::{fs, thread};

use express_codegen::Source;
use express_schemas::{Entry, Finder, Lock, sha256};

const TEXT: &str = "SCHEMA s;\nEND_SCHEMA;\n";

/// Answers one request.
fn serve(status: &'static str, body: String) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/s.exp", listener.local_addr().unwrap());
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream)
            .lines()
            .map_while(Result::ok)
            .take_while(|line| !line.is_empty())
            .for_each(drop);
        write!(
            stream,
            "HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
    });
    url
}

fn entry(urls: Vec<String>) -> Entry {
    Entry {
        name: "s".into(),
        file: "s.exp".into(),
        sha256: Some(sha256(&Source::new("s.exp", TEXT))),
        urls,
        ..Entry::default()
    }
}

#[test]
fn a_download_is_checked_and_then_cached() {
    let cache = tempfile::tempdir().unwrap();
    let finder = Finder { cache: Some(cache.path().into()), ..Finder::default() };
    let wrong =
        finder.find(&entry(vec![serve("200 OK", "SCHEMA evil; END_SCHEMA;".into())])).unwrap_err();
    assert!(wrong.is_mismatch && wrong.to_string().contains("but the lock pins"));
    Finder { read_only: true, ..finder.clone() }
        .find(&entry(vec![serve("200 OK", TEXT.into())]))
        .unwrap();
    assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);

    let urls =
        vec![serve("403 Forbidden", String::new()), serve("200 OK", TEXT.replace('\n', "\r\n"))];
    assert_eq!(finder.find(&entry(urls)).unwrap().text(), TEXT);
    let offline = Finder { offline: true, ..finder };
    assert_eq!(offline.find(&entry(vec![])).unwrap().text(), TEXT);
    fs::write(fs::read_dir(cache.path()).unwrap().next().unwrap().unwrap().path(), "spoilt")
        .unwrap();
    assert!(offline.find(&entry(vec![])).unwrap_err().to_string().contains("EXPRESS_SCHEMA_DIR"));
}

#[test]
fn a_failed_tls_handshake_is_an_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/s.exp", listener.local_addr().unwrap());
    thread::spawn(move || drop(listener.accept()));
    assert!(
        Finder::default()
            .find(&entry(vec![url.clone()]))
            .unwrap_err()
            .to_string()
            .contains(&format!("{url}: "))
    );
}

#[test]
fn the_folder_is_searched_first_and_its_files_are_checked() {
    let folder = tempfile::tempdir().unwrap();
    let finder = Finder { folder: Some(folder.path().into()), ..Finder::default() };
    assert!(!finder.find(&entry(vec![])).unwrap_err().is_mismatch);
    fs::write(folder.path().join("s.exp"), format!("{TEXT}-- changed")).unwrap();
    assert!(finder.find(&entry(vec![])).unwrap_err().is_mismatch);
    fs::write(folder.path().join("S (1).EXP"), format!("\u{feff}{TEXT}")).unwrap();
    assert!(finder.find(&entry(vec![])).unwrap().name().ends_with("S (1).EXP"));
}

#[test]
fn the_committed_lock_is_as_an_update_writes_it() {
    assert_eq!(Lock::built_in().to_text(), include_str!("../lock.toml"));
}

/// Every later release must go on reading this text.
#[test]
fn format_1_opens() {
    let text = "version = 1\n[[schema]]\nname = 'a'\nschema = 'A'\nfile = 'a.exp'\nurls = ['u']\ncommitted = true\nlicence = 'l'\nattribution = 't'\nlink = 'k'\naliases = ['B']\nacyclic = ['a.b']\n";
    let lock = Lock::parse(&format!("{text}sha256 = '{}'", "0".repeat(64))).unwrap();
    assert_eq!(lock.for_file_schema("b").unwrap().acyclic, ["a.b"]);
    assert!(
        Lock::parse(&text.replace("version = 1", "version = 2\nnew = 1"))
            .unwrap_err()
            .to_string()
            .contains("format 2")
    );
    assert!(Lock::parse(&text.replace("'a.exp'", "'../a.exp'")).is_err());
}

#[test]
fn a_downloaded_page_is_found_in_the_cache() {
    let page = "<html><body><p>A shop.</p><pre>ENTITY item; END_ENTITY;</pre></body></html>";
    let pinned = Entry {
        file: "s.html".into(),
        sha256: Some(sha256(&Source::from_bytes("s.html", page.as_bytes()))),
        ..entry(vec![serve("200 OK", page.into())])
    };
    let cache = tempfile::tempdir().unwrap();
    let finder = Finder { cache: Some(cache.path().into()), ..Finder::default() };
    let downloaded = finder.find(&pinned).unwrap();
    let cached = Finder { offline: true, ..finder }.find(&pinned).unwrap();
    assert_eq!(cached.text(), downloaded.text());
}

#[test]
fn the_object_identifier_chooses_the_edition() {
    let lock = Lock::built_in();
    for (identifier, name) in [
        ("", "ap242"),
        (" { 1 0 10303 442 1 1 4 }", "ap242"),
        (" { 1 0 10303 442 3 1 4 }", "ap242e3"),
        (". {1 0 10303 442 4 1 4}", "ap242e3"),
        ("{iso standard 10303 part(442) version(5) object(1)}", "ap242e4"),
        (" { 1 0 10303 442 9 1 4 }", "ap242e4"),
        (" { 1 0 10303 214 5 1 1 }", "ap242"),
        (" { 1 0 10303 442 99999999999 }", "ap242"),
    ] {
        let text = format!("ap242_managed_model_based_3d_engineering_mim_lf{identifier}");
        assert_eq!(lock.for_file_schema(&text).unwrap().name, name, "{text}");
    }
}
