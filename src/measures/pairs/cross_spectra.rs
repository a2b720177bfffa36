//! Measures of the cross-spectra of all pairs. Epochs are buffered, so that the sums for all pairs and bins exist at once
//! only for recordings long enough to make the buffer the larger of the two.

use super::super::power::bins_among;
use super::super::{Accumulator, Context, Input, Measure, Site};
use super::products::{Group, Sums, add_products_across, product, tiles};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, Row, dispatch};
use crate::numeric::{finite, mean, variance};
use crate::problem::{Problem, Result};
use crate::settings::Settings;
use crate::signal::fft;
use crate::signal::lane_fft::{LaneFft, Values, load};
use crate::signal::spectrum::hann;
use crate::text;
use std::ops::Range;

const FEWEST_EPOCHS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Coherence,
    Imaginary,
    PhaseLag,
    DebiasedPhaseLag,
    PhaseSlope,
}

pub fn measure(settings: &Settings, context: &Context, reading: Reading) -> Result<Measure> {
    if context.epochs.len() < FEWEST_EPOCHS {
        return Err(Problem::new(
            "from a single epoch it would be perfect whatever the signals",
            "Use shorter epochs or a longer recording.",
        ));
    }
    let length = context.applied.epoch_samples;
    let (chosen, frequencies) = (context.chosen_bands(settings)?, fft::frequencies(length, context.applied.rate));
    let (outputs, mut bands) = bins_among(&chosen, &frequencies)?;
    for (bins, band) in bands.iter_mut().zip(&chosen).filter(|_| reading == Reading::PhaseSlope) {
        bins.start += usize::from(frequencies[bins.start] == band.low);
        if bins.len() < 2 {
            let cause =
                format!("the band {} holds fewer than the two bins that a slope needs", text::quoted(&band.name));
            return Err(Problem::new(cause, "Use longer epochs or a wider band."));
        }
    }
    let bins = spanning(&bands);
    let total = context.epochs.len();
    Ok(Measure::new(outputs, move |rows| {
        let (capacity, groups) = ((rows.len() / 2).max(64).min(total), rows.len().div_ceil(LANES));
        CrossSpectra {
            reading,
            bands: bands.clone(),
            window: hann(length, length - 1).into_iter().map(|weight| weight as f32).collect(),
            fft: LaneFft::new(length, bins.end),
            scales: vec![None; rows.len()],
            buffer: vec![Default::default(); bins.len() * groups * capacity],
            present: vec![Vec::new(); groups],
            capacity,
            earlier: Vec::new(),
            epochs: vec![Default::default(); tiles(groups).count()],
            bins: bins.clone(),
        }
    }))
}

/// The bins from the lowest of the bands' to the highest.
fn spanning(bands: &[Range<usize>]) -> Range<usize> {
    bands.iter().map(|bins| bins.start).min().unwrap_or(0)..bands.iter().map(|bins| bins.end).max().unwrap_or(0)
}

struct CrossSpectra {
    reading: Reading,
    bands: Vec<Range<usize>>,
    bins: Range<usize>,
    window: Vec<f32>,
    fft: LaneFft,
    /// Bring each channel near 1, since teslas squared underflow single precision.
    scales: Vec<Option<f64>>,
    /// By bin, group and buffered epoch; zero where a channel lacks the epoch.
    buffer: Vec<Values>,
    /// By group and buffered epoch; one where a channel has it.
    present: Vec<Vec<Aligned>>,
    capacity: usize,
    /// From epochs that have left the buffer, by bin and tile.
    earlier: Vec<[Sums; LANES]>,
    /// By tile.
    epochs: Vec<[Row; LANES]>,
}

/// By band and tile, the sum of each pair's readings.
type Totals = Vec<Vec<[[f64; LANES]; LANES]>>;

