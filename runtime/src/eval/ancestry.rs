//! Sorts instances into classes for which a walk up the references gathers the same.
//!
//! The *ancestors* of an instance are what refers to it, at any remove, through instances of some
//! entities. Its *users* are what refers to it in one role. The walk gathers into a set something
//! that only the users of each ancestor decide. So two instances give the same set if their own
//! users are the same, and the lists of users of their ancestors first appear in the same order.
//! Thousands of instances share a class, and the walk runs once for each class.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::{Context, Site, Val};
use crate::dictionary::{AttributeId, EntityId};
use crate::{Instance, Store};

/// An instance with a longer chain of ancestors has no class. Nor has one on or below a cycle.
const MAX_HEIGHT: u8 = 100;
const NO_CLASS: u8 = u8::MAX;
/// The calls that a walk needs besides one for each ancestor in a chain.
const FURTHER_DEPTH: u32 = 4;
/// No class is added once the lists of a walk have this many members for each record.
const MEMBERS_PER_RECORD: usize = 8;

/// The entities whose references a walk follows, and the entity and role of the users.
type Ancestry<'a> = (&'a [EntityId], EntityId, AttributeId);

/// Gives equal lists one number.
#[derive(Default)]
struct Lists {
    numbers: HashMap<Rc<[u32]>, u32>,
    lists: Vec<Rc<[u32]>>,
    members: usize,
}

impl Lists {
    fn number(&mut self, list: &[u32]) -> u32 {
        if let Some(&number) = self.numbers.get(list) {
            return number;
        }
        let (list, number) = (Rc::from(list), self.lists.len() as u32);
        self.numbers.insert(Rc::clone(&list), number);
        self.members += list.len();
        self.lists.push(list);
        number
    }

    /// The members of the lists `numbers`, each where it first appears.
    fn union(&mut self, numbers: &[u32]) -> u32 {
        match numbers {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => *first,
            _ => {
                let (mut taken, mut seen) = (HashSet::default(), HashSet::default());
                let lists = numbers.iter().filter(|&&number| taken.insert(number));
                let members = lists.flat_map(|&number| self.lists[number as usize].iter().copied());
                let union: Vec<u32> = members.filter(|&member| seen.insert(member)).collect();
                self.number(&union)
            }
        }
    }
}

/// What one walk knows of the model. A *line* is a list of the numbers of lists of users.
struct Classes {
    /// By record: the instances in its longest chain, itself included. 0 until it is reached.
    heights: Vec<u8>,
    of_record: Vec<u32>,
    /// By the list of an instance's own users, and the line of its ancestors.
    by_parts: HashMap<(Option<u32>, u32), u32>,
    /// By class: the line of an instance together with its ancestors.
    lines: Vec<u32>,
    lists: Lists,
    /// The records that wait for their parents, each with whether those have been asked for.
    open: Vec<(u32, bool)>,
    lines_of_parents: Vec<u32>,
}

/// The classes of each walk, by its site.
#[derive(Default)]
pub(super) struct Ancestries(RefCell<Vec<(usize, Classes)>>);

fn parents(store: &Store, through: &[EntityId], index: u32) -> impl Iterator<Item = u32> {
    let is_passed = move |&index: &u32| through.iter().any(|&it| Instance { store, index }.is(it));
    store.referrers(index).map(|(_, source)| source).filter(is_passed)
}

impl Classes {
    fn new(records: usize) -> Self {
        let (by_parts, lines, lists, open, lines_of_parents) = Default::default();
        let (heights, of_record) = (vec![0; records], vec![0; records]);
        Self { heights, of_record, by_parts, lines, lists, open, lines_of_parents }
    }

    /// The class and the height of a record.
    #[inline]
    fn of(&mut self, store: &Store, ancestry: Ancestry<'_>, index: u32) -> Option<(u32, u8)> {
        if self.heights[index as usize] == 0 {
            self.climb(store, ancestry, index);
        }
        let height = self.heights[index as usize];
        (height != NO_CLASS).then(|| (self.of_record[index as usize], height))
    }

