//! Writes a Rust type for each template.
//!
//! ```
//! use express_ifc::generate::Generator;
//! use express_ifc::templates::Templates;
//!
//! let schema = &express_ifc4::SCHEMA;
//! let templates = Templates::standard(schema).expect("IFC4's are built in");
//! let files = Generator::new(&templates, schema, "express_ifc4")?.to_files("mod.rs");
//! assert!(files["pset_wall_common.rs"].contains("pub is_external: Option<ifc::IfcBoolean>,"));
//! # Ok::<(), express_runtime::Error>(())
//! ```

mod declarations;

use std::collections::BTreeMap;

use express_runtime::{Result, Schema};

use crate::access::bad_value;
use crate::templates::Templates;
use declarations::{Declaration, Declarations};

/// The Rust code of some templates. It needs the crate `express_ifc`, and that of the schema.
pub struct Generator {
    schema_crate: String,
    /// In the order of their modules.
    declarations: Vec<Declaration>,
}

impl Generator {
    /// `schema_crate` is the path of the code that was generated from `schema`, such as
    /// `express_ifc4` or `crate::ifc2x3`.
    pub fn new(templates: &Templates, schema: &'static Schema, schema_crate: &str) -> Result<Self> {
        let is_name = |part: &str| {
            part.starts_with(|first: char| first.is_ascii_alphabetic())
                && part.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        };
        if !schema_crate.split("::").all(is_name) {
            return Err(bad_value(format!(
                "{schema_crate:?} is not the path of a crate or module"
            )));
        }
        let mut declarations = Declarations::of(templates, schema);
        declarations.sort_by(|a, b| a.module.cmp(&b.module));
        Ok(Self { schema_crate: schema_crate.to_owned(), declarations })
    }

    /// A file for each type, named after it, and one called `root`: `mod.rs` or `lib.rs`.
    pub fn to_files(&self, root: &str) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        let mut modules = self.heading();
        for Declaration { module, name, code, .. } in &self.declarations {
            modules += &format!("mod {module};\npub use {module}::{name};\n");
            files.insert(format!("{module}.rs"), code.clone());
        }
        files.insert(root.to_owned(), modules);
        files
    }

    /// All of it as one text, for a build script to write and a module to `include!`.
    pub fn to_module(&self) -> String {
        let mut text = self.heading();
        for Declaration { module, name, code, .. } in &self.declarations {
            text += &format!("mod {module} {{\n{code}}}\npub use {module}::{name};\n");
        }
        text
    }

    /// The name of each set's struct, with an entity that may hold it.
    #[doc(hidden)]
    pub fn sets(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declarations.iter().filter_map(|set| Some((set.name.as_str(), set.holder?)))
    }

    fn heading(&self) -> String {
        format!("use {} as ifc;\n\n", self.schema_crate)
    }
}
