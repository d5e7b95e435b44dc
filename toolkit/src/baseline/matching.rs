//! Pairs today's findings with those of a baseline, each with at most one.

use std::collections::HashMap;

use super::Mark;

/// What two marks of one rule must share to be a pair. `None` if this way is not open to a mark.
type Likeness = for<'k> fn(&'k Mark) -> Option<[&'k str; 4]>;

/// The surest way comes first. Each later one pairs only what the earlier ones have left.
const WAYS: [Likeness; 6] = [
    |mark| Some([&mark.global_id, &mark.owner, &mark.content, &mark.message]),
    // The same instance, of which the message says something else.
    |mark| Some([given(&mark.global_id)?, "", "", ""]),
    |mark| Some([&mark.owner, given(&mark.content)?, "", ""]),
    // Another instance uses it now.
    |mark| Some([given(&mark.content)?, "", "", ""]),
    // What it refers to has changed.
    |mark| Some([&mark.owner, given(&mark.values)?, "", ""]),
    // Its other values have changed.
    |mark| Some([given(&mark.owner)?, &mark.entity, &mark.message, ""]),
];

fn given(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

/// For each of `today`, whether it has a partner in `before`; and how many of those have none.
pub(super) fn pair_up(today: &[Mark], before: &[Mark]) -> (Vec<bool>, usize) {
    let mut is_matched = vec![false; today.len()];
    let mut left: Vec<&Mark> = before.iter().collect();
    for likeness in WAYS {
        let mut waiting: HashMap<_, Vec<usize>> = HashMap::new();
        for (at, mark) in today.iter().enumerate().rev().filter(|(at, _)| !is_matched[*at]) {
            if let Some(key) = likeness(mark) {
                waiting.entry((&mark.rule, key)).or_default().push(at);
            }
        }
        left.retain(|&mark| {
            let partner = likeness(mark).and_then(|key| waiting.get_mut(&(&mark.rule, key))?.pop());
            partner.inspect(|&at| is_matched[at] = true).is_none()
        });
    }
    (is_matched, left.len())
}
