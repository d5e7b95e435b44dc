//! The users of an instance and of its ancestors, found once for the whole model.
//!
//! The *ancestors* of an instance are what refers to it, at any remove, through instances of some
//! entities. Its *users* are what refers to it in one role. Each reference is followed once, and
//! the thousands of instances that have the same users above them share one set.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::{Context, Site, Val};
use crate::dictionary::{AggregateKind, AttributeId, EntityId};
use crate::{Instance, Store};

/// An instance with a longer chain of ancestors gets no set. Nor does one on or below a cycle.
const MAX_HEIGHT: u8 = 100;
const NO_SET: u8 = u8::MAX;
/// The calls that a walk needs besides one for each ancestor in a chain.
const FURTHER_DEPTH: u32 = 2;
/// No set is added once those of a walk have this many members for each record.
const MEMBERS_PER_RECORD: usize = 8;

/// What a walk up the references gathers.
#[derive(Clone, Copy)]
pub struct Ancestry<'a> {
    /// It goes on from the referrers that are of one of these.
    pub through: &'a [EntityId],
    /// The entity of the users, and the first declaration of their role.
    pub users: (EntityId, AttributeId),
    /// It gathers what each user refers to by this attribute, in the place of the user.
    pub onward: Option<AttributeId>,
}

impl Ancestry<'_> {
    fn parents(self, store: &Store, index: u32) -> impl Iterator<Item = u32> {
        let is_passed =
            move |&index: &u32| self.through.iter().any(|&it| Instance { store, index }.is(it));
        store.referrers(index).map(|(_, source)| source).filter(is_passed)
    }

    /// What one record adds by itself.
    fn own(self, store: &Store, index: u32) -> Vec<u32> {
        let referrers = store.referrers_by(index, self.users.1).iter().copied();
        let users = referrers.filter(|&index| Instance { store, index }.is(self.users.0));
        match self.onward {
            Some(role) => distinct(users.flat_map(|user| store.targets_by(user, role))),
            None => users.collect(),
        }
    }
}

/// Each of `numbers` where it first appears.
fn distinct(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut seen = HashSet::default();
    numbers.filter(|&number| seen.insert(number)).collect()
}

/// Sets of records, each in an order. Equal ones have one number.
#[derive(Default)]
struct Sets<'m> {
    numbers: HashMap<Rc<[u32]>, u32>,
    sets: Vec<(Rc<[u32]>, OnceCell<Val<'m>>)>,
    members: usize,
}

impl<'m> Sets<'m> {
    fn number(&mut self, records: &[u32]) -> u32 {
        if let Some(&number) = self.numbers.get(records) {
            return number;
        }
        let (records, number) = (Rc::from(records), self.sets.len() as u32);
        self.numbers.insert(Rc::clone(&records), number);
        self.members += records.len();
        self.sets.push((records, OnceCell::new()));
        number
    }

    fn union(&mut self, numbers: &[u32]) -> u32 {
        match numbers {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => *first,
            _ => {
                let sets = distinct(numbers.iter().copied()).into_iter();
                let union = distinct(sets.flat_map(|it| self.sets[it as usize].0.iter().copied()));
                self.number(&union)
            }
        }
    }

    fn value(&self, store: &'m Store, number: u32) -> Val<'m> {
        let (records, value) = &self.sets[number as usize];
        let members = || records.iter().map(|&index| Instance { store, index }.into()).collect();
        value.get_or_init(|| Val::collect(AggregateKind::Set, members())).clone()
    }
}

/// What one walk has found.
#[derive(Default)]
struct Walk<'m> {
    /// By record: the instances in its longest chain, itself included. 0 until it is reached.
    heights: Vec<u8>,
    /// By record: the number of its set.
    numbers: Vec<u32>,
    sets: Sets<'m>,
    /// The records that are still to be settled, each with whether it has been reached.
    open: Vec<(u32, bool)>,
    /// The sets that make up that of one record.
    parts: Vec<u32>,
}

/// The walks of one context, each with its site.
#[derive(Default)]
pub(super) struct Walks<'m>(RefCell<Vec<(usize, Walk<'m>)>>);

impl<'m> Walk<'m> {
    /// The set and the height of `start`.
    #[inline]
    fn of(&mut self, start: Instance<'m>, ancestry: Ancestry<'_>) -> Option<(Val<'m>, u8)> {
        let at = start.index as usize;
        if self.heights[at] == 0 {
            self.open.push((start.index, false));
            while let Some((index, is_reached)) = self.open.pop() {
                if is_reached || self.heights[index as usize] == 0 {
                    self.settle(start.store, ancestry, index);
                }
            }
        }
        let height = Some(self.heights[at]).filter(|&height| height != NO_SET)?;
        Some((self.sets.value(start.store, self.numbers[at]), height))
    }

    /// Finds the set of a record, or else leaves it open until its parents have theirs.
    fn settle(&mut self, store: &Store, ancestry: Ancestry<'_>, index: u32) {
        // An ancestor that finds this is on a cycle.
        self.heights[index as usize] = NO_SET;
        self.open.push((index, true));
        self.parts.clear();
        let (open_before, mut highest) = (self.open.len(), 0);
        for parent in ancestry.parents(store, index) {
            highest = highest.max(self.heights[parent as usize]);
            match self.heights[parent as usize] {
                0 => self.open.push((parent, false)),
                _ => self.parts.push(self.numbers[parent as usize]),
            }
        }
        if self.open.len() > open_before {
            return;
        }
        self.open.pop();
        if highest < MAX_HEIGHT && self.sets.members / MEMBERS_PER_RECORD <= self.heights.len() {
            let own = ancestry.own(store, index);
            if !own.is_empty() {
                self.parts.insert(0, self.sets.number(&own));
            }
            self.numbers[index as usize] = self.sets.union(&self.parts);
            self.heights[index as usize] = highest + 1;
        }
    }
}

impl<'m> Walks<'m> {
    #[inline]
    fn of(
        &self,
        site: usize,
        start: Instance<'m>,
        ancestry: Ancestry<'_>,
    ) -> Option<(Val<'m>, u8)> {
        let mut all = self.0.borrow_mut();
        let at = all.iter().position(|(other, _)| *other == site).unwrap_or_else(|| {
            let records = start.store.records.len();
            all.push((
                site,
                Walk { heights: vec![0; records], numbers: vec![0; records], ..Walk::default() },
            ));
            all.len() - 1
        });
        all[at].1.of(start, ancestry)
    }
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// What `ancestry` gathers from `subject`. Where there is no set for it, the code as `written`
    /// runs. That reads no attribute, so an explanation loses nothing by this shortcut.
    pub fn by_ancestry(
        &self,
        site: &'static Site,
        subject: &Val<'m>,
        ancestry: Ancestry<'_>,
        written: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        // The check of a few instances would not repay tables for all.
        let start =
            self.plain_record(subject).filter(|_| self.checks_all).and(subject.as_instance());
        let Some((set, height)) = start.and_then(|it| self.walks.of(site.key(), it, ancestry))
        else {
            return self.by_instance(site, subject, written);
        };
        self.reach_depth(u32::from(height) + FURTHER_DEPTH);
        set
    }
}
