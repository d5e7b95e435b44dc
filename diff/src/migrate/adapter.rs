//! The steps at which code that knows one family of schemas takes part.

use express_runtime::dictionary::Entity;
use express_runtime::{Finding, Instance, Schema, Store};

use super::Error;
use super::draft::MigrationDraft;

/// An entity for one instance, other than the one that its own entity leads to.
pub struct Choice {
    /// The instance.
    pub id: u64,
    /// An entity of the target. One that it lacks is ignored.
    pub entity: &'static str,
    /// Why, to follow "becomes X: ".
    pub reason: &'static str,
}

/// Gives the entity of the target that an instance becomes unless another is chosen for it.
pub type Heirs<'h> = &'h dyn Fn(Instance<'_>) -> Option<&'static Entity>;

/// What becomes of an instance that is left without a mandatory value.
pub enum Fallback {
    /// It stays as it is, and has a new finding.
    Keep,
    /// It becomes this entity. If that needs a value that is missing too, it is lost.
    Become(&'static str),
    /// It is lost, with whatever cannot do without it.
    Lose,
}

/// What a mapping file cannot say. The steps run in this order.
pub trait Adapter: Send + Sync {
    /// Before anything is carried.
    fn choose(&self, _source: &Store, _target: &'static Schema, _heirs: Heirs<'_>) -> Vec<Choice> {
        Vec::new()
    }

    /// Finds the proper place of values that the dictionaries have none for. Defaults follow.
    fn place(&self, _draft: &mut MigrationDraft<'_>) -> Result<(), Error> {
        Ok(())
    }

    /// Mends findings that the source did not have.
    fn repair(&self, _draft: &mut MigrationDraft<'_>, _new: &[Finding]) -> Result<(), Error> {
        Ok(())
    }

    /// Keeps values that are still left over. What it leaves is lost.
    fn stash(&self, _draft: &mut MigrationDraft<'_>) -> Result<(), Error> {
        Ok(())
    }

    /// For an instance of the result that still lacks a mandatory value. Unless all such are kept,
    /// the steps from `place` on run again.
    fn fall_back(&self, _incomplete: Instance<'_>) -> Fallback {
        Fallback::Keep
    }
}

pub(super) struct NoAdapter;

impl Adapter for NoAdapter {}