impl Accumulator for CrossSpectra {
    fn add(&mut self, input: &Input) {
        for epoch in input.block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
            if self.present[0].len() == self.capacity {
                self.earlier.resize(self.bins.len() * self.epochs.len(), Default::default());
                dispatch(Emptying(self, None));
            }
            dispatch(Buffering(self, input, epoch));
        }
    }

    fn keep_only(&mut self, outputs: Range<usize>) {
        self.bins = spanning(&self.bands[outputs]);
    }

    fn finish(mut self: Box<Self>) -> Vec<Vec<Site>> {
        let mut totals = vec![vec![Default::default(); self.epochs.len()]; self.bands.len()];
        dispatch(Emptying(&mut self, Some(&mut totals)));
        let groups = self.present.len();
        let band = |(totals, bins): (&Vec<[[f64; LANES]; LANES]>, &Range<usize>)| {
            let terms = if self.reading == Reading::PhaseSlope { 1 } else { bins.len() };
            let site = |(a, b): (usize, usize)| {
                let (group, row, lane) = (a / LANES, a % LANES, b % LANES);
                let tile = group * (2 * groups - group - 1) / 2 + b / LANES;
                let epochs = self.epochs[tile][row][lane] as usize;
                Site::new(totals[tile][row][lane] / terms as f64, if epochs < FEWEST_EPOCHS { 0 } else { epochs })
            };
            super::all(self.scales.len()).map(site).collect()
        };
        totals.iter().zip(&self.bands).map(band).collect()
    }
}

/// Transforms an epoch into the buffer: two groups at once, as the real and the imaginary part of one signal.
struct Buffering<'a>(&'a mut CrossSpectra, &'a Input<'a>, usize);

impl Kernel for Buffering<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self(CrossSpectra { window, fft, scales, buffer, present, capacity, bins, .. }, input, epoch) = self;
        let (length, groups, slot) = (window.len(), present.len(), present[0].len());
        let (mut values, mut rows) =
            (vec![Values::default(); length], [(); LANES].map(|()| vec![0.0; length.next_multiple_of(LANES)]));
        for first in (0..groups).step_by(2) {
            let mut masks = [[1.0; LANES]; 2];
            for (part, mask) in masks.iter_mut().enumerate() {
                for ((channel, row), mask) in ((first + part) * LANES..).zip(&mut rows).zip(mask) {
                    let Some(samples) = (channel < scales.len()).then(|| input.block.epoch(channel, epoch)).flatten()
                    else {
                        // A lane past the last channel lacks nothing.
                        *mask = f32::from(channel >= scales.len());
                        row.fill(0.0);
                        continue;
                    };
                    let scale =
                        scales[channel].get_or_insert_with(|| finite(variance(samples).sqrt().recip()).unwrap_or(1.0));
                    centre(samples, *scale, row);
                }
                lay_in_lanes::<V>(&rows, window, part, &mut values);
            }
            fft.run::<V>(&mut values);
            for (group, mask) in (first..groups).zip(masks) {
                present[group].push(Aligned(mask));
                // A band starts above zero, so each of its bins has a mirror.
                for (bin, place) in
                    bins.clone().zip(buffer[group * *capacity + slot..].iter_mut().step_by(groups * *capacity))
                {
                    let (own, mirror) = (load::<V>(&values[bin]), load::<V>(&values[length - bin]));
                    let (real, imaginary) = if group == first {
                        (own.0 + mirror.0, own.1 - mirror.1)
                    } else {
                        (own.1 + mirror.1, mirror.0 - own.0)
                    };
                    *place = [(real * V::load(&mask)).aligned(), (imaginary * V::load(&mask)).aligned()];
                }
            }
        }
    }
}

#[inline(always)]
fn centre(samples: &[f64], scale: f64, into: &mut [f32]) {
    let centre = mean(samples);
    into.iter_mut().zip(samples).for_each(|(value, sample)| *value = ((sample - centre) * scale) as f32);
}

/// Makes eight padded rows, windowed, one part of the `values`.
#[inline(always)]
fn lay_in_lanes<V: Lanes>(rows: &[Vec<f32>; LANES], window: &[f32], part: usize, values: &mut [Values]) {
    for (start, (values, weights)) in (0..).step_by(LANES).zip(values.chunks_mut(LANES).zip(window.chunks(LANES))) {
        let mut columns = [V::splat(0.0); LANES];
        for (column, row) in columns.iter_mut().zip(rows) {
            *column = V::at(row, start);
        }
        for ((value, column), &weight) in values.iter_mut().zip(V::transpose(columns)).zip(weights) {
            value[part] = (column * V::splat(weight)).aligned();
        }
    }
}

