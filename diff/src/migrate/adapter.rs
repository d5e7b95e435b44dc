//! The steps at which code that knows one family of schemas takes part.

use express_runtime::{Finding, Schema, Store};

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

/// What a mapping file cannot say. The steps run in this order.
pub trait Adapter: Send + Sync {
    /// Before anything is carried.
    fn choose(&self, _source: &Store, _target: &'static Schema) -> Vec<Choice> {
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
}

pub(super) struct NoAdapter;

impl Adapter for NoAdapter {}
