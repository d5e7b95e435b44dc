//! Joins the parsed sources into schemas, laying pages over their base.

use std::collections::HashMap;
use std::path::Path;

use express_parser::{Parsed, Source, ast};

/// A source with its syntax tree.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub source: &'a Source,
    pub parsed: &'a Parsed,
    pub is_skeleton: bool,
    /// It was found because another takes from it.
    pub is_included: bool,
    /// It holds rules that are to run beside the schema, and changes nothing in that.
    pub is_rules: bool,
}

pub(crate) struct Unit<'a> {
    pub name: String,
    /// `None` for the schema made up to hold pages that have no base.
    pub ast: Option<&'a ast::Schema>,
    pub input: Input<'a>,
    pub declarations: Vec<(Input<'a>, &'a ast::Declaration)>,
}

impl<'a> Unit<'a> {
    fn of(schema: &'a ast::Schema, input: Input<'a>) -> Self {
        let declarations = schema.declarations.iter().map(|it| (input, it)).collect();
        Self { name: schema.name.node.clone(), ast: Some(schema), input, declarations }
    }
}

pub(crate) struct Inputs<'a> {
    pub units: Vec<Unit<'a>>,
    /// The schema that files are written for: the first that no other takes from.
    pub root: usize,
    /// Further names by which the root can be referred to.
    pub root_aliases: &'a [String],
}

impl<'a> Inputs<'a> {
    /// `files` must not be empty.
    pub fn new(base: &[Input<'a>], files: &[Input<'a>]) -> Self {
        let mut units = Vec::new();
        let mut overlay = Vec::new();
        for (at, &input) in base.iter().chain(files).enumerate() {
            for schema in &input.parsed.schemas {
                let unit = Unit::of(schema, input);
                // Over a base, a schema that takes nothing from another is a set of changes to it.
                let is_over_base = !base.is_empty() && at >= base.len() && !input.is_included;
                if is_over_base && schema.interfaces.is_empty() {
                    overlay.extend(unit.declarations);
                } else {
                    units.push(unit);
                }
            }
            overlay.extend(input.parsed.fragments.iter().map(|declaration| (input, declaration)));
        }
        if units.is_empty() {
            units.push(Unit {
                name: name_from_file(files[0].source.name()),
                ast: None,
                input: files[0],
                declarations: Vec::new(),
            });
        }
        let interfaces = units.iter().filter_map(|unit| unit.ast).flat_map(|it| &it.interfaces);
        let imported: Vec<&ast::Ident> = interfaces.map(|from| &from.schema).collect();
        let is_top = |unit: &Unit<'_>| {
            !unit.input.is_included
                && !imported.iter().any(|name| name.node.eq_ignore_ascii_case(&unit.name))
        };
        let root = units.iter().position(is_top).unwrap_or(0);
        let mut inputs = Self { root, units, root_aliases: &[] };
        inputs.lay_over(overlay);
        inputs
    }

    /// Adds the schemas of `rules`, which may refer to the root by any of `root_aliases`.
    pub fn with_rules(mut self, rules: &[Input<'a>], root_aliases: &'a [String]) -> Self {
        for &input in rules {
            self.units.extend(input.parsed.schemas.iter().map(|schema| Unit::of(schema, input)));
        }
        Self { root_aliases, ..self }
    }

    /// Each declaration replaces the one of its name, or else joins the root schema.
    fn lay_over(&mut self, overlay: Vec<(Input<'a>, &'a ast::Declaration)>) {
        let key = |declaration: &ast::Declaration| declaration.name().node.to_ascii_lowercase();
        let mut places = HashMap::new();
        for unit in (0..self.units.len()).chain([self.root]).filter(|_| !overlay.is_empty()) {
            for (at, (_, declaration)) in self.units[unit].declarations.iter().enumerate() {
                places.insert(key(declaration), (unit, at));
            }
        }
        for (input, declaration) in overlay {
            let end = (self.root, self.units[self.root].declarations.len());
            let (unit, at) = *places.entry(key(declaration)).or_insert(end);
            let declarations = &mut self.units[unit].declarations;
            match declarations.get_mut(at) {
                // Two versions in one source are a mistake, which `declare` reports.
                Some((old_input, old))
                    if !std::ptr::eq(old_input.source, input.source) || *old == declaration =>
                {
                    (*old_input, *old) = (input, declaration)
                }
                _ => declarations.push((input, declaration)),
            }
        }
    }
}

fn name_from_file(file: &str) -> String {
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
        stem
    } else {
        format!("page_{stem}")
    }
}
