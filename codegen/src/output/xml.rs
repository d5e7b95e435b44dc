//! The feature `xml` of a generated crate, by which its `open` takes XML and archives.

use express_runtime::source::CrateSource;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Files;
use super::manifest::{Runtime, in_git, shared_runtime};
use crate::{Compiler, Error};

const READER: &str = "express-xml";

/// Where the feature's crates are.
#[derive(Clone, Debug, Default)]
pub enum XmlSupport {
    /// The generated crate has no such feature.
    #[default]
    Absent,
    /// In the workspace that it is a member of.
    Workspace,
    /// In copies, of those among these that it needs.
    Copied(Vec<CrateSource>),
}

impl Compiler {
    /// Gives the generated crate the feature `xml`.
    #[doc(hidden)]
    pub fn xml_support(self, xml_support: XmlSupport) -> Self {
        Self { xml_support, ..self }
    }

    /// Names the crate whose `xml::schema_name` knows this schema's namespaces.
    #[doc(hidden)]
    pub fn xml_crate(self, name: impl Into<String>) -> Self {
        Self { xml_crate: Some(name.into()), ..self }
    }

    /// What the documentation of `open` gains, and its body.
    pub(crate) fn open_function(&self) -> (TokenStream, TokenStream) {
        if matches!(self.xml_support, XmlSupport::Absent) {
            return (quote!(), quote!(Model::open(path)));
        }
        let library =
            self.xml_crate.as_ref().map(|name| format_ident!("{}", name.replace('-', "_")));
        let namer = library.map_or(quote!(|_| None), |library| quote!(#library::xml::schema_name));
        let docs = quote!(#[doc = " With the feature `xml`, it takes XML and zip archives too."]);
        let body = quote! {
            #[cfg(feature = "xml")]
            return express_xml::open(path, #namer);
            #[cfg(not(feature = "xml"))]
            Model::open(path)
        };
        (docs, body)
    }
}

/// What the feature adds to a crate.
#[derive(Default)]
pub(super) struct XmlFeature {
    pub feature: String,
    pub dependencies: String,
    pub files: Files,
}

impl XmlFeature {
    pub fn new(options: &Compiler, package: &str, runtime: &Runtime) -> Result<Self, Error> {
        let names: Vec<&str> = [READER].into_iter().chain(options.xml_crate.as_deref()).collect();
        let mut added = Self::default();
        let mut enabled: Vec<String> = names.iter().map(|name| format!("\"dep:{name}\"")).collect();
        let mut depend = |source: &str| {
            enabled.extend(options.xml_crate.iter().map(|name| format!("\"{name}/xml\"")));
            for name in &names {
                added.dependencies += &format!("{name} = {{ {source}, optional = true }}\n");
            }
        };
        match (&options.xml_support, runtime) {
            (XmlSupport::Absent, _) => return Ok(added),
            (XmlSupport::Workspace, _) => depend("workspace = true"),
            (XmlSupport::Copied(_), Runtime::Git(address)) => depend(&in_git(address)),
            (XmlSupport::Copied(sources), _) => {
                for name in names {
                    let missing = || Error::Usage(format!("there is no copy of {name} to give"));
                    let source =
                        sources.iter().find(|source| source.name == name).ok_or_else(missing)?;
                    added.copy(source, package, runtime)?;
                }
            }
        }
        added.feature =
            format!("# `open` takes XML and zip archives too.\nxml = [{}]\n", enabled.join(", "));
        Ok(added)
    }

    fn copy(
        &mut self,
        source: &CrateSource,
        package: &str,
        runtime: &Runtime,
    ) -> Result<(), Error> {
        let name = source.name;
        let folder = name.trim_start_matches("express-");
        let beside = |part: &str| {
            format!("express-{part} = {{ package = \"{package}-{part}\", path = \"../{part}\" }}\n")
        };
        let mut dependencies = match runtime {
            Runtime::At(path) => shared_runtime(path)?,
            _ => beside("runtime"),
        };
        if name != READER {
            dependencies += &beside("xml");
        }
        self.files.extend(super::copy::files(source, package, &dependencies));
        self.dependencies += &format!(
            "{name} = {{ package = \"{package}-{folder}\", path = \"{folder}\", optional = true }}\n"
        );
        Ok(())
    }
}
