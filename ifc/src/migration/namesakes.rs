//! Since IFC4, no owner may have two property sets of one name.

use std::collections::{BTreeMap, HashMap};

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, Value};

use super::sets::{append, give, property_sets, take_away};
use super::{Result, related, roots, text};

/// Gives each of `owners` only one set of each name. Sets that agree are joined, and so keep their
/// name. Others that share such a set, and have no namesake of it, keep it as it is.
pub(super) fn make_names_unique(
    draft: &mut MigrationDraft<'_>,
    owners: impl Iterator<Item = u64>,
) -> Result {
    let mut groups: BTreeMap<Vec<u64>, Vec<u64>> = BTreeMap::new();
    for owner in owners.filter_map(|id| draft.model().instance(id)) {
        let mut by_name: HashMap<&str, Vec<u64>> = HashMap::new();
        for set in property_sets(owner) {
            text(set, "Name")
                .into_iter()
                .for_each(|name| by_name.entry(name).or_default().push(set.id()));
        }
        for namesakes in by_name.into_values().filter(|sets| sets.len() > 1) {
            groups.entry(namesakes).or_default().push(owner.id());
        }
    }
    groups.iter().try_for_each(|(namesakes, owners)| resolve(draft, namesakes, owners))
}

/// What is to become of several sets of one name.
#[derive(Default)]
struct Resolution {
    /// The properties that the first set gains.
    gained: Vec<u64>,
    joined: Vec<u64>,
    /// The sets that give a property another value than an earlier one does, or have another description.
    renamed: Vec<u64>,
}

fn resolution<'m>(namesakes: impl Iterator<Item = Instance<'m>>) -> Resolution {
    let content = |it: Instance<'m>| {
        (it.entity_name(), it.values().map(Value::to_owned_value).collect::<Vec<_>>())
    };
    let mut resolution = Resolution::default();
    let mut known: HashMap<Option<&str>, Instance<'_>> = HashMap::new();
    let mut description = None;
    for (at, set) in namesakes.enumerate() {
        let own_description = text(set, "Description");
        description = if at == 0 { own_description } else { description };
        let properties = related(set, "HasProperties");
        let differs = |&it: &Instance<'m>| {
            known.get(&text(it, "Name")).is_some_and(|&known| content(known) != content(it))
        };
        if properties.iter().any(differs)
            || own_description.is_some() && own_description != description
        {
            resolution.renamed.push(set.id());
            continue;
        }
        let new = properties.into_iter().filter(|&it| known.insert(text(it, "Name"), it).is_none());
        let new: Vec<u64> = new.map(Instance::id).collect();
        if at > 0 {
            resolution.gained.extend(new);
            resolution.joined.push(set.id());
        }
    }
    resolution
}

fn resolve(draft: &mut MigrationDraft<'_>, namesakes: &[u64], owners: &[u64]) -> Result {
    let Resolution { gained, joined, renamed } =
        resolution(namesakes.iter().filter_map(|&id| draft.model().instance(id)));
    if !gained.is_empty() {
        let set = unshared(draft, namesakes[0], owners)?;
        append(draft, set, "HasProperties", gained)?;
        draft.adapted(set, "HasProperties", "gains those of another set of the same name");
    }
    for set in joined {
        for &owner in owners {
            take_away(draft, owner, set, "changes, since two sets of one name are joined")?;
        }
        if draft.model().instance(set).is_some_and(|it| it.each_referrer().next().is_none()) {
            draft.remove(&[set], "is joined to another set of the same name")?;
        }
    }
    for set in renamed {
        let own = unshared(draft, set, owners)?;
        super::repairs::make_name_unique(draft, own)?;
    }
    Ok(())
}

/// `#set` if only `owners` have it, and otherwise a copy that takes its place for them.
fn unshared(draft: &mut MigrationDraft<'_>, set: u64, owners: &[u64]) -> Result<u64> {
    let Some(instance) = draft.model().instance(set) else { return Ok(set) };
    let objects = |relation: Instance<'_>| match relation.get("RelatedObjects") {
        Ok(Value::List(objects)) => objects.len(),
        _ => 0,
    };
    let of_objects: usize = related(instance, "DefinesOccurrence").into_iter().map(objects).sum();
    if of_objects + related(instance, "DefinesType").len() <= owners.len() {
        return Ok(set);
    }
    let reason = "is a copy of a shared set, to be changed";
    let copy = roots::copy(draft, set, Vec::new(), reason)?;
    give(draft, owners, copy, reason)?;
    for &owner in owners {
        take_away(draft, owner, set, "changes, since a copy takes the place of a shared set")?;
    }
    Ok(copy)
}
