//! Names such as `sub-01_task-rest_acq-pre_eeg.edf`.

use super::words;
use crate::formats::bids::{entity, name_parts};
use crate::study::Member;
use std::collections::{BTreeMap, BTreeSet};

pub fn is_named_so(path: &str) -> bool {
    let mut parts = name_parts(path);
    let subject = parts.next().and_then(|first| first.strip_prefix("sub-"));
    subject.is_some_and(|label| label.chars().all(char::is_alphanumeric)) && parts.next().is_some()
}

/// A name's parts by their keys, but for the subject, dates and what marks a repeat. Words with no key share an empty one.
fn parts(path: &str) -> BTreeMap<&str, String> {
    let mut parts: BTreeMap<&str, String> = BTreeMap::new();
    for part in name_parts(path) {
        let key = part.split_once('-').map_or("", |(key, _)| key);
        let is_repeat = words::without_repeat(&words::without_date(part).0).is_empty();
        if key != "sub" && !is_repeat && !["eeg", "meg", "ieeg", "raw"].contains(&part) {
            let known = parts.entry(key).or_default();
            *known += if known.is_empty() { "" } else { "_" };
            *known += part.strip_prefix("task-").unwrap_or(part);
        }
    }
    parts
}

/// The condition is the task and the session where they vary, and any other part that varies within a subject.
pub fn label(members: &mut [Member]) {
    let paths: Vec<String> = members.iter().map(|member| member.recording.clone()).collect();
    let subjects: Vec<&str> = paths.iter().map(|path| entity(path, "sub-").unwrap_or_default()).collect();
    let all: Vec<_> = paths.iter().map(|path| parts(path)).collect();
    let values = |key: &str| all.iter().map(|parts| parts.get(key).map_or("", String::as_str)).collect::<Vec<_>>();
    let mut keys: Vec<&str> = ["task", "ses"].into_iter().filter(|key| super::count_of(values(key)) > 1).collect();
    let condition = |keys: &[&str], index: usize| {
        keys.iter().filter_map(|key| all[index].get(key).cloned()).collect::<Vec<_>>().join("_")
    };
    for key in all.iter().flat_map(BTreeMap::keys).collect::<BTreeSet<_>>() {
        let so_far: Vec<String> =
            (0..all.len()).map(|index| [subjects[index], &condition(&keys, index)].join("/")).collect();
        if !super::determines(so_far.iter().map(String::as_str), &values(key)) {
            keys.push(key);
        }
    }
    for (index, member) in members.iter_mut().enumerate() {
        member.subject = subjects[index].to_owned();
        member.condition = condition(&keys, index);
    }
}
