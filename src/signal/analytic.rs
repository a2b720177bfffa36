//! Band-passed analytic signals: the filter and the Hilbert transform in one step, so that each band costs one transform.

use super::fft::{Complex32, ComplexFft, RealFft, fast_length};
use super::fir::{Fir, reflected};
use crate::numeric::{demeaned, variance};

pub struct AnalyticBands {
    forward: RealFft,
    inverse: ComplexFft,
    gains: Vec<Vec<f32>>,
    reach: usize,
    length: usize,
}

impl AnalyticBands {
    /// For signals of `length` samples.
    pub fn new(filters: &[Fir], length: usize) -> Self {
        let reach = filters.iter().map(Fir::reach).max().unwrap_or(0);
        let mut forward = RealFft::new(fast_length(length + 2 * reach + 1));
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
        }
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
        values[self.reach..][..self.length].to_vec()
    }
}
