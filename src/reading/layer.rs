//! Traces as they are drawn: each line's least and greatest value in each column, so that no spike is lost between pixels.

use super::Traces;
use crate::numeric::extent;
use crate::problem::Result;
use std::ops::Range;

/// The most in one of the viewer's tiles.
pub(crate) const SCREEN_COLUMNS: usize = 1024;
/// The most that is read at once, over all lines.
const PIECE_SECONDS: f64 = 2000.0;

/// By line and column, a least and a greatest value; NaN in a gap.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Layer {
    pub columns: usize,
    pub extents: Vec<f32>,
}

impl Traces {
    /// With a column for each sample of the fastest line, up to `most_columns`.
    pub(crate) fn layer(&self, seconds: Range<f64>, most_columns: usize) -> Result<Layer> {
        let (length, fastest) = (seconds.end - seconds.start, extent(self.groups.iter().map(|own| own.rate)).1);
        let columns = ((length * fastest) as usize).clamp(1, most_columns);
        let mut layer = Layer { columns, extents: vec![f32::NAN; 2 * columns * self.lines().len()] };
        for group in &self.groups {
            let (period, piece) = (1.0 / group.rate, PIECE_SECONDS / group.lines.len() as f64);
            for start in (0..(length / piece).ceil() as usize).map(|index| seconds.start + index as f64 * piece) {
                // With a sample more each way, which a slow line runs towards.
                for stretch in
                    self.read(group, &group.lines, start - period..seconds.end.min(start + piece) + period)?
                {
                    let place = |sample: usize| {
                        (stretch.onset + sample as f64 * period - seconds.start) / length * columns as f64 + 1e-6
                    };
                    let places = Vec::from_iter((0..stretch.rows[0].len()).map(place));
                    let runs = Vec::from_iter(places.chunk_by(|a, b| a.floor() == b.floor()));
                    group.lines.iter().zip(&stretch.rows).for_each(|(&line, row)| layer.add(line, row, &runs));
                }
            }
        }
        Ok(layer)
    }
}

impl Layer {
    /// Each of the `runs` holds the places of one column's samples. Columns between two runs lie on a straight line.
    fn add(&mut self, line: usize, mut samples: &[f64], runs: &[&[f64]]) {
        let columns = self.columns as f64;
        let extents = &mut self.extents[2 * self.columns * line..];
        let mut widen = |column: f64, (low, high): (f64, f64)| {
            if (0.0..columns).contains(&column) && low <= high {
                let at = 2 * column as usize;
                (extents[at], extents[at + 1]) = (extents[at].min(low as f32), extents[at + 1].max(high as f32));
            }
        };
        for (index, run) in runs.iter().enumerate() {
            let own;
            (own, samples) = samples.split_at(run.len());
            widen(run[0].floor(), extent(own.iter().copied()));
            let (Some(next), Some(following)) = (runs.get(index + 1), samples.first()) else { continue };
            let (from, last) = (run[run.len() - 1], own[own.len() - 1]);
            for column in (from.floor() + 1.0) as usize..next[0].min(columns) as usize {
                let value = last + (following - last) * (column as f64 - from) / (next[0] - from);
                widen(column as f64, (value, value));
            }
        }
    }

    /// One line's least and greatest value in each column.
    pub(crate) fn of_line(&self, line: usize) -> impl Iterator<Item = [f64; 2]> {
        self.extents[2 * self.columns * line..][..2 * self.columns].chunks(2).map(|own| [own[0].into(), own[1].into()])
    }
}
