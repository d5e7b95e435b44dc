//! Takes each instance through the checks of its entity, on several threads.

use std::sync::Mutex;

use express_runtime::{Finding, Instance, Store};

use super::deprecated::Deprecation;
use super::geometry::{self, Geometry};
use super::{groups, orphans, units};
use crate::access::Access;
use crate::names::Entity;

type Check = for<'m> fn(&Geometry<'m>, Instance<'m>, &mut Vec<Finding>);

/// Each check, with the entity that it is for.
fn checks() -> [(&'static Entity, Check); 8] {
    [
        (entity!(IfcPolyLoop), geometry::check_loop),
        (entity!(IfcPolyline), geometry::check_polyline),
        (entity!(IfcIndexedPolyCurve), geometry::check_indexed_curve),
        (entity!(IfcFace), geometry::check_face),
        (entity!(IfcConnectedFaceSet), geometry::check_shell),
        (entity!(IfcTessellatedFaceSet), geometry::check_mesh),
        (entity!(IfcArbitraryClosedProfileDef), geometry::check_profile),
        (entity!(IfcProject), |_, project, findings| units::check(project, findings)),
    ]
}

/// What is to be done with the instances of one entity.
struct Plan<'d> {
    checks: Vec<Check>,
    deprecations: Vec<&'d Deprecation>,
}

pub(super) fn run(model: &Store, jobs: usize) -> Vec<Finding> {
    let schema = model.schema();
    let deprecations = Deprecation::all(schema);
    let checks = checks().map(|(entity, check)| Some((entity.find(schema)?, check)));
    let plan = |entity: &express_runtime::dictionary::Entity| Plan {
        checks: (checks.iter().flatten())
            .filter_map(|(of, check)| entity.ancestors.contains(of).then_some(*check))
            .collect(),
        deprecations: deprecations.iter().filter(|it| it.concerns(entity.ancestors)).collect(),
    };
    let plans: Vec<Plan<'_>> = schema.entities.iter().map(plan).collect();
    let geometry = Geometry::of(model);
    // Whichever thread comes first begins with these, and so takes fewer instances.
    let of_whole_model = Mutex::new([orphans::check, groups::check].into_iter());
    let next_of_whole_model = || of_whole_model.lock().ok()?.next();
    let found = model.share_out(jobs, |instances| {
        let whole = std::iter::from_fn(next_of_whole_model);
        let mut findings: Vec<Finding> = whole.flat_map(|check| check(model)).collect();
        for instance in instances {
            let Some(entity) = instance.entity_id() else { continue };
            let plan = &plans[usize::from(entity.0)];
            plan.checks.iter().for_each(|check| check(&geometry, instance, &mut findings));
            findings.extend(plan.deprecations.iter().filter_map(|it| it.check(instance)));
        }
        findings
    });
    found.into_iter().flatten().collect()
}
