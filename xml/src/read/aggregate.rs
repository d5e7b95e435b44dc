//! From a flat run of members to an aggregate, with its order and its rows.

use express_runtime::dictionary::{Aggregate, Bound};
use express_runtime::support::ValueDraft;

use super::machine::Machine;
use super::value::OpenValue;
use crate::shape::{Levels, length_range};
use crate::vocabulary::MOST_LENGTHS;

/// `arraySize`: the length of each level, the outermost first. Zeros fill the rest.
#[derive(Clone, Copy, Default)]
pub struct Lengths([u32; MOST_LENGTHS]);

impl Lengths {
    pub fn parse(text: &str) -> Self {
        let mut lengths = Self::default();
        for (length, number) in lengths.0.iter_mut().zip(text.split_ascii_whitespace()) {
            *length = number.parse().unwrap_or(0);
        }
        lengths
    }

    /// All but the outermost, if they describe `count` members at `depth` levels.
    fn inner(self, depth: usize, count: usize) -> Option<Vec<usize>> {
        let lengths = self.0.get(..depth)?.iter().map(|&length| length as usize);
        let product = lengths.clone().try_fold(1, usize::checked_mul);
        (product == Some(count)).then(|| lengths.skip(1).collect())
    }
}

/// A member, with its position at each level.
type Placed<'p> = (&'p [i64], ValueDraft);

impl Machine {
    /// The aggregate of the children of `open`.
    #[inline]
    pub(super) fn gather(&mut self, open: &OpenValue, levels: Levels) -> ValueDraft {
        let depth = if open.has_rows { 1 } else { levels.depth() };
        let members = &self.members[open.first_member..];
        let positions = &self.positions[open.first_position..];
        let has_positions = !members.is_empty() && positions.len() == members.len() * depth;
        let is_plain = depth == 1 && !levels.0.optional;
        if is_plain && (!has_positions || positions.is_sorted()) {
            return self.draft.list(members);
        }
        if has_positions {
            let positions = positions.to_vec();
            let mut placed: Vec<Placed<'_>> =
                positions.chunks(depth).zip(members.to_vec()).collect();
            placed.sort_by_key(|(position, _)| *position);
            // Some writers give every member the same position.
            if placed.windows(2).all(|pair| pair[0].0 != pair[1].0) {
                return self.by_position(&placed, levels.0);
            }
        }
        if depth == 1 {
            return self.draft.list(&self.members[open.first_member..]);
        }
        self.in_rows(open.first_member, levels, open.lengths, open.line)
    }

    fn by_position(&mut self, placed: &[Placed<'_>], aggregate: &'static Aggregate) -> ValueDraft {
        let inner = Levels(aggregate).iter().nth(1).unwrap_or(aggregate);
        let mut members = Vec::new();
        for group in placed.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let (position, member) = group[0];
            let row: Vec<Placed<'_>> =
                group.iter().map(|&(at, member)| (&at[1..], member)).collect();
            let member = if position.len() > 1 { self.by_position(&row, inner) } else { member };
            members.push((position[0], member));
        }
        let in_order = || members.iter().map(|&(_, member)| member).collect();
        self.draft.list(&with_gaps(&members, aggregate).unwrap_or_else(in_order))
    }

    /// Cuts the members from `first` on into rows, by `lengths` or else by the schema.
    pub(super) fn in_rows(
        &mut self,
        first: usize,
        levels: Levels,
        lengths: Lengths,
        line: u32,
    ) -> ValueDraft {
        let count = self.members.len() - first;
        let depth = levels.depth();
        let inner = lengths.inner(depth, count).or_else(|| levels.inner_lengths());
        if inner.is_none() && !levels.is_one_row(count) {
            let message =
                "nothing shows where the rows of a nested list end; it is read as one row";
            self.lose(line, message.to_owned());
        }
        for length in inner.unwrap_or_else(|| vec![usize::MAX; depth - 1]).into_iter().rev() {
            let rows = (self.members.len() - first).div_ceil(length);
            for row in 0..rows {
                let rest = &self.members[first + row * length..];
                self.members[first + row] = self.draft.list(&rest[..length.min(rest.len())]);
            }
            self.members.truncate(first + rows);
        }
        self.draft.list(&self.members[first..])
    }
}

/// The members of an ARRAY OF OPTIONAL, with those that no position names unset.
fn with_gaps(members: &[(i64, ValueDraft)], aggregate: &Aggregate) -> Option<Vec<ValueDraft>> {
    const LONGEST: u64 = 1 << 16;
    let length = length_range(aggregate).1.filter(|&most| aggregate.optional && most <= LONGEST)?;
    let Bound::Fixed(low) = aggregate.low else { return None };
    let counted_from = |start: i64| {
        let mut all = vec![ValueDraft::UNSET; length as usize];
        for &(position, member) in members {
            *all.get_mut(usize::try_from(position.checked_sub(start)?).ok()?)? = member;
        }
        Some(all)
    };
    counted_from(low).or_else(|| counted_from(0))
}
