//! Results that depend only on what some small instances hold, such as two directions. A model
//! has many instances with the same few contents.

use std::cell::RefCell;

use foldhash::HashMap;

use super::{Context, Data, Site, Val};
use crate::store::cell::{Cell, Raw, Segment, Text};

/// Past this many bytes, content is not worth comparing.
const LONGEST_KEY: usize = 256;
/// All results are forgotten once there are this many.
const MOST_RESULTS: usize = 4096;

/// Results by site and content, each with the depth that it needed.
pub(super) type ByContent<'m> = RefCell<HashMap<Vec<u8>, (Val<'m>, u32)>>;

/// Appends `cell` to `key`; `None` if it refers to an instance, is damaged, or is too long.
fn write(key: &mut Vec<u8>, segment: &Segment, cell: Cell) -> Option<()> {
    match segment.decode(cell) {
        Raw::List(run) => {
            key.push(b'(');
            segment.slice(run).iter().try_for_each(|&member| write(key, segment, member))?;
            key.push(b')');
        }
        Raw::Text(Text::String, text) => {
            key.extend([b'\'', u8::try_from(text.len()).ok()?]);
            key.extend(text.bytes());
        }
        Raw::Integer(integer) => key.extend([b'i'].into_iter().chain(integer.to_le_bytes())),
        Raw::Real(real) => key.extend([b'r'].into_iter().chain(real.to_le_bytes())),
        Raw::Item(item) => key.extend([b'.'].into_iter().chain(item.0.to_le_bytes())),
        Raw::Unset | Raw::Star => key.push(b'$'),
        _ => return None,
    }
    (key.len() <= LONGEST_KEY).then_some(())
}

impl<'m> Context<'m> {
    /// All that code can learn of `subjects` without asking what refers to them.
    fn content_key(&self, site: &'static Site, subjects: &[&Val<'m>]) -> Option<Vec<u8>> {
        let mut key = Vec::with_capacity(LONGEST_KEY);
        key.extend(site.key().to_le_bytes());
        for subject in subjects {
            if !subject.exists() {
                key.push(b'$');
                continue;
            }
            let (record, segment, shape) = self.store.parts_of(self.plain_record(subject)?);
            // `=` reads every slot, and one that is computed may depend on anything.
            let mut slots = shape.slots.iter().map(|&slot| self.store.schema.attribute(slot));
            if slots.any(|slot| !slot.is_explicit() || slot.ty.has_computed_bound()) {
                return None;
            }
            // Two instances with one content are still not the same instance.
            let first = subjects.iter().position(|it| it.as_instance() == subject.as_instance())?;
            key.extend([b'#', u8::try_from(first).ok()?]);
            key.extend(record.shape.0.to_le_bytes());
            write(&mut key, segment, record.values)?;
        }
        Some(key)
    }

    /// A result that depends on the content of `subjects` alone.
    #[doc(hidden)]
    pub fn by_content(
        &self,
        site: &'static Site,
        subjects: &[&Val<'m>],
        compute: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let key = self.content_key(site, subjects).filter(|_| !self.tracing.get());
        let Some(key) = key else { return compute() };
        if let Some((value, depth)) = self.by_content.borrow().get(&key) {
            self.reach_depth(*depth);
            return value.clone();
        }
        let (value, depth) = self.for_keeping(compute);
        // Any other value might hold one of the subjects.
        let is_simple =
            matches!(value.data, Data::Unset | Data::Logical(_) | Data::Integer(_) | Data::Real(_));
        if is_simple && self.is_running() {
            let mut results = self.by_content.borrow_mut();
            if results.len() >= MOST_RESULTS {
                results.clear();
            }
            results.insert(key, (value.clone(), depth));
        }
        value
    }
}
