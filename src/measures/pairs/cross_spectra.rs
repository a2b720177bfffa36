//! Cross-spectra of all pairs, as products of blocks of eight bins. Epochs are buffered, so that the sums for all pairs
//! and bins exist at once only for recordings long enough to make the buffer the larger of the two.

use super::super::power::bins_among;
use super::super::{Accumulator, Context, Input, Measure, Site};
use crate::numeric::lanes::{Kernel, LANES, Lanes, Row, dispatch};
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
            buffer: vec![[ZEROS; 2]; bins.len().div_ceil(LANES) * rows.len() * capacity],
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

struct CrossSpectra {
    reading: Reading,
    bands: Vec<Range<usize>>,
    bins: Range<usize>,
    window: Vec<f64>,
    fft: ComplexFft,
    /// Bring each channel near 1, since teslas squared underflow single precision.
    scales: Vec<Option<f64>>,
    /// Real and imaginary parts by block of bins, channel and buffered epoch; zero where a channel lacks the epoch.
    buffer: Vec<[Row; 2]>,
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
        let mut values = vec![Complex32::ZERO; length];
        for first in (0..channels).step_by(2) {
            values.fill(Complex32::ZERO);
            let rows = first..channels.min(first + 2);
            for row in rows.clone() {
                self.present[row].push(input.block.is_usable(row, epoch));
                let Some(samples) = input.block.epoch(row, epoch) else { continue };
                let scale =
                    *self.scales[row].get_or_insert_with(|| finite(variance(samples).sqrt().recip()).unwrap_or(1.0));
                let (centre, parts) = (
                    mean(samples),
                    values.iter_mut().map(|value| if row == first { &mut value.re } else { &mut value.im }),
                );
                parts
                    .zip(samples.iter().zip(&self.window))
                    .for_each(|(part, (value, weight))| *part = ((value - centre) * scale * weight) as f32);
            }
            self.fft.run(&mut values);
            for row in rows {
                for (block, start) in self.bins.clone().step_by(LANES).enumerate() {
                    let [real, imaginary] = &mut self.buffer[(block * channels + row) * self.capacity + slot];
                    (*real, *imaginary) = (ZEROS, ZEROS);
                    for (lane, bin) in
                        (start..self.bins.end.min(start + LANES)).enumerate().filter(|_| self.present[row][slot])
                    {
                        let (own, mirror) = (values[bin], values[if bin == 0 { 0 } else { length - bin }]);
                        (real[lane], imaginary[lane]) = if row == first {
                            (own.re + mirror.re, own.im - mirror.im)
                        } else {
                            (own.im + mirror.im, mirror.re - own.re)
                        };
                    }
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
    channels: &'a [(&'a [[Row; 2]], &'a [bool])],
    is_phase_lag: bool,
    sums: &'a mut [Sums],
}

#[inline(always)]
fn power<V: Lanes>(spectra: &[[Row; 2]], counted: &[bool]) -> V {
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
        for (sums, (a, b)) in self.sums.iter_mut().zip(super::all(self.channels.len())) {
            let ((x, in_x), (y, in_y)) = (self.channels[a], self.channels[b]);
            let (mut first, mut second) = (V::splat(0.0), V::splat(0.0));
            for ([x_real, x_imaginary], [y_real, y_imaginary]) in x.iter().zip(y) {
                let (xr, xi, yr, yi) = (V::load(x_real), V::load(x_imaginary), V::load(y_real), V::load(y_imaginary));
                let lag = xi * yr - xr * yi;
                (first, second) = (first + if self.is_phase_lag { lag.abs() } else { xr * yr + xi * yi }, second + lag);
            }
            let (x_power, y_power) = match own[a].1 == own[b].1 {
                true => (V::load(&own[a].0), V::load(&own[b].0)),
                false => (power::<V>(x, in_y), power::<V>(y, in_x)),
            };
            for (sum, more) in sums.iter_mut().zip([first, second, x_power, y_power]) {
                *sum = (V::load(sum) + more).row();
            }
        }
    }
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
