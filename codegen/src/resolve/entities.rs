//! The inheritance graph and its constraints.

use express_parser::ast::{self, Declaration, SupertypeExpr};

use super::{Resolver, Site, Symbol};
use crate::model::*;

/// An entity may have this many supertypes, direct or not.
const MAX_SUPERTYPES: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub id: EntityId,
    /// Its index among all declarations.
    pub index: usize,
    pub site: Site<'a>,
    pub ast: &'a ast::Entity,
}

impl<'a> Resolver<'a> {
    pub(super) fn entities(&mut self) -> Option<()> {
        let mut sources: Vec<Source<'a>> = Vec::new();
        for (index, declared) in self.declared.iter().enumerate() {
            if let (Declaration::Entity(ast), Symbol::Entity(id)) = (declared.ast, declared.symbol)
            {
                sources.push(Source { id, index, site: declared.site, ast });
            }
        }
        sources.sort_by_key(|source| source.id);
        for source in &sources {
            self.model[source.id].is_abstract = source.ast.is_abstract;
            for name in &source.ast.subtype_of {
                match self.entity(source.site, name) {
                    Some(supertype) if self.model[source.id].supertypes.contains(&supertype) => {
                        let message = format!("the supertype `{name}` is listed twice");
                        self.error(source.site, "duplicate-name", name.span, message);
                    }
                    Some(supertype) => self.model[source.id].supertypes.push(supertype),
                    None => self.model[source.id].is_incomplete = true,
                }
            }
        }
        let order = self.supertypes_first(&sources);
        order.iter().try_for_each(|source| self.inherit(source))?;
        for id in self.model.entity_ids() {
            self.model[id].descendants.insert(0, id);
            for supertype in self.model[id].supertypes.clone() {
                self.model[supertype].subtypes.push(id);
            }
            let ancestors = self.model[id].ancestors.clone();
            ancestors
                .into_iter()
                .filter(|&ancestor| ancestor != id)
                .for_each(|ancestor| self.model[ancestor].descendants.push(id));
        }
        self.constraints();
        self.attributes(&order)
    }

    /// Orders the entities, cutting each inheritance cycle where it closes.
    fn supertypes_first(&mut self, sources: &[Source<'a>]) -> Vec<Source<'a>> {
        let (mut order, mut visited, mut on_path) =
            (Vec::new(), vec![false; sources.len()], vec![false; sources.len()]);
        for start in sources {
            let mut path =
                Vec::from_iter((!visited[usize::from(start.id.0)]).then_some((start.id, 0)));
            while let Some((id, next)) = path.pop() {
                let at = usize::from(id.0);
                let supertype = self.model[id].supertypes.get(next).copied();
                (visited[at], on_path[at]) = (true, supertype.is_some());
                let Some(supertype) = supertype else {
                    order.push(sources[at]);
                    continue;
                };
                if on_path[usize::from(supertype.0)] {
                    let steps = path.iter().map(|step| step.0);
                    let cycle = steps.skip_while(|&step| step != supertype).chain([id, supertype]);
                    let names: Vec<&str> =
                        cycle.take(20).map(|step| self.model[step].name.as_str()).collect();
                    let message =
                        format!("an entity cannot be its own supertype: {}", names.join(" -> "));
                    let source = &sources[at];
                    self.error(source.site, "inheritance-cycle", source.ast.name.span, message);
                    self.model[id].supertypes.remove(next);
                    self.model[id].is_incomplete = true;
                    path.push((id, next));
                } else {
                    path.push((id, next + 1));
                    path.extend((!visited[usize::from(supertype.0)]).then_some((supertype, 0)));
                }
            }
        }
        order
    }

    fn inherit(&mut self, source: &Source<'a>) -> Option<()> {
        let mut ancestors = Vec::new();
        for supertype in self.model[source.id].supertypes.clone() {
            self.model[source.id].is_incomplete |= self.model[supertype].is_incomplete;
            for ancestor in &self.model[supertype].ancestors {
                ancestors.extend((!ancestors.contains(ancestor)).then_some(*ancestor));
            }
            if ancestors.len() > MAX_SUPERTYPES {
                let name = &source.ast.name;
                let message =
                    format!("`{name}` has more supertypes than the limit of {MAX_SUPERTYPES}");
                self.error(source.site, "limit", name.span, message);
                return None;
            }
        }
        ancestors.push(source.id);
        self.model[source.id].ancestors = ancestors;
        Some(())
    }

    fn constraints(&mut self) {
        // An entity's own clause comes first, wherever the SUBTYPE_CONSTRAINTs on it stand.
        let mut declared = self.declared.clone();
        declared.sort_by_key(|declared| {
            (
                !matches!(declared.ast, Declaration::Entity(_)),
                declared.ast.name().node.to_ascii_lowercase(),
            )
        });
        for declared in declared {
            let site = declared.site;
            let (id, expression, total_over) = match (declared.ast, declared.symbol) {
                (Declaration::Entity(entity), Symbol::Entity(id)) => {
                    (id, &entity.supertype_of, &[][..])
                }
                (Declaration::SubtypeConstraint(constraint), _) => {
                    let Some(id) = self.entity(site, &constraint.entity) else { continue };
                    self.model[id].is_abstract |= constraint.is_abstract;
                    (id, &constraint.expression, &constraint.total_over[..])
                }
                _ => continue,
            };
            let expression =
                expression.as_ref().and_then(|expression| self.constraint(site, id, expression));
            let total_over: Vec<EntityId> =
                total_over.iter().filter_map(|name| self.subtype(site, id, name)).collect();
            let total_over = (!total_over.is_empty()).then_some(Constraint::TotalOver(total_over));
            self.model[id].constraints.extend(expression.into_iter().chain(total_over));
        }
    }

    fn constraint(
        &mut self,
        site: Site<'a>,
        owner: EntityId,
        expression: &SupertypeExpr,
    ) -> Option<Constraint> {
        let mut terms = |terms: &[SupertypeExpr]| {
            terms.iter().filter_map(|term| self.constraint(site, owner, term)).collect()
        };
        Some(match expression {
            SupertypeExpr::OneOf(listed) => Constraint::OneOf(terms(listed)),
            SupertypeExpr::And(listed) => Constraint::And(terms(listed)),
            SupertypeExpr::AndOr(listed) => Constraint::AndOr(terms(listed)),
            SupertypeExpr::Entity(name) => Constraint::Entity(self.subtype(site, owner, name)?),
        })
    }

    fn subtype(&mut self, site: Site<'a>, owner: EntityId, name: &ast::Ident) -> Option<EntityId> {
        let id = self.relative(site, name)?;
        if id != owner && self.model.is_a(id, owner) {
            return Some(id);
        }
        if !self.model[id].is_incomplete {
            let message = format!("`{name}` is not a subtype of `{}`", self.model[owner].name);
            self.error(site, "not-a-subtype", name.span, message);
        }
        None
    }
}
