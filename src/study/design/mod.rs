//! Who is who. A recording's subject, group and condition come from its path, by a guess or by the user's
//! [`Pattern`]; then from the participants table; then from what the user typed. A [`Design`] sums them up.

mod grid;
pub(crate) mod guess;
mod pattern;
pub(crate) mod table;
pub(crate) mod words;

pub use grid::Design;
pub use pattern::{PathPart, Pattern, Role};
pub use table::Columns;

use super::Member;
use std::collections::{HashMap, HashSet};

/// The group that is the controls: the one that was chosen, or else the only one that is named as such.
pub fn controls<'a>(groups: &'a [String], chosen: Option<&str>) -> Option<&'a str> {
    let fits = |group: &&String| match chosen {
        Some(chosen) => words::is_same(chosen, group),
        None => words::names_controls(group),
    };
    let mut fitting = groups.iter().filter(fits);
    fitting.next().filter(|_| fitting.next().is_none()).map(String::as_str)
}

/// The groups by name, with the controls last.
pub(crate) fn in_order(mut groups: Vec<String>, chosen: Option<&str>) -> Vec<String> {
    let controls = controls(&groups, chosen).map(str::to_owned);
    groups.sort_by_key(|group| (Some(group) == controls.as_ref(), words::names_a_baseline(group), group.clone()));
    if groups.len() > 1 {
        groups.retain(|group| !group.is_empty());
    }
    groups
}

/// Makes the labels that were read from single paths agree with each other. Gives what [`part_groups`] does.
pub(crate) fn settle(members: &mut [Member]) -> usize {
    unify_spellings(members, |member| &mut member.group);
    unify_spellings(members, |member| &mut member.condition);
    unify_spellings(members, |member| &mut member.subject);
    part_groups(members)
}

/// Gives labels that differ only in letter case one spelling, the first in alphabetical order.
fn unify_spellings(members: &mut [Member], label: fn(&mut Member) -> &mut String) {
    let mut spellings: HashMap<String, String> = HashMap::new();
    for own in members.iter_mut().map(label) {
        let known = spellings.entry(own.to_lowercase()).or_insert_with(|| own.clone());
        if own < known {
            known.clone_from(own);
        }
    }
    members.iter_mut().map(label).for_each(|own| own.clone_from(&spellings[&own.to_lowercase()]));
}

/// Each group may number its own subjects from one, so a name that recurs gets its group before it. Gives how many
/// recordings that was done to.
fn part_groups(members: &mut [Member]) -> usize {
    let mut groups: HashMap<String, HashSet<String>> = HashMap::new();
    for member in members.iter() {
        groups.entry(member.subject.clone()).or_default().insert(member.group.clone());
    }
    let recurring = members.iter_mut().filter(|member| groups[&member.subject].len() > 1 && !member.group.is_empty());
    recurring.map(|member| member.subject = format!("{}/{}", member.group, member.subject)).count()
}
