//! What optimised code may remember or try, in place of what the schema says word for word.
//!
//! No shortcut that could skip a read is taken while a finding is being explained, so an
//! explanation lists what the rule as written reads.

use std::cell::{Cell, RefCell};

use foldhash::{HashMap, HashSet};

use super::{Context, Stop, Val};

/// Results by instance are forgotten once they have this many members in all.
const MAX_WEIGHT: usize = 1 << 16;

/// One place in the code. Its address is its identity.
#[derive(Default)]
pub struct Site {
    _has_a_size: u8,
}

impl Site {
    /// For a `static`.
    pub const fn new() -> Self {
        Self { _has_a_size: 0 }
    }

    pub(super) fn key(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

/// The [`Site`] where it stands.
#[doc(hidden)]
#[macro_export]
macro_rules! site {
    () => {{
        static SITE: $crate::eval::Site = $crate::eval::Site::new();
        &SITE
    }};
}

/// Results by site, by a record or shape, and by whether a finding was being explained. Each has
/// the depth that it needed.
type Results<'m> = RefCell<HashMap<(usize, u32, bool), (Val<'m>, u32)>>;

#[derive(Default)]
pub(super) struct Shortcuts<'m> {
    /// The schema limits their number, so they are never forgotten.
    lasting: Results<'m>,
    by_instance: Results<'m>,
    weight: Cell<usize>,
    /// The attempts that could not finish, and are not made again.
    failed: RefCell<HashSet<usize>>,
}

impl<'m> Context<'m> {
    /// The record of `value`, if that says all about it.
    #[inline]
    pub(super) fn plain_record(&self, value: &Val<'m>) -> Option<u32> {
        let instance = value.as_instance().filter(|_| value.tag.is_none())?;
        (std::ptr::eq(instance.store, self.store) && !instance.is_computed())
            .then_some(instance.index)
    }

    fn cached(
        &self,
        results: &Results<'m>,
        (site, subject): (usize, u32),
        compute: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let key = (site, subject, self.tracing.get());
        if let Some((value, depth)) = results.borrow().get(&key) {
            self.reach_depth(*depth);
            return value.clone();
        }
        let read_count = self.read_count.get();
        let (value, depth) = self.for_keeping(compute);
        if self.is_running() && self.read_count.get() == read_count {
            results.borrow_mut().insert(key, (value.clone(), depth));
        }
        value
    }
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// A result that depends on the model alone.
    pub fn once(&self, site: &'static Site, compute: &dyn Fn() -> Val<'m>) -> Val<'m> {
        self.cached(&self.shortcuts.lasting, (site.key(), 0), compute)
    }

    /// A result that depends on the type of `subject` alone.
    pub fn by_type(
        &self,
        site: &'static Site,
        subject: &Val<'m>,
        compute: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let Some(index) = self.plain_record(subject) else { return compute() };
        let shape = self.store.records[index as usize].shape;
        self.cached(&self.shortcuts.lasting, (site.key(), shape.0.into()), compute)
    }

    /// A result that depends on the model and `subject` alone.
    pub fn by_instance(
        &self,
        site: &'static Site,
        subject: &Val<'m>,
        compute: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let Some(index) = self.plain_record(subject) else { return compute() };
        let Shortcuts { by_instance, weight, .. } = &self.shortcuts;
        self.cached(by_instance, (site.key(), index), &|| {
            let value = compute();
            if weight.get() > MAX_WEIGHT {
                by_instance.borrow_mut().clear();
                weight.set(0);
            }
            weight.set(weight.get() + 4 + value.len().unwrap_or(0));
            value
        })
    }

    /// `value`. Unless that is an instance or `?`, the attempt that asks for it does not finish.
    pub fn only_instance(&self, value: Val<'m>) -> Val<'m> {
        if !value.is_indeterminate() && self.plain_record(&value).is_none() {
            self.halt(Stop::NoShortcut);
        }
        value
    }

    /// The result of `fast`, or of `plain` where that cannot finish, as on cyclic data.
    pub fn attempt(
        &self,
        site: &'static Site,
        fast: &dyn Fn() -> Val<'m>,
        plain: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let failed = &self.shortcuts.failed;
        if self.tracing.get() || !self.is_running() || failed.borrow().contains(&site.key()) {
            return plain();
        }
        self.unless_stopped(fast).unwrap_or_else(|| {
            failed.borrow_mut().insert(site.key());
            plain()
        })
    }
}
