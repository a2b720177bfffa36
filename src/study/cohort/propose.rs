//! Subjects, groups and conditions as the recordings' paths and annotations suggest them.

pub use crate::compat::file_of;

use super::{Member, distinct};
use crate::study::Facts;
use crate::study::design::guess::{self, MOST_LABELS};

pub fn propose(paths: &[String]) -> Vec<Member> {
    guess::guess(&paths.iter().map(String::as_str).collect::<Vec<_>>()).members
}

/// Labels of annotations that last at least `seconds` in most recordings, if there are a few such.
pub fn annotated_conditions<'a>(recordings: &[&'a Facts], seconds: f64) -> Vec<&'a str> {
    let lasting = |facts: &&'a Facts| {
        distinct(
            facts
                .annotations
                .iter()
                .filter(|note| note.duration >= seconds && !note.marks_bad())
                .map(|note| note.label.as_str()),
        )
    };
    let all: Vec<&str> = recordings.iter().flat_map(lasting).collect();
    let common: Vec<&str> = distinct(all.iter().copied())
        .into_iter()
        .filter(|label| all.iter().filter(|other| *other == label).count() * 2 > recordings.len())
        .collect();
    if (2..=MOST_LABELS).contains(&common.len()) { common } else { Vec::new() }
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
