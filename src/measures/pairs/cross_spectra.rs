//! Cross-spectra of all pairs, as products of blocks of eight bins. Epochs are buffered, so that the sums for all pairs
//! and bins exist at once only for recordings long enough to make the buffer the larger of the two.

use super::super::power::bins_among;
use super::super::{Accumulator, Context, Input, Measure, Site};
use crate::numeric::lanes::{Aligned, Kernel, LANES, Lanes, Row, dispatch};
use crate::numeric::{finite, mean, variance};
use crate::problem::{Problem, Result};
use crate::settings::Settings;
use crate::signal::fft::{self, Complex32, ComplexFft};
use crate::signal::spectrum::hann;
use std::ops::Range;

const FEWEST_EPOCHS: usize = 2;
const ZEROS: Row = [0.0; LANES];

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Coherence,
    Imaginary,
    PhaseLag,
}

pub fn measure(settings: &Settings, context: &Context, reading: Reading) -> Result<Measure> {
    if context.epochs.len() < FEWEST_EPOCHS {
        return Err(Problem::new(
            "from a single epoch it would be perfect whatever the signals",
            "Use shorter epochs or a longer recording.",
        ));
    }
    let length = context.applied.epoch_samples;
    let (outputs, bands) =
        bins_among(&context.chosen_bands(settings)?, &fft::frequencies(length, context.applied.rate))?;
    let bins =
        bands.iter().map(|bins| bins.start).min().unwrap_or(0)..bands.iter().map(|bins| bins.end).max().unwrap_or(0);
    let total = context.epochs.len();
    Ok(Measure::new(outputs, move |rows| {
        let capacity = (rows.len() / 2).max(64).min(total);
        CrossSpectra {
            reading,
            bands: bands.clone(),
            window: hann(length, length - 1),
            fft: ComplexFft::new(length, rustfft::FftDirection::Forward),
            scales: vec![None; rows.len()],
            buffer: vec![Default::default(); bins.len().div_ceil(LANES) * rows.len() * capacity],
            present: vec![Vec::new(); rows.len()],
            capacity,
            earlier: Vec::new(),
            epochs: vec![0; super::count(rows.len())],
            bins: bins.clone(),
        }
    }))
}

/// Over epochs, for eight bins of a pair: Σ Re (or Σ|Im| for the phase lag), Σ Im, and each channel's Σ power.
type Sums = [Row; 4];
/// The real and the imaginary parts of eight bins.
type Bins = [Aligned; 2];

struct CrossSpectra {
    reading: Reading,
    bands: Vec<Range<usize>>,
    bins: Range<usize>,
    window: Vec<f64>,
    fft: ComplexFft,
    /// Bring each channel near 1, since teslas squared underflow single precision.
    scales: Vec<Option<f64>>,
    /// By block of bins, channel and buffered epoch; zero where a channel lacks the epoch.
    buffer: Vec<Bins>,
    present: Vec<Vec<bool>>,
    capacity: usize,
    /// From epochs that have left the buffer, by block of bins and pair.
    earlier: Vec<Vec<Sums>>,
    epochs: Vec<usize>,
}

impl CrossSpectra {
    fn blocks(&self) -> usize {
        self.bins.len().div_ceil(LANES)
    }

