//! The length of a written record. EDF has no field for a rate: that is a record's samples over its length, which has
//! only eight characters.

use crate::problem::{Problem, Result};
use crate::recording::Recording;
use crate::text;

/// In seconds, and so the most that a segment's last record is padded by.
const LONGEST_PADDED: f64 = 1.0;
const LONGEST: f64 = 100.0;
/// Even the shortest record tried holds the rate to a few parts in a million.
const SHORTEST_INEXACT: f64 = 0.1;

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() < 1e-6 && value >= 0.5
}

/// As the header spells it.
pub fn spelt(seconds: f64) -> String {
    let decimals = if seconds < 10.0 { 6 } else { 5 };
    format!("{seconds:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A length that holds whole samples of every channel. By preference it can be spelt exactly and divides each segment, then
/// it can be spelt exactly, and else it is the one that can be spelt most nearly.
pub fn choose(recording: &Recording) -> Result<f64> {
    let rate = recording.rate();
    let rates: Vec<f64> = recording.channels_by_rate().into_iter().map(|(rate, _)| rate).collect();
    let mut lengths: Vec<f64> = (1..=(LONGEST * rate).min(1e6) as u32)
        .map(|samples| f64::from(samples) / rate)
        .filter(|&seconds| rates.iter().all(|rate| is_whole(seconds * rate)))
        .collect();
    lengths.sort_by(|a, b| libm::log(*a).abs().total_cmp(&libm::log(*b).abs()));

    let exact = || lengths.iter().copied().filter(|seconds| is_whole(seconds * 1e5));
    let divides = |seconds: &f64| recording.segments.iter().all(|segment| is_whole(segment.seconds / seconds));
    let error = |seconds: &f64| spelt(*seconds).parse().map_or(1.0, |read: f64| (read / seconds - 1.0).abs());
    let inexact = lengths.iter().copied().filter(|seconds| (SHORTEST_INEXACT..=LONGEST_PADDED).contains(seconds));
    exact()
        .find(divides)
        .or_else(|| exact().find(|&seconds| seconds <= LONGEST_PADDED))
        .or_else(|| inexact.min_by(|a, b| error(a).total_cmp(&error(b))))
        // A channel slower than 1 Hz needs a longer record.
        .or(lengths.first().copied())
        .ok_or_else(|| {
            Problem::new(
                format!("an EDF header cannot state the rate of {}", text::hertz(rate)),
                "Export to CSV instead.",
            )
        })
}
