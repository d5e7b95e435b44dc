//! Collects the instances that make a global rule FALSE.

use super::{Context, Logical, Read, Val};
use crate::Instance;

/// An instance that goes against a global rule.
pub(crate) struct Offender<'m> {
    pub instance: Instance<'m>,
    /// What the rule read to find that out, if that was asked for.
    pub reads: Vec<Read<'m>>,
}

/// Who makes a global rule FALSE.
#[derive(Default)]
pub(crate) struct Blamed<'m> {
    pub offenders: Vec<Offender<'m>>,
    /// A part of the rule that can name no instance is FALSE too.
    pub is_model_at_fault: bool,
}

#[doc(hidden)]
impl<'m> Context<'m> {
    /// Notes the members of an aggregate that the rule wants to be empty, or a logical that it
    /// wants not to be FALSE, and gives that back.
    pub fn blame(&self, value: Val<'m>) -> Val<'m> {
        let mut blamed = self.blamed.borrow_mut();
        let instances = value.members().into_iter().flatten().filter_map(|it| it.as_instance());
        blamed.offenders.extend(instances.map(|instance| Offender { instance, reads: Vec::new() }));
        blamed.is_model_at_fault |= value.as_logical() == Some(Logical::False);
        value
    }

    /// Notes one `member` with what its `condition` reads, and gives it back.
    pub fn blame_for(&self, member: Val<'m>, condition: &dyn Fn()) -> Val<'m> {
        if let Some(instance) = member.as_instance().filter(|_| !self.tracing.get()) {
            let reads = self.traced(|| self.aside(condition));
            self.blamed.borrow_mut().offenders.push(Offender { instance, reads });
        }
        member
    }

    /// What has been noted since the last call, with each offender once and in file order. If that
    /// is nobody, it is the model.
    pub(crate) fn take_blamed(&self) -> Blamed<'m> {
        let mut blamed = self.blamed.take();
        blamed.offenders.sort_by_key(|offender| offender.instance);
        blamed.offenders.dedup_by_key(|offender| offender.instance);
        blamed.is_model_at_fault |= blamed.offenders.is_empty();
        blamed
    }
}