    /// Transforms two channels at once, as the real and the imaginary part of one signal.
    fn buffer_epoch(&mut self, input: &Input, epoch: usize) {
        let (channels, length, slot) = (self.present.len(), self.window.len(), self.present[0].len());
        let (mut values, silence) = (vec![Complex32::ZERO; length], vec![0.0; length]);
        let mut parts = [(); 4].map(|()| vec![0.0; self.blocks() * LANES]);
        for first in (0..channels).step_by(2) {
            let rows = first..channels.min(first + 2);
            let [(a, a_centre, a_scale), (b, b_centre, b_scale)] = [first, first + 1].map(|row| {
                let Some(samples) = (row < channels).then(|| input.block.epoch(row, epoch)).flatten() else {
                    return (&silence[..], 0.0, 0.0);
                };
                (
                    samples,
                    mean(samples),
                    *self.scales[row].get_or_insert_with(|| finite(variance(samples).sqrt().recip()).unwrap_or(1.0)),
                )
            });
            for (value, ((a, b), weight)) in values.iter_mut().zip(a.iter().zip(b).zip(&self.window)) {
                *value = Complex32::new(
                    ((a - a_centre) * a_scale * weight) as f32,
                    ((b - b_centre) * b_scale * weight) as f32,
                );
            }
            self.fft.run(&mut values);
            // A band starts above zero, so each of its bins has a mirror.
            let mirrored = values[self.bins.clone()].iter().zip(values[..=length - self.bins.start].iter().rev());
            let [a_real, a_imaginary, b_real, b_imaginary] = &mut parts;
            for ((own, mirror), ((ar, ai), (br, bi))) in
                mirrored.zip(a_real.iter_mut().zip(a_imaginary).zip(b_real.iter_mut().zip(b_imaginary)))
            {
                (*ar, *ai, *br, *bi) = (own.re + mirror.re, own.im - mirror.im, own.im + mirror.im, mirror.re - own.re);
            }
            for (row, [real, imaginary]) in rows.zip(parts.as_chunks().0) {
                let is_usable = input.block.is_usable(row, epoch);
                self.present[row].push(is_usable);
                let places = self.buffer[row * self.capacity + slot..].iter_mut().step_by(channels * self.capacity);
                for (place, (&real, &imaginary)) in places.zip(real.as_chunks().0.iter().zip(imaginary.as_chunks().0)) {
                    *place = if is_usable { [Aligned(real), Aligned(imaginary)] } else { Bins::default() };
                }
            }
        }
    }

    /// Adds the buffered epochs to one block's sums.
    fn sums(&self, block: usize, mut sums: Vec<Sums>) -> Vec<Sums> {
        sums.resize(self.epochs.len(), [ZEROS; 4]);
        let spectra = self.buffer.chunks(self.capacity).skip(block * self.present.len());
        let channels: Vec<_> =
            spectra.zip(&self.present).map(|(spectra, present)| (&spectra[..present.len()], &present[..])).collect();
        dispatch(Products { channels: &channels, is_phase_lag: self.reading == Reading::PhaseLag, sums: &mut sums });
        sums
    }

    fn count_buffered(&mut self) {
        for (count, (a, b)) in self.epochs.iter_mut().zip(super::all(self.present.len())) {
            *count += self.present[a].iter().zip(&self.present[b]).filter(|(a, b)| **a && **b).count();
        }
    }
}

impl Accumulator for CrossSpectra {
    fn add(&mut self, input: &Input) {
        for epoch in input.block.epochs.clone().filter(|&epoch| input.kept[epoch]) {
            if self.present[0].len() == self.capacity {
                let mut earlier = std::mem::take(&mut self.earlier).into_iter();
                self.earlier =
                    (0..self.blocks()).map(|block| self.sums(block, earlier.next().unwrap_or_default())).collect();
                self.count_buffered();
                self.present.iter_mut().for_each(Vec::clear);
            }
            self.buffer_epoch(input, epoch);
        }
    }

    fn finish(mut self: Box<Self>) -> Vec<Vec<Site>> {
        self.count_buffered();
        let mut totals = vec![vec![0.0; self.epochs.len()]; self.bands.len()];
        let mut earlier = std::mem::take(&mut self.earlier).into_iter();
        for (block, start) in self.bins.clone().step_by(LANES).enumerate() {
            let sums = self.sums(block, earlier.next().unwrap_or_default());
            for (bins, totals) in
                self.bands.iter().zip(&mut totals).filter(|(bins, _)| bins.start < start + LANES && bins.end > start)
            {
                let inside = std::array::from_fn(|lane| f32::from(bins.contains(&(start + lane))));
                dispatch(Readings { reading: self.reading, sums: &sums, inside, totals });
            }
        }
        let band = |(totals, bins): (Vec<f64>, &Range<usize>)| {
            let site = |(total, &epochs): (f64, &usize)| {
                Site::new(total / bins.len() as f64, if epochs < FEWEST_EPOCHS { 0 } else { epochs })
            };
            totals.into_iter().zip(&self.epochs).map(site).collect()
        };
        totals.into_iter().zip(&self.bands).map(band).collect()
    }
}

