//! A [`Recording`] is a list of continuous [`Segment`]s over [`Channel`]s, whose samples are read in ranges.

pub(crate) mod bipolar;
pub(crate) mod caps;
mod channel;
pub mod events;
pub(crate) mod kinds;
pub mod labels;
mod orientation;
pub(crate) mod placement;
pub mod positions;
pub mod regions;
pub(crate) mod stated;

pub use channel::{Channel, ChannelKind, Unit};
pub use stated::{Described, Stated};

use crate::problem::{Result, Warning};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The annotation that marks a recording as made up.
pub const SIMULATED: &str = "Simulated by Entrospect";

/// The annotation over samples that only fill a file up.
pub(crate) const PADDING: &str = "BAD_padding";

/// The unit of the Laplacian of volts.
pub(crate) const DENSITY_UNIT: &str = "V/m²";

/// The unit of a dipole's current, as estimated from volts.
pub(crate) const MOMENT_UNIT: &str = "A·m";

/// Each rate, with the places of its channels.
pub(crate) fn by_rate(channels: &[Channel]) -> Vec<(f64, Vec<usize>)> {
    let mut groups: Vec<(f64, Vec<usize>)> = Vec::new();
    for (index, channel) in channels.iter().enumerate() {
        match groups.iter_mut().find(|(rate, _)| *rate == channel.rate) {
            Some((_, members)) => members.push(index),
            None => groups.push((channel.rate, vec![index])),
        }
    }
    groups
}

/// A stretch of time without a gap, in seconds from the recording's first sample.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Segment {
    pub onset: f64,
    pub seconds: f64,
}

impl Segment {
    /// Delays each that a wandering clock would start before the last has ended.
    pub fn without_overlap(segments: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut free_from = 0.0;
        let delayed = |Self { onset, seconds }| {
            let onset = onset.max(free_from);
            free_from = onset + seconds;
            Self { onset, seconds }
        };
        segments.into_iter().map(delayed).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Annotation {
    pub onset: f64,
    pub duration: f64,
    pub label: String,
}

impl Annotation {
    /// A marker that has no duration.
    pub(crate) fn point(onset: f64, label: impl Into<String>) -> Self {
        Self { onset, duration: 0.0, label: label.into() }
    }

    /// As MNE and BrainVision Analyzer mark a span to leave out.
    pub fn marks_bad(&self) -> bool {
        self.label.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("bad"))
    }
}

/// A pattern of noise that the file offers for removal, with a weight for each channel.
#[derive(Clone, Debug, PartialEq)]
pub struct Projector(pub Vec<f64>);

/// Where a recording's samples come from.
pub trait Samples {
    /// One row a channel, as the file scales them. The channels share one rate, and `range` counts their samples with
    /// the segments laid end to end.
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>>;

    /// For a channel of 16-bit integers, so that it can be written again unchanged.
    fn steps(&self, _channel: usize) -> Option<Steps> {
        None
    }
}

/// The lowest and the highest stored integer, and the values that they stand for.
#[derive(Clone, Copy)]
pub struct Steps {
    pub stored: [f64; 2],
    pub values: [f64; 2],
}

/// Samples held in memory, one row a channel.
impl Samples for Vec<Vec<f64>> {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        Ok(channels.iter().map(|&channel| self[channel][range.start as usize..range.end as usize].to_vec()).collect())
    }
}

pub struct Recording {
    pub format: &'static str,
    pub channels: Vec<Channel>,
    pub segments: Vec<Segment>,
    pub annotations: Vec<Annotation>,
    pub warnings: Vec<Warning>,
    pub unstated: Unstated,
    /// The mains frequency, where it is stated.
    pub mains: Option<f64>,
    /// What the MEG system has already done to the stored samples.
    pub noise_reduction: Option<String>,
    pub projectors: Vec<Projector>,
    /// The header's fields that could identify a person. What they hold is never kept.
    pub identifying: Vec<&'static str>,
    pub samples: Box<dyn Samples>,
}

/// What the file leaves for the user to say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Unstated {
    pub rate: bool,
    pub names: bool,
}

