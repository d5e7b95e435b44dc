//! Follows references, whatever attributes they stand in. No walk here is recursive.

use foldhash::HashSet;

use crate::{Copies, ErrorKind, Instance, Result, Store, Value};

/// A value that is no aggregate, with its place in a record.
#[derive(Clone, Copy, Debug)]
pub struct Leaf<'m> {
    /// The instance that has it.
    pub owner: Instance<'m>,
    /// The position of its attribute.
    pub slot: usize,
    /// How many typed values of that attribute come before it.
    pub number: usize,
    /// The value. One that names its type is a single leaf, whatever is inside it.
    pub value: Value<'m>,
}

impl<'m> Value<'m> {
    /// It nests only as deep as the store allows.
    fn each_leaf(self, visit: &mut impl FnMut(Self)) {
        match self {
            Self::List(list) => list.iter().for_each(|member| member.each_leaf(visit)),
            leaf => visit(leaf),
        }
    }

    /// Calls `visit` with each reference in it, dangling or not.
    fn each_reference(self, visit: &mut impl FnMut(Self)) {
        match self {
            Self::List(list) => list.iter().for_each(|member| member.each_reference(visit)),
            Self::Typed(typed) => typed.value().each_reference(visit),
            Self::Instance(_) | Self::Dangling(_) => visit(self),
            _ => {}
        }
    }
}

#[doc(hidden)]
impl<'m> Instance<'m> {
    /// Its typed values and its references, also those inside a typed value, in order.
    fn links(self) -> Vec<Leaf<'m>> {
        let mut links = Vec::new();
        for (slot, value) in self.values().enumerate() {
            let mut number = 0;
            value.each_leaf(&mut |leaf| {
                let mut add = |value| links.push(Leaf { owner: self, slot, number, value });
                let is_typed = matches!(leaf, Value::Typed(_));
                if is_typed {
                    add(leaf);
                }
                leaf.each_reference(&mut add);
                number += usize::from(is_typed);
            });
        }
        links
    }

    /// The typed values and the other instances that it leads to, depth first and each instance once.
    /// Each comes with the number of steps by which the walk first met it, at most `most_steps`.
    pub fn reachable(self, most_steps: usize) -> Vec<(Leaf<'m>, usize)> {
        let mut found = Vec::new();
        let mut seen = HashSet::from_iter([self]);
        let mut path = vec![self.links().into_iter()];
        while let Some(links) = path.last_mut() {
            let Some(link) = links.next() else {
                path.pop();
                continue;
            };
            match link.value {
                Value::Typed(_) => found.push((link, path.len())),
                Value::Instance(target) if seen.insert(target) => {
                    found.push((link, path.len()));
                    if path.len() < most_steps {
                        path.push(target.links().into_iter());
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// For each reference to it, the instance that makes it and the position of the attribute. They
    /// are sorted by the entity, then by that position, and then by id.
    pub fn references_to_it(self) -> Vec<(Self, usize)> {
        let mut found = Vec::new();
        let schema = self.store.schema;
        for (role, index) in self.store.referrers(self.index) {
            let referrer = Self { index, ..self };
            let slots = referrer.shape().slots;
            match role.zip(slots.iter().position(|&slot| Some(schema.origin(slot)) == role)) {
                Some((role, slot)) => {
                    let count = self.store.reference_count(index, self.id(), role);
                    found.extend(std::iter::repeat_n((referrer, slot), count));
                }
                // The index has no position for a value that the schema has no attribute for.
                None => {
                    let links = referrer.links().into_iter().filter(|it| it.slot >= slots.len());
                    let own =
                        links.filter(|it| matches!(it.value, Value::Instance(to) if to == self));
                    found.extend(own.map(|link| (referrer, link.slot)));
                }
            }
        }
        found.sort_by_key(|&(it, slot)| (it.shape().ancestors.last(), slot, it.id()));
        found
    }

    /// Whether `other`, which may be of another model, says the same at any depth. Ids do not count.
    pub fn is_alike(self, other: Instance<'_>) -> bool {
        let mut compared = HashSet::default();
        let mut open = vec![(Value::Instance(self), Value::Instance(other))];
        while let Some(pair) = open.pop() {
            match pair {
                (Value::Instance(a), Value::Instance(b)) if !compared.insert((a, b)) => {}
                (Value::Instance(a), Value::Instance(b))
                    if a.entity_name() == b.entity_name()
                        && a.values().count() == b.values().count() =>
                {
                    open.extend(a.values().zip(b.values()));
                }
                (Value::Instance(_), _) | (_, Value::Instance(_)) => return false,
                (Value::List(a), Value::List(b)) if a.len() == b.len() => {
                    open.extend(a.iter().zip(b.iter()));
                }
                (Value::Typed(a), Value::Typed(b)) if a.name() == b.name() => {
                    open.push((a.value(), b.value()));
                }
                (a, b) if a.to_owned_value() == b.to_owned_value() => {}
                _ => return false,
            }
        }
        true
    }
}

impl Store {
    /// As [`copy_instance_from`](Self::copy_instance_from), but each copy has a higher id than those
    /// that it refers to, except in a cycle.
    #[doc(hidden)]
    pub fn copy_bottom_up(&mut self, root: Instance<'_>, copies: &mut Copies) -> Result<u64> {
        let is_copied = |it: Instance<'_>| {
            copies.get(it.reference()).is_some_and(|copy| self.instance(copy).is_some())
        };
        if let Some(copy) = copies.get(root.reference()).filter(|_| is_copied(root)) {
            return Ok(copy);
        }
        let mut order = Vec::new();
        let mut seen = HashSet::from_iter([root]);
        let mut path = vec![(root, root.links().into_iter())];
        while let Some((owner, links)) = path.last_mut() {
            match links.next().map(|link| link.value) {
                None => order.extend(path.pop().map(|(done, _)| done)),
                Some(Value::Instance(next)) if !is_copied(next) && seen.insert(next) => {
                    path.push((next, next.links().into_iter()));
                }
                Some(Value::Dangling(id)) => {
                    let message = format!("it refers to #{id}, which does not exist");
                    return Err(owner.fault(ErrorKind::BadValue, message));
                }
                Some(_) => {}
            }
        }
        // A constructed instance has no id to be remembered by, so it is copied with its owner.
        for needed in order.into_iter().filter(|&it| it != root && !it.is_computed()) {
            self.copy_instance_from(needed, copies)?;
        }
        self.copy_instance_from(root, copies)
    }
}
