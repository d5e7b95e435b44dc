//! Later versions nest an element's ports in it, and IFC2X3 has a relationship for each port.
//!
//! The way up is in the mapping, since one relationship becomes one there.

use express_diff::migrate::support::{Choice, MigrationDraft};
use express_runtime::{Instance, OwnedValue, Store};

use super::{Result, all, carried, one, related, roots, sets};
use crate::access::Access;
use crate::relation::NESTS;

const CONNECTION: &str = "IfcRelConnectsPortToElement";

/// Ports that are nested in an element.
struct Nest<'s> {
    relation: Instance<'s>,
    element: Instance<'s>,
    ports: Vec<Instance<'s>>,
    /// Those of them that the source does not connect to an element as well.
    unconnected: Vec<Instance<'s>>,
    has_only_ports: bool,
}

fn nests(source: &Store) -> impl Iterator<Item = Nest<'_>> {
    all(source, "IfcRelNests").filter_map(|relation| {
        let element = one(relation, "RelatingObject").filter(|it| it.is_a("IfcElement"))?;
        let mut ports = related(relation, "RelatedObjects");
        let mut seen = foldhash::HashSet::default();
        let port_count = ports.iter().filter(|it| it.is_a("IfcPort")).count();
        let has_only_ports = relation.list(NESTS.children).is_ok_and(|it| it.len() == port_count);
        ports.retain(|&it| it.is_a("IfcPort") && seen.insert(it));
        let unconnected = ports.iter().filter(|&&port| one(port, "ContainedIn").is_none());
        let unconnected = unconnected.copied().collect();
        (!ports.is_empty()).then_some(Nest {
            relation,
            element,
            ports,
            unconnected,
            has_only_ports,
        })
    })
}

fn host_by_connection(port: Instance<'_>) -> Option<Instance<'_>> {
    one(one(port, "ContainedIn")?, "RelatedElement")
}

/// A relationship that nests nothing but ports becomes the connection of the first.
pub(super) fn choices(source: &Store) -> impl Iterator<Item = Choice> {
    let reason = "IFC2X3 does not nest ports";
    nests(source)
        .filter(|nest| nest.has_only_ports && !nest.unconnected.is_empty())
        .map(move |nest| Choice { id: nest.relation.id(), entity: CONNECTION, reason })
}

pub(super) fn connect(draft: &mut MigrationDraft<'_>) -> Result {
    let mut connections = foldhash::HashSet::default();
    for Nest { relation, element, ports, unconnected, .. } in nests(draft.source()) {
        let id = relation.id();
        let Some(is_connection) = draft.model().instance(id).map(|it| it.is_a(CONNECTION)) else {
            continue;
        };
        if ports.iter().any(|&port| host_by_connection(port).is_some_and(|host| host != element)) {
            draft.lost(
                relation,
                "RelatedObjects",
                "a member: the port is connected to another element",
            );
        }
        let mut unconnected = carried(draft, unconnected).into_iter();
        if is_connection && let Some(first) = unconnected.next() {
            draft.set(id, "RelatingPort", OwnedValue::Reference(first))?;
            connections.insert(id);
        }
        for port in unconnected {
            let ends = [("RelatingPort", port), ("RelatedElement", element.id())];
            let values = ends.map(|(name, id)| (name, OwnedValue::Reference(id))).into();
            roots::add_like(draft, id, CONNECTION, values, "connects a port that was nested")?;
        }
        for port in carried(draft, ports).into_iter().filter(|_| !is_connection) {
            if draft.get(id, "RelatedObjects").is_some() {
                draft.adapted(id, "RelatedObjects", "its ports are connected instead");
                sets::leave_relationship(draft, id, port)?;
            }
        }
    }
    draft.settle(
        |leftover| {
            leftover.attribute == "RelatedObjects" && connections.contains(&leftover.owner.id())
        },
        "each port is connected by a relationship of its own",
    );
    Ok(())
}
