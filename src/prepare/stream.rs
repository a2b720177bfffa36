use super::{Preparation, Spatial};
use crate::numeric::{all_finite, is_flat};
use crate::problem::Result;
use crate::recording::Recording;
use crate::signal::resample;
use std::ops::Range;

/// Recorded samples in a block, over all channels: few enough for the cache, unless the filter's margins would then be
/// much of the work. Blocks depend on nothing else, so neither do results.
const BLOCK_SAMPLES: (f64, f64) = (1e6, 8e6);
const REACHES_PER_BLOCK: f64 = 24.0;
/// The slowest usual band's filter reaches about this far.
const USUAL_REACH_SECONDS: f64 = 1.5;

/// The most prepared samples that are held between passes.
const HELD_SAMPLES: usize = 8 << 20;

/// Prepared rows, each with whether each of its epochs is neither flat nor missing.
type Rows = Vec<(Vec<f64>, Vec<bool>)>;

/// A stretch, its samples, and the first epoch among them.
type Key = (usize, Range<u64>, usize);

/// Blocks of all channels, so that finding bad channels, finding bad epochs and measuring filter a short recording once.
#[derive(Default)]
pub struct Held {
    /// The mixing of channels that they went through.
    mixing: (Vec<usize>, Vec<super::Projection>),
    blocks: Vec<(Key, Rows)>,
}

/// The prepared signal of a recording.
#[derive(Clone, Copy)]
pub struct Stream<'a> {
    pub recording: &'a Recording,
    pub preparation: &'a Preparation,
    pub spatial: &'a Spatial,
}

/// Consecutive epochs of some channels, with a margin of signal around them where the stretch has one.
pub struct Block {
    /// Finite throughout; what was missing is bridged, and its epochs are not `usable`.
    pub rows: Vec<Vec<f64>>,
    /// Places in [`Preparation::epochs`].
    pub epochs: Range<usize>,
    pub is_whole_stretch: bool,
    /// For each row and epoch: not flat, missing or dropped.
    usable: Vec<Vec<bool>>,
    offset: usize,
    length: usize,
}

impl Block {
    /// Where an epoch lies in each row.
    pub fn span(&self, epoch: usize) -> Range<usize> {
        let start = self.offset + (epoch - self.epochs.start) * self.length;
        start..start + self.length
    }

    pub fn is_usable(&self, row: usize, epoch: usize) -> bool {
        self.usable[row][epoch - self.epochs.start]
    }

    pub fn epoch(&self, row: usize, epoch: usize) -> Option<&[f64]> {
        self.is_usable(row, epoch).then(|| &self.rows[row][self.span(epoch)])
    }
}

