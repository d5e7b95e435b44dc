//! The state of one evaluation: its limits, its caches, and what it read.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::alike::Searched;
use super::ancestry::Walks;
use super::collection::Lookups;
use super::content::ByContent;
use super::recent::Recent;
use super::shortcuts::Shortcuts;
use super::stop::{MAX_DEPTH, Stop};
use super::{Blamed, Data, Int, Real, Val, effort};
use crate::dictionary::{AttributeId, EntityId, FunctionId};
use crate::parallel::BORROWED_STACK;
use crate::store::census::Census;
use crate::store::layout::Row;
use crate::{Error, Instance, Result, Store};

/// One rule may take this many loop turns and recursive calls, plus some for each stored value.
const BASE_STEPS: u64 = 10_000_000;
const STEPS_PER_VALUE: u64 = 32;
/// A result that took more steps than this is remembered.
const WORTH_REMEMBERING: u64 = 8;

/// A derived attribute of a record, or a function of one or two records.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Attribute(AttributeId, u32),
    Call(FunctionId, u32, u32),
}

impl Key {
    /// Most results are never worth remembering, and this spares looking for them.
    #[inline]
    fn bit(self) -> u64 {
        let (Self::Attribute(AttributeId(id), _) | Self::Call(FunctionId(id), ..)) = self;
        1 << (id % 64)
    }
}

/// An attribute that a rule read.
pub(crate) struct Read<'m> {
    pub instance: Instance<'m>,
    pub attribute: AttributeId,
}

/// What compiled code runs in. [`Store::evaluate`] provides one.
pub struct Context<'m> {
    pub(crate) store: &'m Store,
    /// The runtime chooses what code runs on what, so that need not be checked.
    pub(super) is_trusted: bool,
    /// It serves the validation of the whole model.
    pub(crate) checks_all: bool,
    depth: Cell<u32>,
    /// The greatest depth since the innermost derived attribute began.
    deepest: Cell<u32>,
    steps: Cell<u64>,
    max_steps: Cell<u64>,
    stop: Cell<Option<Stop>>,
    stack_top: usize,
    stack_size: usize,
    /// Results, each with the depth that it needed.
    remembered: RefCell<HashMap<Key, (Val<'m>, u32)>>,
    /// A bit, by [`Key::bit`], for each attribute or function that has such a result.
    remembered_bits: Cell<u64>,
    constants: RefCell<HashMap<FunctionId, Val<'m>>>,
    /// Shared by the threads of one validation.
    pub(crate) census: Arc<OnceLock<Census>>,
    pub(super) lookups: Lookups<'m>,
    pub(super) shortcuts: Shortcuts<'m>,
    pub(super) walks: Walks<'m>,
    pub(super) recent: Recent,
    pub(super) searched: Searched<'m>,
    pub(super) by_content: ByContent<'m>,
    /// The record that is being checked, which its rules read most.
    subject: Cell<Option<(u32, Row<'m>)>>,
    pub(super) tracing: Cell<bool>,
    trace: RefCell<Vec<Read<'m>>>,
    /// The reads while tracing, with repeats.
    pub(super) read_count: Cell<u64>,
    pub(super) blamed: RefCell<Blamed<'m>>,
}

/// One level of recursion.
#[doc(hidden)]
pub struct Frame<'c>(&'c Cell<u32>);

impl Drop for Frame<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl Store {
    /// Runs compiled rules or functions. If they could not finish (a cycle, a limit), the result
    /// is an error instead of a value that cannot be trusted. So it is if they are of another
    /// schema, or are given an instance of another model or entity.
    ///
    /// This uses 256 KiB of the caller's stack at most; [`validate`](Self::validate) has more.
    pub fn evaluate<'m, T>(&'m self, code: impl FnOnce(&Context<'m>) -> T) -> Result<T> {
        let cx = Context { is_trusted: false, ..Context::new(self, BORROWED_STACK) };
        cx.run(|| code(&cx)).map_err(|stop| Error::new(stop.kind(), stop.to_string()))
    }
}

