//! Where a recording breaks though its samples go on: at a marker that says so, and where padding begins.

use crate::numeric::extent;
use crate::problem::{Result, warning};
use crate::recording::{Annotation, PADDING, Recording, Segment};
use crate::text;

/// The label that a reader gives to a break, and that MNE's filters do not cross either.
pub const BOUNDARY: &str = "EDGE boundary";

/// As EEGLAB, MNE and BrainVision mark a join, in lower case. Converters carry them into every other format.
const JOINS: [&str; 5] = ["boundary", "edge boundary", "bad boundary", "new segment", "dc correction"];

/// A real signal does not stand still on every channel for so long, or for so many values in all.
const SHORTEST_PADDING_SECONDS: f64 = 0.02;
const FEWEST_PADDING_SAMPLES: u64 = 4;
const FEWEST_PADDING_VALUES: u64 = 32;
/// Zeros that only fill an EDF's last record, and that the signal runs into without a jump, do a filter no harm. They
/// stay, so that such a recording has the values that other programs give for it.
const LONGEST_KEPT_SECONDS: f64 = 1.0;
/// A tail jumps if it lies outside the range that a channel had for this long before it.
const LEVEL_SECONDS: f64 = 10.0;
const MOST_VALUES_AT_ONCE: u64 = 1 << 20;

struct Tail {
    onset: f64,
    is_a_jump: bool,
}

pub fn marks_a_join(note: &Annotation) -> bool {
    // BrainVision has a type and a description, either of which may say it.
    let is_join = |part: &str| JOINS.iter().any(|join| part.trim().eq_ignore_ascii_case(join));
    note.label.split('/').any(is_join)
}

/// Whether the samples under it were never recorded.
fn marks_filling(note: &Annotation) -> bool {
    note.label == PADDING || note.label.ends_with("BAD_ACQ_SKIP")
}

/// The annotations must be in order. Those of joins become segments, and are no longer listed.
pub fn apply(recording: &mut Recording) -> Result<()> {
    let joins = recording.annotations.extract_if(.., |note| marks_a_join(note));
    let mut times: Vec<f64> = joins.map(|note| note.onset).collect();
    let fillings = recording.annotations.iter().filter(|note| marks_filling(note));
    times.extend(fillings.flat_map(|note| [note.onset, note.onset + note.duration]));
    split(recording, times);

    let Some(Tail { onset, is_a_jump }) = padded_tail(recording)? else { return Ok(()) };
    let duration = recording.end() - onset;
    let found =
        format!("every brain channel stands still for the last {} s, as in a padded file", text::number(duration));
    if duration < LONGEST_KEPT_SECONDS && !is_a_jump {
        recording.warnings.push(warning!(
            "{found}. That is short and level with the signal, so kept it. To leave it out, set a time range."
        ));
        return Ok(());
    }
    recording.warnings.push(warning!("{found}. Left that out."));
    split(recording, vec![onset]);
    let index = recording.annotations.partition_point(|note| note.onset <= onset);
    recording.annotations.insert(index, Annotation { onset, duration, label: PADDING.into() });
    Ok(())
}

/// Ends a segment at each of the `times`. Where a slower channel has no sample then, the time gets a short segment of
/// its own, between two moments at which every channel has one.
fn split(recording: &mut Recording, mut times: Vec<f64>) {
    if times.is_empty() {
        return;
    }
    times.sort_by(f64::total_cmp);
    let rate = recording.rate();
    let step = common_step(recording);
    let mut segments = Vec::new();
    for (&Segment { onset, seconds }, range) in recording.segments.iter().zip(recording.ranges(rate)) {
        let count = range.end - range.start;
        let before = |limit: f64| times.partition_point(|&time| time < limit);
        let samples = times[before(onset)..before(onset + seconds)].iter().map(|time| {
            // EEGLAB puts a boundary halfway between two samples.
            ((time - onset) * rate + 0.01).round() as u64
        });
        let mut cuts: Vec<u64> = samples.flat_map(|at| [at - at % step, at.next_multiple_of(step)]).collect();
        cuts.retain(|&cut| cut < count);
        cuts.extend([0, count]);
        cuts.sort_unstable();
        cuts.dedup();
        let piece =
            |ends: &[u64]| Segment { onset: onset + ends[0] as f64 / rate, seconds: (ends[1] - ends[0]) as f64 / rate };
        segments.extend(cuts.windows(2).map(piece));
    }
    recording.segments = segments;
}

/// The fewest samples of the fastest channel in which every channel has a whole number.
fn common_step(recording: &Recording) -> u64 {
    const LONGEST: u64 = 1 << 20;
    let shares: Vec<f64> = recording.channels_by_rate().iter().map(|(rate, _)| rate / recording.rate()).collect();
    let is_whole = |samples: f64| samples > 0.5 && (samples - samples.round()).abs() < 1e-6;
    (1..LONGEST).find(|&step| shares.iter().all(|share| is_whole(step as f64 * share))).unwrap_or(u64::MAX >> 1)
}

/// The end of the last segment, if no brain channel moves in it.
fn padded_tail(recording: &Recording) -> Result<Option<Tail>> {
    let mut tails = Vec::new();
    for (rate, mut channels) in recording.channels_by_rate() {
        channels.retain(|&index| recording.channels[index].kind.is_brain());
        if channels.is_empty() {
            continue;
        }
        let Some(first) = still_from(recording, rate, &channels)? else { return Ok(None) };
        let before = ((LEVEL_SECONDS * rate) as u64).clamp(1, MOST_VALUES_AT_ONCE / channels.len() as u64);
        let is_a_jump = recording.samples.read(&channels, first.saturating_sub(before)..first + 1)?.iter().any(|row| {
            let (low, high) = extent(row[..row.len() - 1].iter().copied());
            !(low..=high).contains(&row[row.len() - 1])
        });
        tails.push(Tail { onset: recording.clock(rate)(first), is_a_jump });
    }
    Ok(tails.into_iter().reduce(|a, b| Tail { onset: a.onset.max(b.onset), is_a_jump: a.is_a_jump || b.is_a_jump }))
}

/// The sample from which these channels stand still to the end. A segment that is flat throughout has none.
fn still_from(recording: &Recording, rate: f64, channels: &[usize]) -> Result<Option<u64>> {
    let segment = recording.ranges(rate).pop().unwrap_or_default();
    let width = channels.len() as u64;
    let shortest = FEWEST_PADDING_SAMPLES.max(FEWEST_PADDING_VALUES.div_ceil(width));
    let shortest = shortest.max((SHORTEST_PADDING_SECONDS * rate) as u64);

    // Pieces go backwards, and share a sample so that no step between two is missed.
    let mut end = segment.end;
    let mut length = shortest.min(MOST_VALUES_AT_ONCE / width);
    while end > segment.start + 1 {
        let start = end.saturating_sub(length).max(segment.start);
        let rows = recording.samples.read(channels, start..end)?;
        let last_step = rows.iter().filter_map(|row| row.windows(2).rposition(|pair| pair[0] != pair[1])).max();
        if let Some(step) = last_step {
            let first = start + step as u64 + 1;
            return Ok((segment.end - first >= shortest).then_some(first));
        }
        end = start + 1;
        length = (length * 8).min(MOST_VALUES_AT_ONCE / width);
    }
    Ok(None)
}