impl Recording {
    /// One segment of samples held in memory, a row for each channel in its [`Unit`].
    pub fn from_rows(mut channels: Vec<Channel>, rows: Vec<Vec<f64>>) -> Self {
        channels.iter_mut().for_each(|channel| channel.scale = 1.0);
        let seconds = rows.first().zip(channels.first()).map_or(0.0, |(row, channel)| row.len() as f64 / channel.rate);
        Self::new("memory", channels, vec![Segment { onset: 0.0, seconds }], rows)
    }

    pub fn new(
        format: &'static str,
        channels: Vec<Channel>,
        segments: Vec<Segment>,
        samples: impl Samples + 'static,
    ) -> Self {
        let (annotations, warnings, unstated, mains, noise_reduction, projectors, identifying) = Default::default();
        Self {
            format,
            channels,
            segments,
            annotations,
            warnings,
            unstated,
            mains,
            noise_reduction,
            projectors,
            identifying,
            samples: Box::new(samples),
        }
    }

    /// Notes which of these fields are filled in.
    pub fn note_identifying(&mut self, fields: impl IntoIterator<Item = (&'static str, String)>) {
        self.identifying.extend(fields.into_iter().filter(|(_, value)| !value.is_empty()).map(|(field, _)| field));
    }

    /// With a reader's annotations among its own.
    pub fn annotated(mut self, added: &[Annotation]) -> Self {
        if !added.is_empty() {
            self.annotations.extend_from_slice(added);
            self.annotations.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        }
        self
    }

    /// The rate of the fastest channel.
    pub fn rate(&self) -> f64 {
        self.channels.iter().map(|channel| channel.rate).fold(0.0, f64::max)
    }

    /// Each rate with its channels, in order of first appearance.
    pub fn channels_by_rate(&self) -> Vec<(f64, Vec<usize>)> {
        by_rate(&self.channels)
    }

    /// Recorded time, gaps not counted.
    pub fn seconds(&self) -> f64 {
        self.segments.iter().map(|segment| segment.seconds).sum()
    }

    /// The time of the last sample's end, gaps counted.
    pub fn end(&self) -> f64 {
        self.segments.last().map_or(0.0, |segment| segment.onset + segment.seconds)
    }

    /// Each segment's samples, for channels at `rate`.
    pub fn ranges(&self, rate: f64) -> Vec<Range<u64>> {
        let mut end = 0;
        let next = |segment: &Segment| {
            let start = end;
            end += (segment.seconds * rate).round() as u64;
            start..end
        };
        self.segments.iter().map(next).collect()
    }

    /// Gives the time of any sample of the channels at `rate`, counted as [`Samples::read`] counts them.
    pub(crate) fn clock(&self, rate: f64) -> impl Fn(u64) -> f64 + use<> {
        let starts = self.ranges(rate).into_iter().map(|range| range.start);
        let starts: Vec<(u64, f64)> = starts.zip(self.segments.iter().map(|segment| segment.onset)).collect();
        move |sample| {
            let segment = starts.partition_point(|(first, _)| *first <= sample).saturating_sub(1);
            starts.get(segment).map_or(0.0, |(first, onset)| onset + (sample - first) as f64 / rate)
        }
    }

    /// For each segment, whether it only fills the file up.
    pub(crate) fn padding(&self) -> Vec<bool> {
        let mut is_padding = vec![false; self.segments.len()];
        for note in self.annotations.iter().filter(|note| note.label == PADDING) {
            let starting_before = |time: f64| self.segments.partition_point(|own| own.onset + own.seconds / 2.0 < time);
            let covered = starting_before(note.onset)..starting_before(note.onset + note.duration);
            is_padding.get_mut(covered).unwrap_or_default().fill(true);
        }
        is_padding
    }

    pub fn sample_count(&self, rate: f64) -> u64 {
        self.ranges(rate).last().map_or(0, |range| range.end)
    }

    /// As [`Samples::read`], in each channel's [`Unit`].
    pub fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows = self.samples.read(channels, range)?;
        for (row, &channel) in rows.iter_mut().zip(channels) {
            let scale = self.channels[channel].scale;
            if scale != 1.0 {
                row.iter_mut().for_each(|value| *value *= scale);
            }
        }
        Ok(rows)
    }
}
