//! Every entity of a version of IFC, carried to other versions.

use std::collections::BTreeMap;

use anyhow::Result;
use express_ifc::migration::migrator;
use harness::unaccounted;

use super::super::Run;
use super::Versions;

/// An entry that fits no pair of versions has a slip in it.
pub(super) fn mappings_fit(run: &mut Run, versions: Versions) -> Result<()> {
    let mut entries: BTreeMap<String, bool> = BTreeMap::new();
    for source in versions {
        for target in versions {
            for (place, fits) in migrator(source, target).entries(source)? {
                *entries.entry(place).or_default() |= fits;
            }
        }
    }
    entries.retain(|_, fits| !*fits);
    check!(run, entries.is_empty(), "these mapping entries never apply: {:?}", entries.keys());
    Ok(())
}

pub(super) fn none_vanishes(run: &mut Run, versions: Versions) -> Result<()> {
    let [ifc2x3, ifc4, ifc4x1, ifc4x2, ifc4x3] = versions;
    for (source, targets) in [
        (ifc2x3, &[ifc4, ifc4x3][..]),
        (ifc4, &[ifc2x3, ifc4x3]),
        (ifc4x2, &[ifc4x1, ifc4x3]),
        (ifc4x3, &[ifc2x3, ifc4]),
    ] {
        let samples = unaccounted::samples(source);
        for &target in targets {
            let migrator = migrator(source, target);
            let mut lost = 0;
            let mut faults = Vec::new();
            for sample in &samples {
                let migration = migrator.run(&sample.model)?;
                faults.extend(unaccounted::find(&sample.model, &migration));
                lost += sample.lost_in(&migration);
            }
            let entities: usize = samples.iter().map(|sample| sample.subjects.len()).sum();
            let route = format!("{} to {}", source.name(), target.name());
            println!("migrate {route}: of {entities} entities, {lost} are reported as lost");
            check!(run, faults.is_empty(), "{route}: {}", faults.join("; "));
        }
    }
    Ok(())
}
