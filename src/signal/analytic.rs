//! Band-passed analytic signals: the filter and the Hilbert transform in one step.

use super::fft::{Complex32, ComplexFft, RealFft, fast_length};
use super::fir::{Fir, reflected};
use crate::numeric::{demeaned, variance};

/// Room for the wrapped ends, in reaches of the longest filter.
const WRAPPED_REACHES: usize = 32;

pub struct AnalyticBands {
    forward: RealFft,
    inverse: ComplexFft,
    pub(super) gains: Vec<Vec<f32>>,
    pub(super) reach: usize,
    pub(super) length: usize,
    pub(super) is_whole: bool,
}

impl AnalyticBands {
    /// For signals of `length` samples, which may be a whole stretch or a block with its margins.
    pub fn new(filters: &[Fir], length: usize, is_whole: bool) -> Self {
        let reach = filters.iter().map(Fir::reach).max().unwrap_or(0);
        let mut forward = RealFft::new(fast_length(length + if is_whole { WRAPPED_REACHES } else { 2 } * reach + 1));
        let gains = filters
            .iter()
            .map(|filter| filter.gains(&mut forward).iter().map(|&gain| 2.0 * gain as f32).collect())
            .collect();
        Self {
            inverse: ComplexFft::new(forward.length(), rustfft::FftDirection::Inverse),
            forward,
            gains,
            reach,
            length,
            is_whole,
        }
    }

    /// Of the transforms.
    pub(super) fn size(&self) -> usize {
        self.forward.length()
    }

    /// What [`Self::band`] starts from. The signal is scaled to SD 1, since teslas squared underflow single precision.
    pub fn transform(&mut self, signal: &[f64]) -> Vec<Complex32> {
        let scale = crate::numeric::finite(variance(signal).sqrt().recip()).unwrap_or(0.0);
        let bins = self.forward.forward(reflected(&demeaned(signal), self.reach));
        bins.iter().map(|bin| Complex32::new((bin.re * scale) as f32, (bin.im * scale) as f32)).collect()
    }

    pub fn band(&mut self, transform: &[Complex32], band: usize) -> Vec<Complex32> {
        let mut values = Vec::with_capacity(self.forward.length());
        values.extend(transform.iter().zip(&self.gains[band]).map(|(bin, gain)| bin * gain));
        values.resize(self.forward.length(), Complex32::ZERO);
        self.inverse.run(&mut values);
        if !self.is_whole {
            return values[self.reach..][..self.length].to_vec();
        }
        values.rotate_left(self.reach);
        self.wrapped_hilbert(&mut values);
        values[..self.length].to_vec()
    }

    /// The usual Hilbert transform of a whole signal continues each end with the other, where the filter reflected it.
    /// Does that for the real parts at the start of `values`.
    fn wrapped_hilbert(&mut self, values: &mut [Complex32]) {
        let (length, size) = (self.length, values.len());
        values[..length].iter_mut().for_each(|value| value.im = 0.0);
        wrapped_ends(length, size).for_each(|(place, source, fade)| values[place] = values[source] * fade);
        // The inverse transform of a real signal is the conjugate of its forward one.
        self.inverse.run(values);
        values[..size / 2].iter_mut().for_each(|bin| *bin = bin.conj() * (2.0 / size as f32));
        values[0] *= 0.5;
        values[size / 2..].fill(Complex32::ZERO);
        self.inverse.run(values);
    }
}

/// Each place past a signal of `length` in a transform of `size`, with the sample that it copies and how faint the copy is.
pub(super) fn wrapped_ends(length: usize, size: usize) -> impl Iterator<Item = (usize, usize, f32)> {
    let room = (size - length).div_ceil(2);
    (0..room).flat_map(move |outward| {
        let fade = (1.0 - (outward as f32 / room as f32).powi(4)).powi(2);
        [(length + outward, outward % length, fade), (size - 1 - outward, length - 1 - outward % length, fade)]
    })
}