impl Stream<'_> {
    /// The epochs of each block.
    pub fn blocks(&self) -> Vec<Range<usize>> {
        let Preparation { channels, applied, filter, .. } = self.preparation;
        let reach = (filter.reach() as f64).max(USUAL_REACH_SECONDS * applied.recorded_rate);
        self.blocks_of((REACHES_PER_BLOCK * reach * channels.len() as f64).clamp(BLOCK_SAMPLES.0, BLOCK_SAMPLES.1))
    }

    /// As [`Self::blocks`], for work that is best done on a stretch whole.
    pub fn largest_blocks(&self) -> Vec<Range<usize>> {
        self.blocks_of(BLOCK_SAMPLES.1)
    }

    fn blocks_of(&self, samples: f64) -> Vec<Range<usize>> {
        let Preparation { channels, applied, epochs, ratio, .. } = self.preparation;
        let most = (samples / (channels.len() as f64 * applied.epoch_samples as f64 * ratio)).max(1.0) as usize;
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for (index, epoch) in epochs.iter().enumerate() {
            match blocks.last_mut() {
                Some(block) if block.len() < most && epochs[block.start].stretch == epoch.stretch => block.end += 1,
                _ => blocks.push(index..index + 1),
            }
        }
        blocks
    }

    /// `rows` are places among the analysed channels, and `epochs` lie in one stretch.
    pub fn block(&self, rows: Range<usize>, epochs: Range<usize>, margin: usize) -> Result<Block> {
        let (first, length) = (self.preparation.epochs[epochs.start], self.preparation.applied.epoch_samples);
        let start = first.start.saturating_sub(margin as u64);
        let (whole, end) =
            (self.preparation.stretches[first.stretch].samples, first.start + (epochs.len() * length + margin) as u64);
        // The remainder after the last epoch belongs to the last block.
        let end = if end + length as u64 > whole { whole } else { end };
        let offset = (first.start - start) as usize;
        let spans: Vec<_> =
            (0..epochs.len()).map(|epoch| offset + epoch * length..offset + (epoch + 1) * length).collect();
        let read = match rows.len() == self.preparation.channels.len() && margin == 0 {
            true => self.held((first.stretch, start..end, epochs.start), &spans)?,
            false => self.read(rows.clone(), first.stretch, start..end, &spans)?,
        };
        let judged = |(row, (samples, mut usable)): (usize, (Vec<f64>, Vec<bool>))| {
            let (is_rebuilt, is_dropped) = (self.spatial.rebuilt.contains(&row), self.spatial.dropped.contains(&row));
            usable.iter_mut().for_each(|is_usable| *is_usable = is_rebuilt || (!is_dropped && *is_usable));
            (samples, usable)
        };
        let (rows, usable) = rows.zip(read).map(judged).unzip();
        let is_whole_stretch = start == 0 && end == whole;
        Ok(Block { rows, epochs, is_whole_stretch, usable, offset, length })
    }

    fn held(&self, key: Key, spans: &[Range<usize>]) -> Result<Rows> {
        let read = || self.read(0..self.preparation.channels.len(), key.0, key.1.clone(), spans);
        let Some(held) = &mut *self.preparation.held.borrow_mut() else { return read() };
        let mixing = (self.spatial.averaged.clone(), self.spatial.projections.clone());
        if held.mixing != mixing {
            *held = Held { mixing, blocks: Vec::new() };
        }
        if let Some((_, rows)) = held.blocks.iter().find(|(known, _)| *known == key) {
            return Ok(rows.to_vec());
        }
        let (rows, size) = (read()?, |rows: &Rows| rows.len() * rows[0].0.len());
        if held.blocks.iter().map(|(_, rows)| size(rows)).sum::<usize>() + size(&rows) <= HELD_SAMPLES {
            held.blocks.push((key, rows.clone()));
        }
        Ok(rows)
    }

    /// Prepared samples of a stretch, and for each of the `spans` in them whether it is neither flat nor missing.
    pub fn read(&self, rows: Range<usize>, stretch: usize, range: Range<u64>, spans: &[Range<usize>]) -> Result<Rows> {
        let window = Window::new(self.preparation, stretch, range);
        let read = if self.spatial.mixes() { 0..self.preparation.channels.len() } else { rows.clone() };
        let mut recorded = self.recording.read(&self.preparation.channels[read.clone()], window.recorded.clone())?;
        let are_whole: Vec<bool> = recorded.iter().map(|row| all_finite(row)).collect();
        let judge = |row: usize| {
            let (samples, is_whole) = (&recorded[row - read.start], are_whole[row - read.start]);
            let is_usable = |span: &Range<usize>| {
                !is_flat(&samples[window.around(span, 0)])
                    && (is_whole || all_finite(&samples[window.around(span, window.reach)]))
            };
            spans.iter().map(is_usable).collect()
        };
        let usable: Vec<Vec<bool>> = rows.clone().map(judge).collect();
        recorded.iter_mut().zip(&are_whole).filter(|(_, is_whole)| !**is_whole).for_each(|(row, _)| bridge_holes(row));
        if self.spatial.mixes() {
            let sound: Vec<bool> =
                recorded.iter().zip(are_whole).map(|(row, is_whole)| is_whole && !is_flat(row)).collect();
            self.spatial.apply(&mut recorded, &sound);
        }
        let wanted = recorded.into_iter().skip(rows.start - read.start);
        Ok(wanted.zip(usable).map(|(row, usable)| (window.prepare(self.preparation, row), usable)).collect())
    }

    /// Channels that are not analysed, such as EOG, filtered as the others are. They must share the others' rate.
    pub fn others(&self, channels: &[usize], stretch: usize, range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let window = Window::new(self.preparation, stretch, range);
        let mut rows = self.recording.read(channels, window.recorded.clone())?;
        rows.iter_mut().for_each(|row| bridge_holes(row));
        Ok(rows.into_iter().map(|row| window.prepare(self.preparation, row)).collect())
    }

    /// An epoch of the analysed channels as recorded.
    pub fn recorded(&self, epoch: usize) -> Result<Vec<Vec<f64>>> {
        let Preparation { epochs, stretches, applied, ratio, channels, .. } = self.preparation;
        let (whole, first) = (&stretches[epochs[epoch].stretch].recorded, epochs[epoch].start as f64);
        let place = |sample: f64| (whole.start + (sample * ratio) as u64).min(whole.end);
        self.recording.read(channels, place(first)..place(first + applied.epoch_samples as f64))
    }
}

