//! Events from trigger channels and from a table's marker columns.

use super::{MAX_ANNOTATIONS, Notes, breaks, table};
use crate::problem::{Result, warning};
use crate::recording::{Annotation, ChannelKind, Recording, Steps};
use crate::text;

/// Finding the events takes a pass over the whole file each time that it is opened.
const MOST_SCANNED_VALUES: u64 = 1 << 30;
const VALUES_AT_ONCE: u64 = 1 << 20;
/// The channels that hold a system's whole code, in lower case without spaces. Their events are labelled by the code
/// alone, as are the first trigger channel's where there is none of these.
const MAIN_CHANNELS: [&str; 5] = ["sti101", "sti014", "status", "uppt001", "trigger"];
/// Columns that say of every row what it belongs to.
const STATE_COLUMNS: [&str; 3] = ["class", "label", "labels"];

/// BioSemi's Status has the code in its low 16 bits. The next is high when recording has started again after a pause.
const CODE_BITS: i64 = 0xffff;
const NEW_EPOCH_BIT: i64 = 1 << 16;
/// Inputs with nothing plugged in read as high. A parallel port drives only the other eight.
const UPPER_INPUTS: i64 = 0xff00;

/// What one pass shows of a channel.
struct Line {
    /// Each sample at which the rounded value changes, the first included, with the new value.
    changes: Vec<(u64, i64)>,
    /// The farthest that a value lies from a whole number.
    rounding: f64,
    lowest: f64,
    highest: f64,
}

impl Line {
    fn new() -> Self {
        Self { changes: Vec::new(), rounding: 0.0, lowest: f64::INFINITY, highest: f64::NEG_INFINITY }
    }

    fn add(&mut self, first: u64, values: &[f64]) {
        let mut previous = None;
        for (sample, &value) in (first..).zip(values) {
            // An empty cell marks nothing.
            let value = if value.is_finite() { value } else { 0.0 };
            if previous.replace(value) == Some(value) {
                continue;
            }
            self.lowest = self.lowest.min(value);
            self.highest = self.highest.max(value);
            self.rounding = self.rounding.max((value - value.round()).abs());
            let code = value.round() as i64;
            if self.changes.last().is_none_or(|&(_, last)| last != code) && self.changes.len() < MAX_ANNOTATIONS {
                self.changes.push((sample, code));
            }
        }
    }

    /// A file of 16-bit integers leaves a code up to one of its `steps` off. Noise changes at most samples, even in whole
    /// numbers.
    fn holds_codes(&self, samples: u64, steps: Option<Steps>) -> bool {
        let step = steps.map_or(0.0, |Steps { stored, values }| (values[1] - values[0]) / (stored[1] - stored[0]));
        let count = self.changes.len();
        self.rounding <= step.abs().max(0.05) && count < MAX_ANNOTATIONS && count as u64 <= 8 + samples / 4
    }
}

/// Visits the samples of these channels as the file scales them, a piece at a time.
fn scan(recording: &Recording, channels: &[usize], mut visit: impl FnMut(usize, u64, &[f64])) -> Result<()> {
    let Some(&first) = channels.first() else { return Ok(()) };
    let count = recording.sample_count(recording.channels[first].rate);
    let length = VALUES_AT_ONCE / channels.len() as u64;
    for start in (0..count).step_by(length as usize) {
        let rows = recording.samples.read(channels, start..count.min(start + length))?;
        rows.iter().enumerate().for_each(|(row, values)| visit(row, start, values));
    }
    Ok(())
}

pub fn add_events(recording: &mut Recording, notes: &Notes) -> Result<()> {
    let triggers = if notes.are_triggers_listed { Vec::new() } else { trigger_channels(recording) };
    let is_scanned = |index: &usize| triggers.contains(index) || notes.status_channel == Some(*index);
    let values = recording.sample_count(recording.rate()).saturating_mul(recording.channels.len() as u64);
    let (mut unclear, before) = (Vec::new(), recording.annotations.len());
    for (rate, mut channels) in recording.channels_by_rate() {
        channels.retain(is_scanned);
        if values > MOST_SCANNED_VALUES && !channels.is_empty() {
            recording.warnings.push(warning!(
                "it is too large to search its trigger channels for events and pauses. To use them, add a table of onsets."
            ));
            break;
        }
        let mut lines: Vec<Line> = channels.iter().map(|_| Line::new()).collect();
        scan(recording, &channels, |row, first, values| lines[row].add(first, values))?;
        for (index, mut line) in channels.into_iter().zip(lines) {
            if notes.status_channel == Some(index) {
                take_biosemi_flags(recording, rate, &mut line);
            }
            if !triggers.contains(&index) || line.lowest == line.highest {
                continue;
            }
            let events = if line.holds_codes(recording.sample_count(rate), recording.samples.steps(index)) {
                Some(coded_events(recording, index, triggers[0] == index, &line.changes))
            } else {
                pulses(recording, index, &line)?
            };
            match events {
                Some(events) => recording.annotations.extend(events),
                None => unclear.push(recording.channels[index].name.clone()),
            }
            recording.annotations.truncate(MAX_ANNOTATIONS);
        }
    }
    // Unused lines pick up noise, which matters only if no other has the events.
    if !unclear.is_empty() && recording.annotations.len() == before {
        let names = text::list(unclear);
        recording.warnings.push(warning!("found neither codes nor pulses on {names}, so took no events from there."));
    }
    Ok(())
}

