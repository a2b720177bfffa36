//! The spectrum before and after preparing and cleaning, from the same channels at the same times.

use super::Analysis;
use crate::cleaning::Cleaning;
use crate::prepare::mains::{SURVEYED_CHANNELS, Survey};
use crate::problem::Result;
use crate::recording::ChannelKind;

const SURVEYED_SECONDS: f64 = 30.0;
const MOST_EPOCHS: usize = 8;

impl Analysis<'_> {
    /// As recorded and as analysed, over a spread of the kept epochs and of the good channels of the first kind. Where
    /// none is kept or good, over all.
    pub(super) fn surveys(&self, cleaning: &Cleaning) -> Result<[Survey; 2]> {
        let preparation = &self.preparation;
        let applied = &preparation.applied;
        let kind = preparation.sensors.iter().map(|sensor| sensor.kind).min().unwrap_or(ChannelKind::Eeg);
        let of_kind = (0..preparation.sensors.len()).filter(|&row| preparation.sensors[row].kind == kind);
        let rows = spread(of_kind.collect(), |row| !cleaning.channels[row].bad, SURVEYED_CHANNELS);
        let count = ((SURVEYED_SECONDS / applied.epoch_seconds()).round() as usize).clamp(1, MOST_EPOCHS);
        let epochs = spread((0..preparation.epochs.len()).collect(), |epoch| !cleaning.epochs[epoch].bad, count);
        let length = (applied.epoch_samples as u64).min((SURVEYED_SECONDS * applied.rate).clamp(8.0, 1e6) as u64);

        let stream = self.stream(&cleaning.spatial);
        let [mut before, mut after] = [0; 2].map(|_| vec![Vec::new(); rows.len()]);
        for epoch in epochs.into_iter().map(|epoch| preparation.epochs[epoch]) {
            let start = epoch.start + (applied.epoch_samples as u64 - length) / 2;
            let recorded = stream.unfiltered(&rows, stream.recorded_range(epoch.stretch, start..start + length))?;
            before.iter_mut().zip(recorded).for_each(|(pieces, piece)| pieces.push(piece));
            let prepared = stream.read_rows(&rows, epoch.stretch, start..start + length, &[])?;
            after.iter_mut().zip(prepared).for_each(|(pieces, (piece, _))| pieces.push(piece));
        }
        // Between two rates, pieces can differ by a sample.
        let shortest = before.iter().flatten().map(Vec::len).min().unwrap_or(0);
        before.iter_mut().flatten().for_each(|piece: &mut Vec<f64>| piece.truncate(shortest));
        Ok([Survey::of(&before, applied.recorded_rate), Survey::of(&after, applied.rate)])
    }
}

/// At most `most` of the good items, evenly spaced; of all the items, if none is good.
fn spread(mut items: Vec<usize>, is_good: impl Fn(usize) -> bool, most: usize) -> Vec<usize> {
    if items.iter().any(|&item| is_good(item)) {
        items.retain(|&item| is_good(item));
    }
    let count = most.min(items.len());
    (0..count).map(|index| items[(2 * index + 1) * items.len() / (2 * count)]).collect()
}
