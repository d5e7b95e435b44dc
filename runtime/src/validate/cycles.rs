//! Cycles through the attributes that the generator was told must have none.

use super::FindingKind;
use super::checker::Checker;
use crate::Instance;
use crate::dictionary::AttributeId;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    OnPath,
    Done,
}

impl<'m> Checker<'m, '_> {
    pub fn note_links(&mut self, instance: Instance<'m>, attribute: AttributeId) {
        let (segment, cell) = instance.cell(
            self.schema.effective(instance.shape().ancestors, attribute).unwrap_or(attribute),
        );
        let (ids, links) = (&self.store.ids, &mut self.report.links);
        segment.each_reference(cell, &mut |id| {
            links.extend(ids.get(id).map(|target| (attribute, instance.index, target)))
        });
    }

    /// Reports each cycle once, on the instance at which a walk in file order comes back.
    pub fn cycles(&mut self) {
        let mut links = std::mem::take(&mut self.report.links);
        links.sort();
        for links in links.chunk_by(|a, b| a.0 == b.0) {
            // A record is known by the position of its first link.
            let first_link = |record: u32| {
                Some(links.partition_point(|link| link.1 < record))
                    .filter(|&at| links.get(at).is_some_and(|link| link.1 == record))
            };
            let mut visits = vec![Visit::New; links.len()];
            for start in (0..links.len()).filter(|&at| at == 0 || links[at - 1].1 != links[at].1) {
                let mut path =
                    Vec::from_iter((visits[start] == Visit::New).then_some((start, start)));
                while let Some((node, next)) = path.pop() {
                    let Some(&(attribute, source, target)) =
                        links.get(next).filter(|link| link.1 == links[node].1)
                    else {
                        visits[node] = Visit::Done;
                        continue;
                    };
                    visits[node] = Visit::OnPath;
                    path.push((node, next + 1));
                    match first_link(target).map(|at| (at, visits[at])) {
                        Some((at, Visit::New)) => path.push((at, at)),
                        Some((_, Visit::OnPath)) => self.cycle(attribute, source, target),
                        _ => {}
                    }
                }
            }
        }
    }

    fn cycle(&mut self, attribute: AttributeId, last: u32, start: u32) {
        let [last, start] = [last, start].map(|index| Instance { store: self.store, index });
        let message = format!(
            "following {} leads back to this instance, from {last:?}: a cycle",
            self.schema.attribute(attribute).name
        );
        self.add_for_attribute(start, FindingKind::Attribute, attribute, message);
    }
}