/// The recorded samples that some prepared samples depend on.
struct Window {
    recorded: Range<u64>,
    /// Of the first recorded sample, from the start of the stretch.
    skipped: u64,
    prepared: Range<u64>,
    ratio: f64,
    reach: usize,
}

impl Window {
    fn new(preparation: &Preparation, stretch: usize, prepared: Range<u64>) -> Self {
        let (whole, ratio) = (&preparation.stretches[stretch].recorded, preparation.ratio);
        let reach = preparation.filter.reach() + if ratio.fract() == 0.0 { 0 } else { resample::REACH };
        let skipped = ((prepared.start as f64 * ratio) as u64).saturating_sub(reach as u64);
        let end = (whole.start + (prepared.end as f64 * ratio).ceil() as u64 + reach as u64).min(whole.end);
        Self { recorded: whole.start + skipped..end, skipped, prepared, ratio, reach }
    }

    fn place(&self, prepared: u64) -> f64 {
        prepared as f64 * self.ratio - self.skipped as f64
    }

    /// The recorded samples within `reach` of a span of the prepared ones.
    fn around(&self, span: &Range<usize>, reach: usize) -> Range<usize> {
        let [start, end] =
            [span.start, span.end].map(|sample| self.place(self.prepared.start + sample as u64) as usize);
        start.saturating_sub(reach)..(end + reach).min((self.recorded.end - self.recorded.start) as usize)
    }

    fn prepare(&self, preparation: &Preparation, row: Vec<f64>) -> Vec<f64> {
        let mut filtered = if preparation.filter.reach() == 0 { row } else { preparation.filter.apply(&row) };
        let (first, count) =
            (self.place(self.prepared.start) as usize, (self.prepared.end - self.prepared.start) as usize);
        match self.ratio {
            1.0 => {
                filtered.truncate(first + count);
                filtered.drain(..first);
                filtered
            }
            ratio if ratio.fract() == 0.0 => {
                filtered[first..].iter().step_by(ratio as usize).take(count).copied().collect()
            }
            _ => resample::at(&filtered, self.prepared.clone().map(|sample| self.place(sample))),
        }
    }
}

/// Draws a line across each run of missing samples.
fn bridge_holes(row: &mut [f64]) {
    let mut at = 0;
    while let Some(start) = (at..row.len()).find(|&index| !row[index].is_finite()) {
        at = (start..row.len()).find(|&index| row[index].is_finite()).unwrap_or(row.len());
        let (before, after) = (start.checked_sub(1).map(|index| row[index]), row.get(at).copied());
        let (before, after) = (before.or(after).unwrap_or(0.0), after.or(before).unwrap_or(0.0));
        (start..at).for_each(|index| {
            row[index] = before + (after - before) * (index + 1 - start) as f64 / (at + 1 - start) as f64
        });
    }
}