/// The main one comes first. Neuromag's single lines are left out where a channel holds their sum.
fn trigger_channels(recording: &Recording) -> Vec<usize> {
    let key = |index: usize| recording.channels[index].name.to_lowercase().replace(' ', "");
    let rank = |index: usize| MAIN_CHANNELS.iter().position(|name| *name == key(index));
    let mut triggers: Vec<usize> =
        (0..recording.channels.len()).filter(|&index| recording.channels[index].kind == ChannelKind::Trigger).collect();
    triggers.sort_by_key(|&index| rank(index).unwrap_or(usize::MAX));
    if let Some(&sum) = triggers.first().filter(|&&main| rank(main).is_some() && key(main).starts_with("sti")) {
        triggers.retain(|&index| index == sum || !key(index).starts_with("sti00"));
    }
    triggers
}

/// Marks the pauses, and leaves only the codes.
fn take_biosemi_flags(recording: &mut Recording, rate: f64, line: &mut Line) {
    let time = recording.clock(rate);
    let restarts = line.changes.windows(2).filter(|pair| !pair[0].1 & pair[1].1 & NEW_EPOCH_BIT != 0);
    recording.annotations.extend(restarts.map(|pair| Annotation::point(time(pair[1].0), breaks::BOUNDARY)));

    let always_high = line.changes.iter().fold(UPPER_INPUTS, |bits, (_, value)| bits & value);
    line.changes.iter_mut().for_each(|(_, value)| *value &= CODE_BITS & !always_high);
    line.changes.dedup_by_key(|(_, code)| *code);
    if always_high != 0 && line.changes.len() > 1 {
        recording.warnings.push(warning!(
            "some trigger inputs are high throughout, as unconnected ones are. Took their {always_high} off every code."
        ));
    }
}

fn coded_events(recording: &Recording, channel: usize, is_main: bool, changes: &[(u64, i64)]) -> Vec<Annotation> {
    let (name, rate) = (&recording.channels[channel].name, recording.channels[channel].rate);
    let time = recording.clock(rate);
    let named = |code: i64| format!("{name}/{code}");
    let event = |&(sample, code): &(u64, i64)| {
        Annotation::point(time(sample), if is_main { code.to_string() } else { named(code) })
    };
    if STATE_COLUMNS.contains(&name.to_lowercase().as_str()) {
        let ends = changes.iter().skip(1).map(|(sample, _)| *sample).chain([recording.sample_count(rate)]);
        let run = |(&(first, code), end): (&(u64, i64), u64)| Annotation {
            onset: time(first),
            duration: time(end - 1) + 1.0 / rate - time(first),
            label: named(code),
        };
        changes.iter().zip(ends).map(run).collect()
    } else if recording.format == table::FORMAT_NAME {
        // A program writes its markers, so a lower one right after a higher one is meant too.
        changes.iter().filter(|(_, code)| *code != 0).map(event).collect()
    } else {
        // Each step up, as in MNE's `find_events`: the bits of a code need not fall together.
        let steps_up = changes.windows(2).filter(|pair| pair[1].1.unsigned_abs() > pair[0].1.unsigned_abs());
        steps_up.map(|pair| event(&(pair[1].0, pair[1].1.saturating_abs()))).collect()
    }
}

/// The rising edges of an analogue line, labelled by its name; `None` unless it keeps to two levels.
fn pulses(recording: &Recording, channel: usize, line: &Line) -> Result<Option<Vec<Annotation>>> {
    /// A sample is at a level if it is within this share of the range from it.
    const NEAR: f64 = 0.2;
    let (name, rate) = (&recording.channels[channel].name, recording.channels[channel].rate);
    let (mut edges, mut between, mut is_high) = (Vec::new(), 0, true);
    scan(recording, &[channel], |_, first, values| {
        for (sample, value) in (first..).zip(values) {
            let height = (value - line.lowest) / (line.highest - line.lowest);
            between += u64::from(height > NEAR && height < 1.0 - NEAR);
            if !is_high && height > 0.5 && edges.len() < MAX_ANNOTATIONS {
                edges.push(sample);
            }
            is_high = height > if is_high { NEAR } else { 0.5 };
        }
    })?;
    let count = recording.sample_count(rate);
    let time = recording.clock(rate);
    let is_clear = between * 50 <= count && edges.len() as u64 * 8 <= count && edges.len() < MAX_ANNOTATIONS;
    Ok(is_clear.then(|| edges.into_iter().map(|sample| Annotation::point(time(sample), name)).collect()))
}
