//! Tells apart the instances that have no GlobalId: by their content, and by what uses them.
//!
//! The hashes are part of the stored format. A change to them needs a new version of that.

use std::collections::HashMap;

use express_ifc::facts::global_id_text;
use express_runtime::{Instance, Store, Value};
use sha2::{Digest, Sha256};

/// The content of an instance takes in what it refers to through this many references.
const DEPTH: u8 = 4;

/// The hashes that have been made, by the instance's position and the depth.
#[derive(Default)]
pub(super) struct Prints(HashMap<(usize, u8), u64>);

fn hash(parts: &[&[u8]]) -> u64 {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_be_bytes());
        hasher.update(part);
    }
    hasher.finalize().iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte))
}

fn hash_all(name: &str, members: &[u64]) -> u64 {
    let members: Vec<u8> = members.iter().flat_map(|member| member.to_be_bytes()).collect();
    hash(&[name.to_ascii_uppercase().as_bytes(), &members])
}

impl Prints {
    /// The hash of its own values, and that of its content.
    pub fn of(&mut self, instance: Instance<'_>) -> (String, String) {
        [0, DEPTH].map(|depth| format!("{:016x}", self.instance(instance, depth))).into()
    }

    fn instance(&mut self, instance: Instance<'_>, depth: u8) -> u64 {
        if let Some(&known) = self.0.get(&(instance.position(), depth)) {
            return known;
        }
        let values: Vec<u64> = instance.values().map(|value| self.value(value, depth)).collect();
        let print = hash_all(&instance.entity_name(), &values);
        self.0.insert((instance.position(), depth), print);
        print
    }

    fn value(&mut self, value: Value<'_>, depth: u8) -> u64 {
        let text = |sort: &[u8], text: &str| hash(&[sort, text.as_bytes()]);
        match value {
            Value::Instance(target) => match (global_id_text(target), depth) {
                (Some(global_id), _) => text(b"global id", global_id),
                (None, 0) => hash_all(&target.entity_name(), &[]),
                (None, _) => self.instance(target, depth - 1),
            },
            Value::List(list) => {
                let mut members: Vec<u64> = list.iter().map(|it| self.value(it, depth)).collect();
                // A new export may list the members of a set in another order.
                if matches!(list.get(0), Some(Value::Instance(_) | Value::Dangling(_))) {
                    members.sort_unstable();
                }
                hash_all("", &members)
            }
            Value::Typed(typed) => hash_all(typed.name(), &[self.value(typed.value(), depth)]),
            // And it may write a real with other last digits.
            Value::Real(real) => text(b"real", &format!("{:.8e}", real + 0.0)),
            Value::Integer(integer) => text(b"integer", &integer.to_string()),
            Value::Logical(logical) => hash(&[b"logical", &[logical as u8]]),
            Value::String(it)
            | Value::Binary(it)
            | Value::Enumeration(it)
            | Value::Malformed(it) => text(b"text", it),
            _ => 0,
        }
    }
}

/// For each instance without a GlobalId, the least GlobalId of those that lead to it through others
/// without one.
pub(super) struct Owners<'m> {
    global_ids: Vec<&'m str>,
    /// By position; a place in `global_ids`, or one past its end.
    owners: Vec<u32>,
}

impl<'m> Owners<'m> {
    pub fn of(model: &'m Store) -> Self {
        let mut roots: Vec<_> =
            model.iter().filter_map(|it| Some((global_id_text(it)?, it))).collect();
        roots.sort_unstable();
        let nobody = roots.len() as u32;
        let mut owners = vec![nobody; model.positions()];
        (0..).zip(&roots).for_each(|(own, (_, root))| owners[root.position()] = own);
        for (owner, &(_, root)) in (0..).zip(&roots) {
            let mut open = vec![root];
            while let Some(instance) = open.pop() {
                instance.each_target(|target| {
                    if owners[target.position()] == nobody {
                        owners[target.position()] = owner;
                        open.push(target);
                    }
                });
            }
        }
        Self { global_ids: roots.into_iter().map(|(global_id, _)| global_id).collect(), owners }
    }

    pub fn at(&self, instance: Instance<'_>) -> Option<&'m str> {
        self.global_ids.get(self.owners[instance.position()] as usize).copied()
    }
}
