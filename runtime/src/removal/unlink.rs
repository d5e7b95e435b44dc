//! Removes one instance, whatever that does to the validity of the others.

use crate::dictionary::AttributeId;
use crate::{ErrorKind, Instance, OwnedValue, Result, Store};

/// `value` without its references to `#id`; `None` if it is one.
fn without(value: OwnedValue, id: u64) -> Option<OwnedValue> {
    Some(match value {
        OwnedValue::Reference(target) if target == id => return None,
        OwnedValue::List(members) => {
            OwnedValue::List(members.into_iter().filter_map(|it| without(it, id)).collect())
        }
        OwnedValue::Typed(name, inner) => OwnedValue::Typed(name, Box::new(without(*inner, id)?)),
        other => other,
    })
}

impl Store {
    /// Removes `#id` and nothing else. A list that holds it loses the member, and an attribute that
    /// is it becomes unset, even a mandatory one. So does an OPTIONAL list that is left empty.
    ///
    /// Unlike [`remove_deep`](Self::remove_deep), this can leave other instances invalid.
    pub fn remove_and_unlink(&mut self, id: u64) -> Result<()> {
        let index = self.existing(id)?.index;
        let mut links = Vec::new();
        for (role, source) in self.referrers(index).filter(|&(_, source)| source != index) {
            let referrer = Instance { store: self, index: source };
            let slot =
                referrer.shape().slots.iter().find(|&&it| Some(self.schema.origin(it)) == role);
            let Some(&slot) = slot.filter(|&&it| self.schema.attribute(it).is_explicit()) else {
                let message = format!("it refers to #{id} where its schema has no attribute");
                return Err(referrer.fault(ErrorKind::StillReferenced, message));
            };
            links.push((source, slot));
        }
        for (source, slot) in links {
            self.unlink(source, slot, index)?;
        }
        self.remove(&[id])
    }

    /// Takes the record `target` out of one attribute of the record `source`.
    fn unlink(&mut self, source: u32, slot: AttributeId, target: u32) -> Result<()> {
        let (role, is_optional) = (self.schema.origin(slot), self.schema.attribute(slot).optional);
        let [source_id, id] = [source, target].map(|index| self.records[index as usize].id);
        // A long list is changed in place. That fails where there is no list, and skips inner ones.
        let has_own_id = self.ids.get(source_id) == Some(source);
        if has_own_id
            && self.remove_members(source_id, role, &[id]).is_ok_and(|left| left > 0)
            && self.referrers_by(target, role).binary_search(&source).is_err()
        {
            return Ok(());
        }
        let old = Instance { store: self, index: source }.stored(role).to_owned_value();
        let new = without(old, id).filter(|it| !is_optional || *it != OwnedValue::List(Vec::new()));
        self.assign(source, &[(slot, new.unwrap_or(OwnedValue::Unset))])
    }
}
