//! Reads the `ConceptRoot`s of a view, and works out how their concepts inherit.

use express_runtime::Schema;
use foldhash::HashMap;

use super::ModelView;
use super::checks::{Checks, has_rules};
use crate::concepts::concept::{CheckId, Concept, Root};
use crate::concepts::matching::{Expression, Names, Operator};
use crate::concepts::{Concepts, Problem, Requirement};
use crate::markup::{Element, printable};

/// The longest chain of base concepts.
const MAX_BASES: usize = 64;

pub fn resolve(view: &ModelView, schema: &'static Schema) -> Concepts {
    let mut checks = Checks::new(view, Names::new(schema));
    warn_of_unread(view, &mut checks);
    let mut roots = Vec::new();
    let mut written = Vec::new();
    for element in root_elements(view, schema) {
        let concepts = element.listed("Concepts", "Concept").into_iter();
        written.extend(concepts.map(|element| Written { element, root: roots.len() }));
        roots.push(root(element, &mut checks));
    }
    let family = Family::new(&written, &roots, schema);
    let own: Vec<_> = (0..written.len()).map(|at| family.own_rules(at, &mut checks)).collect();
    let concepts = (0..written.len()).map(|at| family.concept(at, &own, &mut checks)).collect();
    let Checks { checks, warnings, .. } = checks;
    Concepts { schema, roots, concepts, checks, warnings: warnings.into_iter().collect() }
}

/// The roots of the views for this schema. If the file has none for it, all roots.
fn root_elements<'v>(view: &'v ModelView, schema: &Schema) -> Vec<&'v Element> {
    let views = view.descendants("ModelView");
    let is_for_schema = |view: &&Element| {
        let names = view.get("applicableSchema");
        names.is_none_or(|names| names.split([';', ' ']).any(|name| schema.reads(name)))
    };
    if !views.iter().any(is_for_schema) {
        return view.descendants("ConceptRoot");
    }
    let chosen = views.into_iter().filter(is_for_schema);
    chosen.flat_map(|view| view.listed("Roots", "ConceptRoot")).collect()
}

/// Says which parts of mvdXML 1.2 the file uses that change no verdict here.
fn warn_of_unread(view: &ModelView, checks: &mut Checks<'_>) {
    let mut unread = view.descendants("DefaultSettings");
    unread.extend(view.descendants("Specializations"));
    for element in unread {
        let message = format!("`{}` is not of mvdXML 1.1, and is ignored", element.name);
        checks.warnings.insert(element.place.problem(message));
    }
    for filter in view.descendants("Applicability") {
        if filter.get("minOccurrence").or(filter.get("maxOccurrence")).is_some() {
            let message = "the number of occurrences is not of mvdXML 1.1, and is not checked";
            checks.warnings.insert(filter.place.problem(message));
        }
    }
}

fn root(element: &Element, checks: &mut Checks<'_>) -> Root {
    let entity_name =
        element.get("applicableRootEntity").or(element.get("name")).unwrap_or_default();
    let entity = checks.names.entity(entity_name).map_err(|why| element.place.problem(why));
    checks.warnings.extend(entity.clone().err());
    let filter = element.child("Applicability").filter(|filter| has_rules(filter));
    Root {
        name: printable(element.get("name").unwrap_or(entity_name)),
        entity: entity.ok(),
        applicability: filter.map(|filter| checks.of(filter, filter)),
    }
}

/// A `Concept` element, and the position of its root.
struct Written<'v> {
    element: &'v Element,
    root: usize,
}

impl Written<'_> {
    fn template(&self) -> Option<String> {
        self.element.child("Template")?.id("ref")
    }

    fn name(&self) -> Option<String> {
        self.element.get("name").map(str::to_owned)
    }
}

/// The concepts of a view, as they refer to each other.
struct Family<'f, 'v> {
    written: &'f [Written<'v>],
    roots: &'f [Root],
    schema: &'static Schema,
    by_id: HashMap<String, usize>,
    /// The concepts with each name, and those with each template.
    by_kind: HashMap<String, Vec<usize>>,
}

