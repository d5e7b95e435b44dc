//! Collects the instances that make a global rule FALSE.

use super::{Context, Read, Val};
use crate::Instance;

/// An instance that goes against a global rule.
pub(crate) struct Offender<'m> {
    pub instance: Instance<'m>,
    /// What the rule read to find that out, if that was asked for.
    pub reads: Vec<Read<'m>>,
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// Notes the members of an aggregate that the rule wants to be empty, and gives it back.
    pub fn blame(&self, aggregate: Val<'m>) -> Val<'m> {
        let instances = aggregate.members().into_iter().flatten().filter_map(|it| it.as_instance());
        let offenders = instances.map(|instance| Offender { instance, reads: Vec::new() });
        self.offenders.borrow_mut().extend(offenders);
        aggregate
    }

    /// Notes one `member` with what its `condition` reads, and gives it back.
    pub fn blame_for(&self, member: Val<'m>, condition: &dyn Fn()) -> Val<'m> {
        if let Some(instance) = member.as_instance().filter(|_| !self.tracing.get()) {
            let reads = self.traced(|| self.aside(condition));
            self.offenders.borrow_mut().push(Offender { instance, reads });
        }
        member
    }

    /// Those noted since the last call, each once, in file order.
    pub(crate) fn take_offenders(&self) -> Vec<Offender<'m>> {
        let mut offenders = self.offenders.take();
        offenders.sort_by_key(|offender| offender.instance);
        offenders.dedup_by_key(|offender| offender.instance);
        offenders
    }
}
