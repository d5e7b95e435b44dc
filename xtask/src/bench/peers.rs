//! The programs that expressc is measured against. Each may be missing.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::workspace;

pub struct Peers {
    python: Option<OsString>,
    ifc_lite: Option<PathBuf>,
    has_web_ifc: bool,
    has_ifctester: bool,
    /// A line for each peer: its version, or how to get it.
    pub versions: Vec<String>,
}

fn own(file: &str) -> PathBuf {
    workspace::root().join("xtask/peers").join(file)
}

pub fn answer(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

impl Peers {
    pub fn find(folder: &Path) -> Self {
        let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
        let shell = answer(Command::new(&python).arg(own("ifcopenshell_peer.py")).arg("version"));
        let tester = answer(Command::new(&python).arg(own("ifctester_peer.py")).arg("version"));
        let web = answer(Command::new("node").arg(own("web_ifc_peer.js")));
        let cargo = |arguments: &[&str]| {
            let mut command = workspace::cargo();
            command.env("CARGO_TARGET_DIR", folder.join("ifc-lite")).current_dir(own("ifc-lite"));
            answer(command.args(arguments))
        };
        let lite = cargo(&["build", "--release"])
            .and_then(|_| Some(cargo(&["pkgid", "ifc-lite-core"])?.rsplit('@').next()?.to_owned()));
        let line = |name: &str, version: &Option<String>, how: &str| {
            format!("{name}: {}", version.clone().unwrap_or_else(|| format!("missing ({how})")))
        };
        Self {
            versions: vec![
                line("IfcOpenShell", &shell, "pip install ifcopenshell pytest, or set PYTHON"),
                line("ifctester", &tester, "pip install ifctester"),
                line("ifc-lite-core", &lite, "xtask/peers/ifc-lite did not build"),
                line("web-ifc", &web, "npm install web-ifc; NODE_PATH names its node_modules"),
            ],
            python: shell.map(|_| python),
            ifc_lite: lite.map(|_| folder.join("ifc-lite/release/ifc-lite-peer")),
            has_web_ifc: web.is_some(),
            has_ifctester: tester.is_some(),
        }
    }

    pub fn ifcopenshell(&self, task: &str, model: &Path, output: Option<&Path>) -> Option<Command> {
        let mut command = self.python("ifcopenshell_peer.py", &[&task, &model])?;
        command.args(output);
        Some(command)
    }

    /// The Python that has IfcOpenShell, if there is one.
    pub fn interpreter(&self) -> Option<Command> {
        self.python.as_ref().map(Command::new)
    }

    /// One of the scripts in `xtask/peers`, if IfcOpenShell is there.
    pub fn python(&self, script: &str, arguments: &[&dyn AsRef<OsStr>]) -> Option<Command> {
        let mut command = self.interpreter()?;
        command.arg(own(script)).args(arguments);
        Some(command)
    }

    pub fn ifctester(&self, arguments: &[&dyn AsRef<OsStr>]) -> Option<Command> {
        self.python("ifctester_peer.py", arguments).filter(|_| self.has_ifctester)
    }

    pub fn ifc_lite(&self, model: &Path) -> Option<Command> {
        let mut command = Command::new(self.ifc_lite.as_ref()?);
        command.arg(model);
        Some(command)
    }

    pub fn web_ifc(&self, model: &Path) -> Option<Command> {
        let mut command = Command::new("node");
        command.arg(own("web_ifc_peer.js")).arg(model);
        self.has_web_ifc.then_some(command)
    }
}