impl<'f, 'v> Family<'f, 'v> {
    fn new(written: &'f [Written<'v>], roots: &'f [Root], schema: &'static Schema) -> Self {
        let mut by_id = HashMap::default();
        let mut by_kind: HashMap<String, Vec<usize>> = HashMap::default();
        for (at, concept) in written.iter().enumerate() {
            if let Some(id) = concept.element.id("uuid") {
                by_id.entry(id).or_insert(at);
            }
            for kind in concept.template().into_iter().chain(concept.name()) {
                by_kind.entry(kind).or_default().push(at);
            }
        }
        Self { written, roots, schema, by_id, by_kind }
    }

    /// A concept, then its base, then the base of that.
    fn lineage(&self, at: usize) -> Result<Vec<usize>, Problem> {
        let mut lineage = vec![at];
        let mut element = self.written[at].element;
        while let Some(id) = element.id("baseConcept") {
            let Some(&base) = self.by_id.get(&id) else {
                // What is replaced whole is not missed.
                if element.flag("override") {
                    break;
                }
                return Err(element.place.problem(format!("the view has no base concept `{id}`")));
            };
            if lineage.contains(&base) {
                return Err(element.place.problem("the concept is its own base"));
            }
            if lineage.len() > MAX_BASES {
                let message = format!("its bases pass the limit of {MAX_BASES}");
                return Err(self.written[at].element.place.problem(message));
            }
            lineage.push(base);
            element = self.written[base].element;
        }
        Ok(lineage)
    }

    /// What a concept asks for itself. One that only refers to a base, or cancels it, has nothing.
    fn own_rules(&self, at: usize, checks: &mut Checks<'v>) -> Option<Expression<CheckId>> {
        let element = self.written[at].element;
        let lineage = match self.lineage(at) {
            Ok(lineage) => lineage,
            Err(problem) => return Some(checks.failed("the rules of its base concept", problem)),
        };
        if !has_rules(element) && (element.flag("override") || lineage.len() > 1) {
            return None;
        }
        let mut elements = lineage.iter().map(|&at| self.written[at].element);
        let user = elements.find(|element| element.child("Template").is_some());
        Some(checks.of(element, user.unwrap_or(element)))
    }

    fn concept(
        &self,
        at: usize,
        own_rules: &[Option<Expression<CheckId>>],
        checks: &mut Checks<'v>,
    ) -> Concept {
        let Written { element, root } = self.written[at];
        let lineage = self.lineage(at).unwrap_or_else(|_| vec![at]);
        let is_override = |&at: &usize| self.written[at].element.flag("override");
        let inherited = lineage.iter().position(is_override).map_or(lineage.len(), |last| last + 1);
        let mut rules: Vec<_> =
            lineage[..inherited].iter().rev().filter_map(|&at| own_rules[at].clone()).collect();
        let mut elements = lineage.iter().map(|&at| self.written[at].element);
        let stating =
            elements.find(|element| !element.listed("Requirements", "Requirement").is_empty());
        Concept {
            name: printable(element.get("name").or(element.get("uuid")).unwrap_or_default()),
            root,
            root_name: self.roots[root].name.clone(),
            entity: self.roots[root].entity.map(|entity| self.schema.entity(entity).name),
            requirements: stating.map(|element| requirements(element, checks)).unwrap_or_default(),
            overrides: if is_override(&at) { self.overridden(at, &lineage) } else { Vec::new() },
            rules: match rules.len() {
                0 | 1 => rules.pop(),
                _ => Some(Expression::Group(Operator::And, rules)),
            },
        }
    }

    /// Its bases. If it names none, the concepts of supertypes that have its name or its template.
    fn overridden(&self, at: usize, lineage: &[usize]) -> Vec<usize> {
        let concept = &self.written[at];
        let entity = self.roots[concept.root].entity;
        let Some(entity) = entity.filter(|_| concept.element.get("baseConcept").is_none()) else {
            return lineage[1..].to_vec();
        };
        let is_inherited = |other: &usize| {
            let owner = self.roots[self.written[*other].root].entity;
            owner.is_some_and(|owner| {
                owner != entity && self.schema.entity(entity).ancestors.contains(&owner)
            })
        };
        for kind in concept.name().into_iter().chain(concept.template()) {
            let found: Vec<usize> =
                self.by_kind[&kind].iter().copied().filter(is_inherited).collect();
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }
}

/// What is required for each exchange. A model is an export, so that comes before any import.
fn requirements(concept: &Element, checks: &mut Checks<'_>) -> Vec<(Option<String>, Requirement)> {
    let mut elements = concept.listed("Requirements", "Requirement");
    elements.sort_by_key(|element| element.id("applicability").as_deref() == Some("import"));
    let mut stated = Vec::new();
    for element in elements {
        let word = element.get("requirement").unwrap_or_default();
        match Requirement::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(word)) {
            Some(requirement) => stated.push((element.id("exchangeRequirement"), requirement)),
            None => {
                let hint = checks
                    .names
                    .suggestion(word, Requirement::ALL.map(Requirement::name).into_iter());
                checks
                    .warnings
                    .insert(element.place.problem(format!("`{word}` is no requirement{hint}")));
            }
        }
    }
    stated
}