impl<'m> Context<'m> {
    pub(crate) fn new(store: &'m Store, stack_size: usize) -> Self {
        Self {
            store,
            is_trusted: true,
            checks_all: false,
            depth: Cell::new(0),
            deepest: Cell::new(0),
            steps: Cell::new(0),
            max_steps: Cell::new(BASE_STEPS),
            stop: Cell::new(None),
            stack_top: stack_position(),
            stack_size,
            remembered: RefCell::default(),
            remembered_bits: Cell::new(0),
            constants: RefCell::default(),
            census: Arc::default(),
            lookups: Lookups::default(),
            shortcuts: Shortcuts::default(),
            walks: Walks::default(),
            recent: Recent::default(),
            searched: Searched::default(),
            by_content: ByContent::default(),
            subject: Cell::new(None),
            tracing: Cell::new(false),
            trace: RefCell::default(),
            read_count: Cell::new(0),
            blamed: RefCell::default(),
        }
    }

    /// Runs one rule with a fresh allowance of steps.
    #[inline]
    pub(crate) fn run<T>(&self, code: impl FnOnce() -> T) -> Result<T, Stop> {
        self.steps.set(0);
        effort::take();
        let result = code();
        self.stop.take().map_or(Ok(result), Err)
    }

    /// Keeps the record `index` ready for the rules that follow.
    #[inline(always)]
    pub(crate) fn turn_to(&self, index: u32) {
        self.subject.set(self.store.row(index).map(|row| (index, row)));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn row(&self, index: u32) -> Option<Row<'m>> {
        match self.subject.get() {
            Some((subject, row)) if subject == index => Some(row),
            _ => self.store.row(index),
        }
    }

