//! What the trace viewer draws: for a span of time, each channel's least and greatest value in each column of the screen.

use crate::numeric::{add_scaled, extent};
use crate::prepare::Stream;
use crate::problem::Result;
use crate::recording::{Channel, ChannelKind, labels};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const MOST_COLUMNS: usize = 1024;
/// Recorded samples read at once, over all channels.
const PIECE_SAMPLES: f64 = 4e6;
const BANANA_CHAINS: [&str; 5] =
    ["fp1 f7 t7 p7 o1", "fp2 f8 t8 p8 o2", "fp1 f3 c3 p3 o1", "fp2 f4 c4 p4 o2", "fz cz pz"];

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Montage {
    Referential,
    Average,
    DoubleBanana,
}

/// A line of the viewer: an analysed channel, perhaps less another.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Derivation {
    pub name: String,
    pub row: usize,
    pub less: Option<usize>,
    /// What the tiles' values are in.
    pub unit: String,
}

impl Montage {
    pub fn derivations(self, sensors: &[Channel]) -> Vec<Derivation> {
        let line = |name: String, row: usize, less| Derivation {
            name,
            row,
            less,
            unit: sensors[row].unit.customary().0.to_owned(),
        };
        if self != Self::DoubleBanana {
            return sensors
                .iter()
                .enumerate()
                .map(|(row, sensor)| line(labels::short_name(&sensor.name).to_owned(), row, None))
                .collect();
        }
        let find = |site: &str| {
            sensors.iter().position(|sensor| sensor.position.is_some() && labels::electrode(&sensor.name) == site)
        };
        let links = BANANA_CHAINS
            .iter()
            .flat_map(|chain| chain.split(' ').zip(chain.split(' ').skip(1)))
            .filter_map(|(a, b)| find(a).zip(find(b)));
        links
            .map(|(a, b)| line([a, b].map(|row| labels::short_name(&sensors[row].name)).join("–"), a, Some(b)))
            .collect()
    }
}

/// By derivation and column, a least and a greatest value; NaN in a gap.
pub struct Layer {
    pub columns: usize,
    pub extents: Vec<f32>,
}

/// The signal as recorded and as cleaned. It reads only these seconds, and the filter's reach around them.
pub fn tile(stream: Stream, montage: Montage, seconds: Range<f64>) -> Result<[Layer; 2]> {
    let (preparation, applied) = (stream.preparation, &stream.preparation.applied);
    let (sensors, lines) = (&preparation.sensors, montage.derivations(&preparation.sensors));
    let is_averaged = |&row: &usize| {
        montage == Montage::Average && sensors[row].kind == ChannelKind::Eeg && !stream.spatial.dropped.contains(&row)
    };
    let averaged: Vec<usize> = (0..sensors.len()).filter(is_averaged).collect();
    let recorded = stream.recording.ranges(applied.recorded_rate);
    let layer = |is_cleaned: bool| {
        let rate = if is_cleaned { applied.rate } else { applied.recorded_rate };
        let columns = (((seconds.end - seconds.start) * rate) as usize).clamp(1, MOST_COLUMNS);
        let mut layer = Layer { columns, extents: vec![f32::NAN; 2 * columns * lines.len()] };
        let piece = (PIECE_SAMPLES / sensors.len() as f64 * rate / applied.recorded_rate).max(1.0) as usize;
        for (index, (stretch, whole)) in preparation.stretches.iter().zip(&recorded).enumerate() {
            let count = if is_cleaned { stretch.samples } else { whole.end - whole.start };
            let [from, to] =
                [seconds.start, seconds.end].map(|time| (((time - stretch.onset) * rate).ceil() as u64).min(count));
            for range in (from..to).step_by(piece).map(|start| start..to.min(start + piece as u64)) {
                let mut rows = match is_cleaned {
                    true => stream
                        .read(0..sensors.len(), index, range.clone(), &[])?
                        .into_iter()
                        .map(|(row, _)| row)
                        .collect(),
                    false => stream
                        .recording
                        .read(&preparation.channels, whole.start + range.start..whole.start + range.end)?,
                };
                subtract_average(&mut rows, &averaged);
                let column_of = |sample: u64| {
                    ((stretch.onset + sample as f64 / rate - seconds.start) / (seconds.end - seconds.start)
                        * columns as f64
                        + 1e-9) as usize
                };
                layer.add(
                    &lines,
                    sensors,
                    &rows,
                    &range.map(|sample| column_of(sample).min(columns - 1)).collect::<Vec<_>>(),
                );
            }
        }
        Ok(layer)
    };
    Ok([layer(false)?, layer(true)?])
}

fn subtract_average(rows: &mut [Vec<f64>], averaged: &[usize]) {
    let whole: Vec<usize> = averaged.iter().copied().filter(|&row| crate::numeric::all_finite(&rows[row])).collect();
    let mut average = vec![0.0; rows[0].len()];
    whole.iter().for_each(|&row| add_scaled(&mut average, 1.0 / whole.len() as f64, &rows[row]));
    averaged.iter().for_each(|&row| add_scaled(&mut rows[row], -1.0, &average));
}

impl Layer {
    fn add(&mut self, lines: &[Derivation], sensors: &[Channel], rows: &[Vec<f64>], column_of: &[usize]) {
        for (line, extents) in lines.iter().zip(self.extents.chunks_mut(2 * self.columns)) {
            let (factor, mut start) = (sensors[line.row].unit.customary().1, 0);
            for run in column_of.chunk_by(|a, b| a == b) {
                let (low, high) = extent(
                    (start..start + run.len())
                        .map(|time| rows[line.row][time] - line.less.map_or(0.0, |less| rows[less][time])),
                );
                if low <= high {
                    extents[2 * run[0]] = extents[2 * run[0]].min((low * factor) as f32);
                    extents[2 * run[0] + 1] = extents[2 * run[0] + 1].max((high * factor) as f32);
                }
                start += run.len();
            }
        }
    }
}
