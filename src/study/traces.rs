//! What the trace viewer draws: for a span of time, each channel's least and greatest value in each column of the screen.

pub use crate::compat::tile;

use crate::numeric::extent;
use crate::problem::Result;
use crate::recording::{Channel, Recording, labels};
use crate::steps::{AverageReference, DoubleBanana, Step};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

const MOST_COLUMNS: usize = 1024;
/// The most that is read at once, over all channels.
const PIECE_SECONDS: f64 = 2000.0;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(Serialize, tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum Montage {
    Referential,
    Average,
    DoubleBanana,
}

/// A line of the viewer: an analysed channel, perhaps less another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Derivation {
    pub name: String,
    pub row: usize,
    pub less: Option<usize>,
    /// What the tiles' values are in.
    pub unit: String,
}

impl Montage {
    /// One for each channel of [`Self::applied`].
    pub fn derivations(self, sensors: &[Channel]) -> Vec<Derivation> {
        let line = |name: String, row: usize, less| Derivation {
            name,
            row,
            less,
            unit: sensors[row].unit.customary().0.to_owned(),
        };
        if self == Self::DoubleBanana {
            return DoubleBanana::links(sensors).into_iter().map(|(name, [a, b])| line(name, a, Some(b))).collect();
        }
        sensors
            .iter()
            .enumerate()
            .map(|(row, sensor)| line(labels::short_name(&sensor.name).to_owned(), row, None))
            .collect()
    }

    /// The signal through this montage's step. The `bad` channels stay out of an average.
    pub fn applied(self, signal: Rc<Recording>, bad: &[usize]) -> Result<Rc<Recording>> {
        match self {
            Self::Referential => Ok(signal),
            Self::Average => AverageReference::without(bad.to_vec()).apply(signal).map(Rc::new),
            Self::DoubleBanana => DoubleBanana::default().apply(signal).map(Rc::new),
        }
    }
}

/// A few short stretches from all over a signal whose channels share one rate, each as a recording.
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) fn excerpts(signal: &Recording) -> Result<Vec<Rc<Recording>>> {
    const EXCERPTS: u64 = 7;
    let channels: Vec<usize> = (0..signal.channels.len()).collect();
    let samples = signal.sample_count(signal.rate());
    let length = (signal.rate().ceil() as u64).min(samples);
    let excerpt = |index: u64| {
        let start = (samples - length) * (2 * index + 1) / (2 * EXCERPTS);
        Ok(Rc::new(Recording::from_rows(signal.channels.clone(), signal.read(&channels, start..start + length)?)))
    };
    (0..EXCERPTS).map(excerpt).collect()
}

/// For each customary unit, the median SD of the channels in the excerpts. Artifacts hardly move it.
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) fn usual_sizes(excerpts: &[Rc<Recording>]) -> Result<Vec<(String, f64)>> {
    use crate::numeric::{mean, median};
    let mut sizes: std::collections::BTreeMap<String, Vec<f64>> = Default::default();
    for excerpt in excerpts {
        let channels: Vec<usize> = (0..excerpt.channels.len()).collect();
        let rows = excerpt.read(&channels, 0..excerpt.sample_count(excerpt.rate()))?;
        for (channel, row) in excerpt.channels.iter().zip(rows) {
            let ((unit, factor), middle) = (channel.unit.customary(), mean(&row));
            let size = factor * mean(&Vec::from_iter(row.iter().map(|value| (value - middle).powi(2)))).sqrt();
            sizes.entry(unit.to_owned()).or_default().extend((size > 0.0).then_some(size));
        }
    }
    Ok(sizes.into_iter().filter(|(_, all)| !all.is_empty()).map(|(unit, all)| (unit, median(&all))).collect())
}

/// By derivation and column, a least and a greatest value; NaN in a gap.
pub struct Layer {
    pub columns: usize,
    pub extents: Vec<f32>,
}

/// Those of a segment's `count` samples that lie within these seconds.
pub(crate) fn samples_within(seconds: &Range<f64>, onset: f64, rate: f64, count: u64) -> Range<u64> {
    let [start, end] =
        [seconds.start, seconds.end].map(|time| (((time - onset) * rate - 1e-6).ceil() as u64).min(count));
    start..end
}

/// Of a signal whose channels share one rate, in their customary units. It reads only these seconds.
pub fn layer(signal: &Recording, seconds: Range<f64>) -> Result<Layer> {
    let rate = signal.rate();
    let channels: Vec<usize> = (0..signal.channels.len()).collect();
    let columns = (((seconds.end - seconds.start) * rate) as usize).clamp(1, MOST_COLUMNS);
    let mut layer = Layer { columns, extents: vec![f32::NAN; 2 * columns * channels.len()] };
    let piece = (PIECE_SECONDS * rate / channels.len() as f64).max(1.0) as u64;
    for (segment, whole) in signal.segments.iter().zip(signal.ranges(rate)) {
        let wanted = samples_within(&seconds, segment.onset, rate, whole.end - whole.start);
        let column_of = |sample: u64| {
            let share = (segment.onset + sample as f64 / rate - seconds.start) / (seconds.end - seconds.start);
            ((share * columns as f64 + 1e-9) as usize).min(columns - 1)
        };
        for range in wanted.clone().step_by(piece as usize).map(|start| start..wanted.end.min(start + piece)) {
            let rows = signal.read(&channels, whole.start + range.start..whole.start + range.end)?;
            layer.add(&signal.channels, &rows, &range.map(column_of).collect::<Vec<_>>());
        }
    }
    Ok(layer)
}

impl Layer {
    fn add(&mut self, channels: &[Channel], rows: &[Vec<f64>], column_of: &[usize]) {
        for ((channel, row), extents) in channels.iter().zip(rows).zip(self.extents.chunks_mut(2 * self.columns)) {
            let factor = channel.unit.customary().1;
            let mut samples = row.iter().copied();
            for run in column_of.chunk_by(|a, b| a == b) {
                let (low, high) = extent(samples.by_ref().take(run.len()));
                if low <= high {
                    extents[2 * run[0]] = extents[2 * run[0]].min((low * factor) as f32);
                    extents[2 * run[0] + 1] = extents[2 * run[0] + 1].max((high * factor) as f32);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_size_is_that_of_the_signal_and_not_of_its_first_artifacts() {
        let wave = |sample: u32| {
            let microvolts = if sample < 2000 { 900.0 } else { 20.0 };
            1e-6 * microvolts * libm::sin(std::f64::consts::TAU * f64::from(sample) / 10.0)
        };
        let signal = Recording::from_rows(vec![Channel::new("Cz", "V", 100.0)], vec![(0..6000).map(wave).collect()]);
        let sizes = usual_sizes(&excerpts(&signal).unwrap()).unwrap();
        assert_eq!(sizes[0].0, "µV");
        assert!((sizes[0].1 - 20.0 / 2f64.sqrt()).abs() < 1e-9, "{sizes:?}");
    }
}
