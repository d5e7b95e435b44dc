//! Runs the command line in a folder of its own.
#![allow(dead_code, reason = "each test program uses a part")]

use std::fs;
use std::io::Write;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub const ROOM: &str = include_str!("../../../examples/pump-room.ifc");

/// A folder with no schema in reach and no way to download one.
pub struct Desk(pub TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = desk.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        desk
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
        command
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env_remove("EXPRESS_SCHEMA_DIR")
            .env_remove("CLICOLOR_FORCE");
        command.env("EXPRESS_OFFLINE", "1").env("EXPRESS_CACHE_DIR", self.0.path().join(".cache"));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        ran(&mut self.command(line))
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    /// The findings of `expressc validate ARGUMENTS` on one model.
    pub fn findings(&self, arguments: &str) -> Vec<Value> {
        let ran = self.run(&format!("validate {arguments} --format json"));
        assert_eq!(ran.err, "");
        ran.json()[0]["findings"].as_array().unwrap().clone()
    }

    pub fn zip(&self, name: &str, entries: &[&str]) {
        let mut archive = zip::ZipWriter::new(fs::File::create(self.0.path().join(name)).unwrap());
        for entry in entries {
            archive.start_file(*entry, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(ROOM.as_bytes()).unwrap();
        }
        archive.finish().unwrap();
    }
}

/// A Part 21 file of `schema` with the instances in `data`.
pub fn model(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn ran(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}
