//! `expressc concepts` on the documentation pages, the official views and the view of walls.

mod official;
mod pages;
mod walls;

use anyhow::Result;

use super::Run;

pub(super) fn run(run: &mut Run) -> Result<()> {
    pages::run(run)?;
    official::run(run)?;
    walls::run(run)
}
