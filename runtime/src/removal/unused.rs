//! Finds what only some instances need.

use std::hash::Hash;

use foldhash::HashSet;

/// What `roots` need at any depth, and nothing that stays does. A cycle that nothing else needs is
/// unused as a whole.
///
/// `needs` lists what one needs, and `may_go` says whether one may be found at all. `users` lists
/// those that need one and are not going anyway.
pub fn find_unused<
    T: Copy + Eq + Hash,
    Needed: IntoIterator<Item = T>,
    Users: Iterator<Item = T>,
>(
    roots: impl IntoIterator<Item = T>,
    needs: impl Fn(T) -> Needed,
    may_go: impl Fn(T) -> bool,
    users: impl Fn(T) -> Users,
) -> HashSet<T> {
    let mut unused = HashSet::default();
    let mut open: Vec<T> = roots.into_iter().collect();
    while let Some(one) = open.pop() {
        open.extend(needs(one).into_iter().filter(|&next| may_go(next) && unused.insert(next)));
    }
    let has_other_user = |&one: &T| users(one).any(|user| !unused.contains(&user));
    let mut needed: Vec<T> = unused.iter().copied().filter(has_other_user).collect();
    while let Some(one) = needed.pop() {
        if unused.remove(&one) {
            needed.extend(needs(one));
        }
    }
    unused
}
