//! A declaration's change log, from the diffs between releases.

use express_diff::Change;
use maud::{Markup, html};

use crate::Site;

impl Site<'_> {
    /// The newest release comes first. What an entity only inherits is folded away.
    pub fn changes(&self, name: &str) -> Markup {
        let is_own = |change: &&Change| {
            change.path.split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(name))
        };
        html! {
            @for release in self.sources.releases.iter().rev() {
                @let all = release.diff.changes_to(name);
                @let (own, inherited): (Vec<&Change>, Vec<&Change>) = all.into_iter().partition(is_own);
                @if !own.is_empty() || !inherited.is_empty() {
                    h3 { (release.from) " to " (release.to) }
                    (self.change_rows(&own))
                    @if !inherited.is_empty() {
                        details {
                            summary { (express_diff::count(inherited.len(), "change")) " to what it inherits or uses" }
                            (self.change_rows(&inherited))
                        }
                    }
                }
            }
            @if !self.sources.releases.is_empty() || !self.sources.notes.is_empty() { (self.coverage()) }
        }
    }

    fn change_rows(&self, changes: &[&Change]) -> Markup {
        html! {
            @if !changes.is_empty() {
                table.rows { @for change in changes { tr {
                    @let (owner, member) = change.path.split_at(change.path.find('.').unwrap_or(change.path.len()));
                    td.name { (self.addresses.link(owner)) wbr; (member) }
                    td { (change.kind.replace('-', " ")) }
                    td.words { (change.message) }
                } } }
            }
        }
    }

    /// Which releases were compared, so that an empty log is not taken for a missing one.
    fn coverage(&self) -> Markup {
        let releases = self.sources.releases;
        let names = releases
            .first()
            .map(|it| &*it.from)
            .into_iter()
            .chain(releases.iter().map(|it| &*it.to));
        html! {
            @if !releases.is_empty() { p.kind { "Compared: " (names.collect::<Vec<_>>().join(", ")) "." } }
            @for note in self.sources.notes { p.warning { (note) } }
        }
    }
}
