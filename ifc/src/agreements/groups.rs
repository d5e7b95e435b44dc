//! GRP001: no group is a member of itself.

use express_runtime::{Finding, Instance, Store, Value};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::fault;
use crate::access::Access;

pub(super) fn check(model: &Store) -> Vec<Finding> {
    let mut members: DiGraphMap<Instance<'_>, ()> = DiGraphMap::new();
    for assignment in model.iter().filter(|it| it.is_of(entity!(IfcRelAssignsToGroup))) {
        if let Value::Instance(group) =
            assignment.raw(attribute!(IfcRelAssignsToGroup.RelatingGroup))
        {
            let objects = attribute!(IfcRelAssignsToGroup.RelatedObjects);
            assignment.each_sound(objects, &mut Vec::new(), |member| {
                if member.is_of(entity!(IfcGroup)) {
                    members.add_edge(group, member, ());
                }
            });
        }
    }
    let mut circles = kosaraju_scc(&members);
    circles.retain(|groups| groups.len() > 1 || members.contains_edge(groups[0], groups[0]));
    let message = "This group is a member of itself, directly or through other groups. Take one \
        of them out of the next.";
    circles.into_iter().flatten().map(|group| fault(group, "GRP001.NoCycle", message)).collect()
}