struct Products<'a> {
    channels: &'a [(&'a [Bins], &'a [bool])],
    is_phase_lag: bool,
    sums: &'a mut [Sums],
}

#[inline(always)]
fn power<V: Lanes>(spectra: &[Bins], counted: &[bool]) -> V {
    let mut sum = V::splat(0.0);
    for ([real, imaginary], &counted) in spectra.iter().zip(counted) {
        if counted {
            sum = sum + V::load(real) * V::load(real) + V::load(imaginary) * V::load(imaginary);
        }
    }
    sum
}

impl Kernel for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        // Each channel's power, and the first channel that has the same epochs.
        let mut own = Vec::new();
        for (spectra, present) in self.channels {
            own.push((
                power::<V>(spectra, present).row(),
                self.channels.iter().position(|(_, other)| other == present),
            ));
        }
        let mut sums = self.sums.iter_mut();
        for (a, &(x, in_x)) in self.channels.iter().enumerate() {
            for (couple, others) in self.channels[a + 1..].chunks(2).zip(own[a + 1..].chunks(2)) {
                let (y, z) = (couple[0].0, couple[couple.len() - 1].0);
                let products =
                    if self.is_phase_lag { products::<V, true>(x, y, z) } else { products::<V, false>(x, y, z) };
                for (((&(y, in_y), other), [first, second]), sums) in
                    couple.iter().zip(others).zip(products).zip(&mut sums)
                {
                    let (x_power, y_power) = match own[a].1 == other.1 {
                        true => (V::load(&own[a].0), V::load(&other.0)),
                        false => (power::<V>(x, in_y), power::<V>(y, in_x)),
                    };
                    for (sum, more) in sums.iter_mut().zip([first, second, x_power, y_power]) {
                        *sum = (V::load(sum) + more).row();
                    }
                }
            }
        }
    }
}

/// The first two of the [`Sums`], for one channel with each of two others, which halves the loading of the one.
#[inline(always)]
fn products<V: Lanes, const IS_PHASE_LAG: bool>(x: &[Bins], y: &[Bins], z: &[Bins]) -> [[V; 2]; 2] {
    let mut sums = [[V::splat(0.0); 2]; 2];
    for (([real, imaginary], y), z) in x.iter().zip(y).zip(z) {
        let (xr, xi) = (V::load(real), V::load(imaginary));
        for ([first, second], [real, imaginary]) in sums.iter_mut().zip([y, z]) {
            let (yr, yi) = (V::load(real), V::load(imaginary));
            let lag = xi * yr - xr * yi;
            (*first, *second) = (*first + if IS_PHASE_LAG { lag.abs() } else { xr * yr + xi * yi }, *second + lag);
        }
    }
    sums
}

struct Readings<'a> {
    reading: Reading,
    sums: &'a [Sums],
    /// One for the bins of the band.
    inside: Row,
    totals: &'a mut [f64],
}

impl Kernel for Readings<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        for (total, [first, second, x_power, y_power]) in self.totals.iter_mut().zip(self.sums) {
            let (first, second, powers) = (V::load(first), V::load(second), V::load(x_power) * V::load(y_power));
            let value = match self.reading {
                Reading::Coherence => (first * first + second * second) / powers,
                Reading::Imaginary => second.abs() / V::load(&powers.row().map(f32::sqrt)),
                // Where one signal is a copy of the other, the lags are only rounding error, and there is no value.
                Reading::PhaseLag => {
                    second.abs().where_below(V::splat(1e-10) * powers, first * first)
                        / first.where_below(V::splat(1e-10) * powers, first * first)
                }
            };
            *total += value.where_below(V::splat(0.5), V::load(&self.inside)).total();
        }
    }
}