/// Adds the buffered epochs to the earlier sums; or, at the end, reads the sums of both into the totals.
struct Emptying<'a>(&'a mut CrossSpectra, Option<&'a mut Totals>);

impl Kernel for Emptying<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self(CrossSpectra { reading, bands, bins, buffer, present, capacity, earlier, epochs, .. }, mut totals) =
            self;
        for (counts, (a, b)) in epochs.iter_mut().zip(tiles(present.len())) {
            add::<V>(counts, &product::<V>(&present[a], &present[b]));
        }
        let (mut groups, mut sums): (Vec<Group>, _) =
            (present.iter().map(|present| Group::new(present)).collect(), [Sums::default(); LANES]);
        let mut earlier = earlier.iter_mut();
        // By tile, the sums of the bin before.
        let mut below = vec![[Sums::default(); LANES]; if *reading == Reading::PhaseSlope { epochs.len() } else { 0 }];
        for (bin, buffered) in bins.clone().zip(buffer.chunks(*capacity * present.len())) {
            for (group, values) in groups.iter_mut().zip(buffered.chunks(*capacity)) {
                group.take::<V>(values);
            }
            for (tile, (a, b)) in tiles(groups.len()).enumerate() {
                if *reading == Reading::DebiasedPhaseLag {
                    groups[a].lag_products::<V>(&groups[b], &mut sums);
                } else {
                    groups[a].sums::<V>(&groups[b], *reading == Reading::PhaseLag, &mut sums);
                }
                if let Some(earlier) = earlier.next() {
                    if *reading == Reading::DebiasedPhaseLag {
                        add_products_across::<V>(&mut sums, earlier);
                    }
                    add::<V>(sums.as_flattened_mut(), earlier.as_flattened());
                    *earlier = sums;
                }
                for (_, totals) in bands
                    .iter()
                    .zip(totals.iter_mut().flat_map(|totals| totals.iter_mut()))
                    .filter(|(bins, _)| bins.contains(&bin) && (below.is_empty() || bin > bins.start))
                {
                    for (lane, (totals, sums)) in totals[tile].iter_mut().zip(&sums).enumerate() {
                        let below = below.get(tile).map_or(sums, |below| &below[lane]);
                        totals
                            .iter_mut()
                            .zip(reading.of::<V>(sums, below).row())
                            .for_each(|(total, value)| *total += f64::from(value));
                    }
                }
                if let Some(below) = below.get_mut(tile) {
                    *below = sums;
                }
            }
        }
        present.iter_mut().for_each(Vec::clear);
    }
}

#[inline(always)]
fn add<V: Lanes>(rows: &mut [Row], more: &[Row]) {
    for (row, more) in rows.iter_mut().zip(more) {
        *row = (V::load(row) + V::load(more)).row();
    }
}

#[inline(always)]
fn root<V: Lanes>(values: V) -> V {
    V::load(&values.row().map(f32::sqrt))
}

impl Reading {
    /// Only a slope needs the sums of the bin `below`.
    #[inline(always)]
    fn of<V: Lanes>(self, [first, second, third, fourth]: &Sums, below: &Sums) -> V {
        let (first, second, powers) = (V::load(first), V::load(second), V::load(third) * V::load(fourth));
        match self {
            Self::DebiasedPhaseLag => V::load(fourth) / V::load(third),
            Self::Coherence => (first * first + second * second) / powers,
            Self::Imaginary => second.abs() / root(powers),
            Self::PhaseSlope => {
                let size = root(powers) * root(V::load(&below[2]) * V::load(&below[3]));
                (V::load(&below[0]) * second - V::load(&below[1]) * first) / size
            }
            // Where one signal is a copy of the other, the lags are only rounding error, and there is no value.
            Self::PhaseLag => {
                second.abs().where_below(V::splat(1e-10) * powers, first * first)
                    / first.where_below(V::splat(1e-10) * powers, first * first)
            }
        }
    }
}
