//! Subjects, groups and conditions as the recordings' paths and annotations suggest them.

pub use crate::compat::file_of;

use super::Member;
use crate::recording::{Annotation, events};
use crate::study::Facts;
use crate::study::design::guess::{self, MOST_LABELS};
use std::collections::{BTreeMap, HashMap};

pub fn propose(paths: &[String]) -> Vec<Member> {
    guess::guess(&paths.iter().map(String::as_str).collect::<Vec<_>>()).members
}

/// Labels of annotations that last at least `seconds` in most recordings, if there are a few such.
pub fn annotated_conditions<'a>(recordings: &[&'a Facts], seconds: f64) -> Vec<&'a str> {
    // For each label, how many recordings have it and the last that did. One may have 100,000 different labels.
    let (mut labels, mut having) = (Vec::new(), HashMap::new());
    for (index, facts) in recordings.iter().enumerate() {
        for note in facts.annotations.iter().filter(|note| note.duration >= seconds && !note.marks_bad()) {
            let (count, last) = having.entry(note.label.as_str()).or_insert((0, None));
            labels.extend((*count == 0).then_some(note.label.as_str()));
            *count += usize::from(last.replace(index) != Some(index));
        }
    }
    let common = Vec::from_iter(labels.into_iter().filter(|label| having[label].0 * 2 > recordings.len()));
    if (2..=MOST_LABELS).contains(&common.len()) { common } else { Vec::new() }
}

/// Labels of brief events that recur often enough to average in most recordings: the commonest few. The rarest of those is
/// first, as a target is before its standards.
pub(crate) fn repeated_events<'a>(recordings: &[&'a Facts]) -> Vec<&'a str> {
    const FEWEST_REPEATS: usize = 10;
    const MOST_OFFERED: usize = 4;
    const LONGEST_SECONDS: f64 = 2.0;
    // What an amplifier writes by itself.
    const HOUSEKEEPING: [&str; 3] = ["New Segment", "Sync", "boundary"];
    let is_event = |note: &&Annotation| {
        let is_housekeeping = HOUSEKEEPING.iter().any(|start| note.label.starts_with(start));
        note.duration <= LONGEST_SECONDS && !note.marks_bad() && !note.label.is_empty() && !is_housekeeping
    };
    // For each label, how many recordings repeat it, and how often in all.
    let mut tallies: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    let counts = recordings.iter().flat_map(|facts| events::counts(facts.annotations.iter().filter(is_event)));
    for (label, count) in counts.filter(|(_, count)| *count >= FEWEST_REPEATS) {
        let (having, total) = tallies.entry(label).or_default();
        (*having, *total) = (*having + 1, *total + count);
    }
    let mut common = Vec::from_iter(tallies.into_iter().filter(|(_, (having, _))| 2 * having > recordings.len()));
    common.sort_by_key(|(_, (_, total))| std::cmp::Reverse(*total));
    common.truncate(MOST_OFFERED);
    common.sort_by_key(|(_, (_, total))| *total);
    common.into_iter().map(|(label, _)| label).collect()
}

/// A recording once for each of the recipe's annotated conditions, with the label to analyse it within. The
/// label also follows its name, but only for people to read: tables with no condition column need distinct names.
pub fn by_annotation(member: &Member, labels: &[&str]) -> Vec<(Member, Option<String>)> {
    let part = |label: &&str| {
        let condition = [member.condition.as_str(), label].join(" ").trim().to_owned();
        (
            Member { recording: format!("{} [{label}]", member.recording), condition, ..member.clone() },
            Some((*label).to_owned()),
        )
    };
    if labels.is_empty() { vec![(member.clone(), None)] } else { labels.iter().map(part).collect() }
}
