//! Annotations by their labels: how many there are of each, and the blocks of time that they mark.

use super::{Annotation, Recording};
use std::collections::BTreeMap;
use std::ops::Range;

/// Each label with the number of its annotations. Codes come first, by their value, and then words.
///
/// ```
/// use entrospect::recording::{Annotation, events};
///
/// let notes = ["12", "rest", "7", "12"].map(|label| Annotation { onset: 0.0, duration: 0.0, label: label.into() });
/// assert_eq!(events::counts(&notes), [("7", 1), ("12", 2), ("rest", 1)]);
/// ```
pub fn counts<'a>(annotations: impl IntoIterator<Item = &'a Annotation>) -> Vec<(&'a str, usize)> {
    let mut counts = BTreeMap::new();
    for note in annotations {
        *counts.entry(note.label.as_str()).or_insert(0) += 1;
    }
    let mut counts: Vec<(&str, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|(label, _)| label.parse::<u64>().unwrap_or(u64::MAX));
    counts
}

/// The times that annotations with this `label` cover. One that has no duration lasts until the next marker among the
/// `conditions`, or the end of its segment.
pub(crate) fn blocks(recording: &Recording, label: &str, conditions: &[&str]) -> Vec<Range<f64>> {
    let sample = 1.0 / recording.rate();
    let is_condition = |note: &&Annotation| note.label == label || conditions.contains(&note.label.as_str());
    let mut onsets: Vec<f64> = recording.annotations.iter().filter(is_condition).map(|note| note.onset).collect();
    onsets.sort_by(f64::total_cmp);
    let ends: Vec<f64> = recording.segments.iter().map(|segment| segment.onset + segment.seconds).collect();
    let block = |note: &Annotation| {
        // BrainVision and EEGLAB give a point the length of one sample.
        if note.duration > 1.5 * sample {
            return note.onset..note.onset + note.duration;
        }
        let first_later = |times: &[f64]| {
            times
                .get(times.partition_point(|&time| time < note.onset + sample / 2.0))
                .copied()
                .unwrap_or(recording.end())
        };
        note.onset..first_later(&onsets).min(first_later(&ends))
    };
    recording.annotations.iter().filter(|note| note.label == label).map(block).collect()
}