    /// Settles `start` and its ancestors, from the top down.
    fn climb(&mut self, store: &Store, ancestry: Ancestry<'_>, start: u32) {
        self.open.push((start, false));
        while let Some((index, has_waited)) = self.open.pop() {
            if !has_waited && self.heights[index as usize] != 0 {
                continue;
            }
            // What a parent finds that is also a descendant.
            self.heights[index as usize] = NO_CLASS;
            self.open.push((index, true));
            self.lines_of_parents.clear();
            let (waiting, mut highest) = (self.open.len(), 0);
            for parent in parents(store, ancestry.0, index) {
                match self.heights[parent as usize] {
                    0 => self.open.push((parent, false)),
                    NO_CLASS => highest = NO_CLASS,
                    height => {
                        highest = highest.max(height);
                        let class = self.of_record[parent as usize];
                        self.lines_of_parents.push(self.lines[class as usize]);
                    }
                }
            }
            if self.open.len() == waiting {
                self.open.pop();
                if highest < MAX_HEIGHT
                    && self.lists.members / MEMBERS_PER_RECORD <= self.heights.len()
                {
                    self.of_record[index as usize] =
                        self.class(ancestry, Instance { store, index });
                    self.heights[index as usize] = highest + 1;
                }
            }
        }
    }

    /// The class of `instance`, once `lines_of_parents` is filled.
    fn class(&mut self, (_, user, role): Ancestry<'_>, instance: Instance<'_>) -> u32 {
        let (store, lists) = (instance.store, &mut self.lists);
        let referrers = store.referrers_by(instance.index, role);
        let own = (!referrers.is_empty()).then(|| {
            let is_user = |&index: &u32| Instance { store, index }.is(user);
            lists.number(&referrers.iter().copied().filter(is_user).collect::<Vec<_>>())
        });
        let above = lists.union(&self.lines_of_parents);
        *self.by_parts.entry((own, above)).or_insert_with(|| {
            let own = own.unwrap_or_else(|| lists.number(&[]));
            let alone = lists.number(&[own]);
            self.lines.push(lists.union(&[alone, above]));
            self.lines.len() as u32 - 1
        })
    }
}

impl Ancestries {
    #[inline]
    fn class_of(&self, site: usize, ancestry: Ancestry<'_>, it: Instance<'_>) -> Option<(u32, u8)> {
        let mut all = self.0.borrow_mut();
        let at = all.iter().position(|(other, _)| *other == site).unwrap_or_else(|| {
            all.push((site, Classes::new(it.store.records.len())));
            all.len() - 1
        });
        all[at].1.of(it.store, ancestry, it.index)
    }
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// A set that a walk gathers from `subject` and its ancestors.
    pub fn by_ancestry(
        &self,
        site: &'static Site,
        subject: &Val<'m>,
        ancestry: Ancestry<'_>,
        compute: &dyn Fn() -> Val<'m>,
    ) -> Val<'m> {
        let class_of = |index| {
            self.ancestries.class_of(site.key(), ancestry, Instance { store: self.store, index })
        };
        // The check of a few instances would not repay tables for all.
        let index = self.plain_record(subject).filter(|_| self.checks_all && !self.tracing.get());
        let Some((class, height)) = index.and_then(class_of) else {
            return self.by_instance(site, subject, compute);
        };
        self.reach_depth(u32::from(height) + FURTHER_DEPTH);
        self.class_result(site, class).unwrap_or_else(|| {
            let value = self.by_instance(site, subject, compute);
            // Any other member could be added twice, and so tell two instances of a class apart.
            let is_record = |member: Val<'m>| self.plain_record(&member).is_some();
            if self.is_running() && value.members().is_some_and(|mut all| all.all(is_record)) {
                self.keep_class_result(site, class, value.clone());
            }
            value
        })
    }
}
