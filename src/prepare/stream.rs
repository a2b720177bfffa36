use super::reference::Referencing;
use super::{Preparation, Spatial};
use crate::numeric::rows::mixed;
use crate::numeric::{add_scaled, all_finite, is_flat};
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
    spans: Vec<Range<usize>>,
}

impl Block {
    /// Where an epoch lies in each row.
    pub fn span(&self, epoch: usize) -> Range<usize> {
        self.spans[epoch - self.epochs.start].clone()
    }

    pub fn is_usable(&self, row: usize, epoch: usize) -> bool {
        self.usable[row][epoch - self.epochs.start]
    }

    pub fn epoch(&self, row: usize, epoch: usize) -> Option<&[f64]> {
        self.is_usable(row, epoch).then(|| &self.rows[row][self.span(epoch)])
    }

    /// So many rows that are made of the `used` ones: by their `weights`, or as zeros where nobody reads them. An epoch is
    /// usable if all the used rows are.
    pub(crate) fn mixed(&self, used: &[usize], count: usize, weights: Option<&[Vec<f64>]>) -> Self {
        let rows = Vec::from_iter(used.iter().map(|&row| &self.rows[row]));
        let usable =
            Vec::from_iter(self.epochs.clone().map(|epoch| used.iter().all(|&row| self.is_usable(row, epoch))));
        Self {
            rows: weights
                .map_or_else(|| (0..count).map(|_| vec![0.0; self.rows[0].len()]).collect(), |own| mixed(&rows, own)),
            epochs: self.epochs.clone(),
            is_whole_stretch: self.is_whole_stretch,
            usable: vec![usable; count],
            spans: self.spans.clone(),
        }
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
        let Preparation { channels, epochs, ratio, stride, .. } = self.preparation;
        let most = (samples / (channels.len() as f64 * *stride as f64 * ratio)).max(1.0) as u64;
        let is_near = |first: &super::Epoch, own: &super::Epoch| {
            first.stretch == own.stretch && own.start - first.start < most * *stride as u64
        };
        let mut blocks: Vec<Range<usize>> = Vec::new();
        for (index, epoch) in epochs.iter().enumerate() {
            match blocks.last_mut() {
                Some(block) if is_near(&epochs[block.start], epoch) => block.end += 1,
                _ => blocks.push(index..index + 1),
            }
        }
        blocks
    }

    /// `rows` are places among the analysed channels, and `epochs` lie in one stretch.
    pub fn block(&self, rows: Range<usize>, epochs: Range<usize>, margin: usize) -> Result<Block> {
        let (first, length) = (self.preparation.epochs[epochs.start], self.preparation.applied.epoch_samples);
        let start = first.start.saturating_sub(margin as u64);
        let stride = self.preparation.stride;
        let whole = self.preparation.stretches[first.stretch].samples;
        let end = self.preparation.samples_of(&epochs).end + margin as u64;
        // The remainder after the last epoch belongs to the last block.
        let end = if end + stride as u64 > whole { whole } else { end };
        let offsets = self.preparation.epochs[epochs.clone()].iter().map(|epoch| (epoch.start - start) as usize);
        let spans = Vec::from_iter(offsets.map(|offset| offset..offset + length));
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
        Ok(Block { rows, epochs, is_whole_stretch, usable, spans })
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
        self.read_rows(&Vec::from_iter(rows), stretch, range, spans)
    }

    /// As [`Self::read`], for any distinct rows.
    pub(crate) fn read_rows(
        &self,
        rows: &[usize],
        stretch: usize,
        range: Range<u64>,
        spans: &[Range<usize>],
    ) -> Result<Rows> {
        let window = Window::new(self.preparation, stretch, range);
        let mixes = self.spatial.mixes();
        let read = if mixes { Vec::from_iter(0..self.preparation.channels.len()) } else { rows.to_vec() };
        let wanted = if mixes { rows.to_vec() } else { Vec::from_iter(0..rows.len()) };
        let mut recorded = self.preparation.recorded(self.recording, &read, window.recorded.clone())?;
        let are_whole: Vec<bool> = recorded.iter().map(|row| all_finite(row)).collect();
        let reference = self.named_reference(window.recorded.clone())?;
        let reference_holes = self.holes_in_reference(&recorded, reference.as_deref());
        let judge = |(&row, &index): (&usize, &usize)| {
            let samples = &recorded[index];
            let is_referenced = self.spatial.averaged.contains(&row);
            let is_zero = is_referenced && self.preparation.is_the_reference(row);
            let is_usable = |span: &Range<usize>| {
                let reached = window.around(span, window.reach);
                let holes = reference_holes.as_ref().filter(|_| is_referenced);
                !is_zero
                    && !is_flat(&samples[window.around(span, 0)])
                    && (are_whole[index] || all_finite(&samples[reached.clone()]))
                    && holes.is_none_or(|holes| all_finite(&holes[reached]))
            };
            spans.iter().map(is_usable).collect()
        };
        let usable: Vec<Vec<bool>> = rows.iter().zip(&wanted).map(judge).collect();
        recorded.iter_mut().zip(&are_whole).filter(|(_, is_whole)| !**is_whole).for_each(|(row, _)| bridge_holes(row));
        if mixes {
            self.change_reference(&mut recorded, &are_whole, reference);
            self.spatial.project(&mut recorded);
        }
        let prepared = |index: usize| window.prepare(self.preparation, std::mem::take(&mut recorded[index]));
        Ok(wanted.into_iter().map(prepared).zip(usable).collect())
    }

