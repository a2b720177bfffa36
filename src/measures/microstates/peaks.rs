//! An even sample of a recording's maps at the peaks of its global field power.

use super::super::{Accumulator, Input, Site};
use super::Stamp;
use crate::numeric::{add_scaled, mean_of};

const MOST_PEAKS: usize = 1000;
/// Values are rounded to this many steps in their root mean square, which keeps a study file small.
const STEPS: f64 = 256.0;
/// A channel that is missing at more of the peaks than this share is left out.
const MOST_MISSING: f64 = 0.1;

/// At each time, the mean of the `rows`, and their sum of squares about it.
pub(super) fn field(rows: &[&[f64]]) -> (Vec<f64>, Vec<f64>) {
    let length = rows.first().map_or(0, |row| row.len());
    let (mut means, mut powers) = (vec![0.0; length], vec![0.0; length]);
    rows.iter().for_each(|row| add_scaled(&mut means, 1.0 / rows.len() as f64, row));
    for row in rows {
        powers
            .iter_mut()
            .zip(*row)
            .zip(&means)
            .for_each(|((sum, value), mean)| *sum += (value - mean) * (value - mean));
    }
    (means, powers)
}

/// So many of the places below `length`, spread evenly.
pub(crate) fn evenly(length: usize, most: usize) -> impl Iterator<Item = usize> {
    let count = length.min(most);
    (0..count).map(move |index| index * length / count)
}

pub(super) struct Sampling {
    channels: usize,
    /// Those of EEG.
    rows: Vec<usize>,
    /// Every `stride`th of those `seen`, with NaN where a channel is not usable.
    maps: Vec<Vec<f64>>,
    stride: usize,
    seen: usize,
}

impl Sampling {
    pub fn new(channels: usize, rows: Vec<usize>) -> Self {
        Self { channels, rows, maps: Vec::new(), stride: 1, seen: 0 }
    }

    fn offer(&mut self, map: impl FnOnce() -> Vec<f64>) {
        if self.seen.is_multiple_of(self.stride) {
            self.maps.push(map());
        }
        self.seen += 1;
        if self.maps.len() == 2 * MOST_PEAKS {
            self.maps = std::mem::take(&mut self.maps).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }
}

impl Accumulator for Sampling {
    fn add(&mut self, input: &Input) {
        for epoch in input.block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
            let rows = Vec::from_iter(self.rows.iter().map(|&row| input.block.epoch(row, epoch)));
            let (means, powers) = field(&Vec::from_iter(rows.iter().flatten().copied()));
            for (time, _) in (1..).zip(powers.windows(3)).filter(|(_, own)| own[0] < own[1] && own[1] > own[2]) {
                self.offer(|| rows.iter().map(|row| row.map_or(f64::NAN, |row| row[time] - means[time])).collect());
            }
        }
    }

    fn finish(self: Box<Self>) -> Vec<Vec<Site>> {
        let missing = |place: usize| self.maps.iter().filter(|map| map[place].is_nan()).count() as f64;
        let good =
            Vec::from_iter((0..self.rows.len()).filter(|&own| missing(own) <= MOST_MISSING * self.maps.len() as f64));
        let whole = Vec::from_iter(self.maps.iter().filter(|map| good.iter().all(|&place| map[place].is_finite())));
        let chosen = Vec::from_iter(evenly(whole.len(), MOST_PEAKS).map(|index| whole[index]));
        let squares = chosen.iter().flat_map(|map| good.iter().map(|&place| map[place] * map[place]));
        let size = mean_of(squares).unwrap_or(1.0).sqrt();
        let mut sites = vec![Site::new(f64::NAN, 0); self.channels];
        for &place in &good {
            sites[self.rows[place]].course =
                chosen.iter().map(|map| (map[place] / size * STEPS).round() / STEPS + 0.0).collect();
        }
        let peaks = Stamp::hash(sites.iter().flat_map(|site| &site.course).copied());
        sites[0].marks = Stamp { peaks, cohort: None }.marks();
        vec![sites]
    }
}