    /// Runs `code` again, to learn what it reads.
    pub(crate) fn reads_of<T>(&self, code: impl FnOnce() -> T) -> Vec<Read<'m>> {
        self.traced(|| self.run(code))
    }

    /// What `code` reads, within the present run.
    pub(super) fn traced<T>(&self, code: impl FnOnce() -> T) -> Vec<Read<'m>> {
        self.tracing.set(true);
        code();
        self.tracing.set(false);
        self.trace.take()
    }

    /// Notes a read, if a finding is being explained.
    #[inline(always)]
    pub(super) fn reading(&self, instance: Instance<'m>, attribute: AttributeId) {
        if self.tracing.get() {
            self.note_read(instance, attribute);
        }
    }

    #[cold]
    fn note_read(&self, instance: Instance<'m>, attribute: AttributeId) {
        const MAX_READS: usize = 64;
        self.read_count.set(self.read_count.get() + 1);
        let mut trace = self.trace.borrow_mut();
        if trace.len() < MAX_READS
            && !trace.iter().any(|read| read.instance == instance && read.attribute == attribute)
        {
            trace.push(Read { instance, attribute });
        }
        // Nothing more can be learnt, and the rule as written may take long.
        if trace.len() == MAX_READS {
            self.halt(Stop::Steps);
        }
    }

    #[cold]
    pub(super) fn halt(&self, stop: Stop) {
        self.stop.set(self.stop.get().or(Some(stop)));
    }

    #[inline]
    pub(super) fn is_running(&self) -> bool {
        self.stop.get().is_none()
    }

    /// Charges `count` steps; false once the evaluation has to stop.
    #[inline]
    pub(super) fn spend(&self, count: u64) -> bool {
        self.steps.set(self.steps.get().saturating_add(count));
        if self.steps.get() > self.max_steps.get() {
            self.out_of_steps();
        }
        self.is_running()
    }

    #[cold]
    fn out_of_steps(&self) {
        let values: u64 =
            self.store.segments.iter().map(|segment| segment.cells.len() as u64).sum();
        self.max_steps.set(BASE_STEPS + STEPS_PER_VALUE * values);
        if self.steps.get() > self.max_steps.get() {
            self.halt(Stop::Steps);
        }
    }

    /// Whether a value of `length` members or bytes may be built.
    pub(super) fn allows(&self, length: usize) -> bool {
        const ALWAYS: usize = 1 << 24;
        let stored = || {
            let segments = self.store.segments.iter();
            segments.map(|segment| segment.cells.len() + segment.text.len()).sum::<usize>()
        };
        if length > ALWAYS && length > stored() {
            self.halt(Stop::Size);
        }
        self.is_running()
    }

    /// Computes an attribute of `this`, unless its value is remembered.
    #[inline]
    pub(super) fn derive(
        &self,
        this: &Val<'m>,
        attribute: AttributeId,
        compute: impl Fn() -> Val<'m>,
    ) -> Val<'m> {
        let key = this.as_instance().map(|instance| Key::Attribute(attribute, instance.index));
        self.remembering(key, compute)
    }

    /// Runs the condition of a QUERY on one member. A rule's own QUERY always ends, so each member
    /// gets the whole allowance of steps, unless a loop or recursion has begun to use it.
    #[inline]
    pub(super) fn for_member(&self, condition: impl FnOnce() -> bool) -> bool {
        let is_outermost = self.steps.get() == 0;
        let holds = self.is_running() && condition();
        if is_outermost {
            effort::take();
            self.steps.set(0);
        }
        holds
    }

    /// The result of `compute`, and how many calls deeper than here it went.
    #[inline]
    pub(super) fn measuring_depth<T>(&self, compute: impl FnOnce() -> T) -> (T, u32) {
        let depth = self.depth.get();
        let outer_deepest = self.deepest.replace(depth);
        let result = compute();
        let deepest = self.deepest.get();
        self.deepest.set(deepest.max(outer_deepest));
        (result, deepest - depth)
    }

    /// Counts the depth of a remembered result: a verdict must not depend on what this thread
    /// happened to compute before.
    #[inline]
    pub(super) fn reach_depth(&self, further: u32) {
        let depth = self.depth.get() + further;
        if depth > MAX_DEPTH {
            self.halt(Stop::Depth);
        }
        self.deepest.set(self.deepest.get().max(depth));
    }

    /// As [`reach_depth`](Self::reach_depth), for a result that took at least one step.
    #[inline]
    pub(super) fn reenter(&self, further: u32) {
        self.steps.set(self.steps.get().max(1));
        self.reach_depth(further);
    }

    /// The result of `compute`. If it is stopped, the evaluation goes on as if it had not run.
    pub(super) fn unless_stopped<T>(&self, compute: impl FnOnce() -> T) -> Option<T> {
        let (steps, deepest) = (self.steps.get(), self.deepest.get());
        let result = compute();
        self.deepest.set(deepest);
        if self.stop.take().is_none() {
            return Some(result);
        }
        self.steps.set(steps);
        None
    }

    /// As [`unless_stopped`](Self::unless_stopped), for work that the schema did not ask for, and
    /// that is therefore not charged to its rule.
    pub(super) fn aside<T>(&self, compute: impl FnOnce() -> T) -> Option<T> {
        let steps = self.steps.get();
        let result = self.unless_stopped(compute);
        self.steps.set(steps);
        result
    }

    /// As [`measuring_depth`](Self::measuring_depth), for a result that a shortcut will keep. Using
    /// that takes no step, so making it must not end what [`for_member`](Self::for_member) allows.
    pub(super) fn for_keeping(&self, compute: &dyn Fn() -> Val<'m>) -> (Val<'m>, u32) {
        let is_outermost = self.steps.get() == 0;
        let result = self.measuring_depth(compute);
        if is_outermost {
            self.steps.set(0);
        }
        result
    }

    /// Enters a call whose result depends only on `key`.
    #[inline]
    fn remembering(&self, key: Option<Key>, compute: impl Fn() -> Val<'m>) -> Val<'m> {
        let steps = self.steps.get();
        if let Some(key) = key.filter(|key| self.remembered_bits.get() & key.bit() != 0)
            && let Some(value) = self.recalled(key)
        {
            return value;
        }
        let tracing = self.tracing.replace(false);
        let (value, depth) =
            self.measuring_depth(|| self.enter().map_or(Val::UNSET, |_frame| compute()));
        self.tracing.set(tracing);
        if let Some(key) = key.filter(|_| {
            self.is_running() && self.steps.get().saturating_sub(steps) > WORTH_REMEMBERING
        }) {
            self.remember(key, value.clone(), depth);
        }
        value
    }

    #[inline(never)]
    fn recalled(&self, key: Key) -> Option<Val<'m>> {
        let (value, depth) = self.remembered.borrow().get(&key).cloned()?;
        self.reenter(depth);
        Some(value)
    }

    #[inline(never)]
    fn remember(&self, key: Key, value: Val<'m>, depth: u32) {
        let mut remembered = self.remembered.borrow_mut();
        if remembered.len() >= 1 << 16 {
            remembered.clear();
        }
        self.remembered_bits.set(self.remembered_bits.get() | key.bit());
        remembered.insert(key, (value, depth));
    }
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// Enters a call that may recurse; `None` once the evaluation has to stop.
    #[inline]
    pub fn enter(&self) -> Option<Frame<'_>> {
        let depth = self.depth.get() + 1;
        if depth > MAX_DEPTH {
            self.halt(Stop::Depth);
        } else if self.stack_top.abs_diff(stack_position()) > self.stack_size {
            self.halt(Stop::Stack);
        }
        self.tick().then(|| {
            self.depth.set(depth);
            self.deepest.set(self.deepest.get().max(depth));
            Frame(&self.depth)
        })
    }

    /// Enters a recursive function of one or two entity values. Such a function walks the model,
    /// and would otherwise meet the same instances again along every path.
    pub fn recall(
        &self,
        function: FunctionId,
        [first, last]: [&Val<'m>; 2],
        body: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let instances = first.as_instance().zip(last.as_instance());
        self.remembering(
            instances.map(|(first, last)| Key::Call(function, first.index, last.index)),
            body,
        )
    }

    /// The value of a constant. It is computed once, so an entity value in it is one instance.
    pub fn constant(&self, constant: FunctionId, compute: &dyn Fn() -> Val<'m>) -> Val<'m> {
        if let Some(known) = self.constants.borrow().get(&constant) {
            return known.clone();
        }
        let value = compute();
        if self.is_running() {
            self.constants.borrow_mut().insert(constant, value.clone());
        }
        value
    }

    /// Counts one turn of a loop; false once the evaluation has to stop.
    #[inline]
    pub fn tick(&self) -> bool {
        self.spend(1 + effort::take())
    }

    /// The values of `REPEAT i := from TO to BY by`; none if any of the three is `?`.
    #[inline]
    pub fn range(&self, from: Int, to: Int, by: Int) -> impl Iterator<Item = Int> {
        let mut next = from;
        std::iter::from_fn(move || {
            let (current, end, step) = (next.0?, to.0?, by.0?);
            next = next + step;
            ((step > 0 && current <= end || step < 0 && current >= end) && self.tick())
                .then_some(current.into())
        })
    }

    pub fn real_range(&self, from: Real, to: Real, by: Real) -> impl Iterator<Item = Real> {
        let turns = ((to - from) / by).map(f64::floor).truncate();
        self.range(0.into(), turns, 1.into()).map(move |turn| from + by * turn)
    }

    /// As [`range`](Self::range), over integers if `from` and `by` are, and otherwise over reals.
    pub fn number_range(
        &self,
        from: Val<'m>,
        to: Val<'m>,
        by: Val<'m>,
    ) -> impl Iterator<Item = Val<'m>> {
        let are_integers = matches!((&from.data, &by.data), (Data::Integer(_), Data::Integer(_)));
        self.real_range(from.real(), to.real(), by.real())
            .map(move |value| if are_integers { value.whole().into() } else { value.into() })
    }

    /// Stands for a body that `--skip-rule` left out.
    pub fn skipped(&self, name: &'static str) -> Val<'m> {
        self.halt(Stop::Skipped(name));
        Val::UNSET
    }

    /// Every instance of `entity`, as a global rule sees them.
    pub fn population(&self, entity: EntityId) -> Val<'m> {
        let store = self.store;
        let records = self.census.get_or_init(|| Census::take(store)).population(store, entity);
        let members = records.into_iter().map(|index| Instance { store, index }.into());
        Val::collect(crate::dictionary::AggregateKind::Set, members.collect())
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}