    /// The mean of a named reference's channels, if it is in use.
    fn named_reference(&self, range: Range<u64>) -> Result<Option<Vec<f64>>> {
        let Referencing::Named(named) = &self.preparation.referencing else { return Ok(None) };
        if self.spatial.averaged.is_empty() {
            return Ok(None);
        }
        let mut mean = vec![0.0; (range.end - range.start) as usize];
        for row in self.recording.read(named, range)? {
            add_scaled(&mut mean, 1.0 / named.len() as f64, &row);
        }
        Ok(Some(mean))
    }

    /// A signal that is missing wherever the reference is. An average has none, since it leaves such channels out.
    fn holes_in_reference(&self, rows: &[Vec<f64>], named: Option<&[f64]>) -> Option<Vec<f64>> {
        let of_laplacian = self.spatial.averaged.iter().filter(|_| self.preparation.is_laplacian());
        let mut holed = of_laplacian.map(|&row| &rows[row][..]).chain(named).filter(|row| !all_finite(row));
        let mut sum = holed.next()?.to_vec();
        holed.for_each(|row| add_scaled(&mut sum, 1.0, row));
        Some(sum)
    }

    fn change_reference(&self, rows: &mut [Vec<f64>], are_whole: &[bool], named: Option<Vec<f64>>) {
        let referenced = &self.spatial.averaged;
        match (&self.preparation.referencing, named) {
            _ if referenced.is_empty() => {}
            (_, Some(mut reference)) => {
                bridge_holes(&mut reference);
                referenced.iter().for_each(|&row| add_scaled(&mut rows[row], -1.0, &reference));
            }
            (Referencing::Laplacian(laplacian), _) => laplacian.apply(&self.preparation.sensors, referenced, rows),
            _ => {
                let is_sound = |(row, is_whole): (&Vec<f64>, &bool)| *is_whole && !is_flat(row);
                let sound: Vec<bool> = rows.iter().zip(are_whole).map(is_sound).collect();
                self.spatial.subtract_average(rows, &sound);
            }
        }
    }

    /// Recorded samples, to set beside the prepared ones. Only a Laplacian is applied, since it changes the unit.
    pub(crate) fn unfiltered(&self, rows: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let Preparation { referencing, sensors, .. } = self.preparation;
        let Referencing::Laplacian(laplacian) = referencing else {
            return self.preparation.recorded(self.recording, rows, range);
        };
        let mut all = self.preparation.recorded(self.recording, &Vec::from_iter(0..sensors.len()), range)?;
        if !self.spatial.averaged.is_empty() {
            laplacian.apply(sensors, &self.spatial.averaged, &mut all);
        }
        Ok(rows.iter().map(|&row| all[row].clone()).collect())
    }

    /// The recorded samples that these prepared ones of a stretch stand for.
    pub(crate) fn recorded_range(&self, stretch: usize, prepared: Range<u64>) -> Range<u64> {
        let whole = &self.preparation.stretches[stretch].recorded;
        let recorded = |sample: u64| (whole.start + (sample as f64 * self.preparation.ratio) as u64).min(whole.end);
        recorded(prepared.start)..recorded(prepared.end)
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
        let Preparation { epochs, channels, .. } = self.preparation;
        let range = self.recorded_range(epochs[epoch].stretch, self.preparation.samples_of(&(epoch..epoch + 1)));
        self.preparation.recorded(self.recording, &Vec::from_iter(0..channels.len()), range)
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
pub(crate) fn bridge_holes(row: &mut [f64]) {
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
