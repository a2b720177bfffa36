//! Band-passed analytic signals: the filter and the Hilbert transform in one step, so that each band costs one transform.

use super::fft::{Complex32, Complex64, ComplexFft, RealFft, fast_length};
use super::fir::{Fir, reflected};
use crate::numeric::{demeaned, variance};

pub struct AnalyticBands {
    forward: RealFft,
    inverse: ComplexFft,
    gains: Vec<Vec<f32>>,
    reach: usize,
    length: usize,
    /// For [`Self::wrap_ends`], if the signal is a whole stretch.
    ends: Option<RealFft>,
}

impl AnalyticBands {
    /// For signals of `length` samples.
    pub fn new(filters: &[Fir], length: usize, is_whole: bool) -> Self {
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
            ends: (is_whole && length > reach).then(|| RealFft::new(fast_length(8 * reach))),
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
        let mut analytic = values[self.reach..][..self.length].to_vec();
        self.wrap_ends(&mut analytic);
        analytic
    }

    /// The usual Hilbert transform of a whole signal continues each end with the other, where ours reflected it. Adds
    /// the transform of that difference, which fades within a few cycles.
    fn wrap_ends(&mut self, analytic: &mut [Complex32]) {
        let (Some(fft), reach, last) = (&mut self.ends, self.reach, self.length - 1) else { return };
        // Seen from the far end, time runs backwards and the transform changes sign.
        for is_start in [true, false] {
            let place = |inward: usize| if is_start { inward } else { last - inward };
            let difference = (1..=reach).rev().map(|outward| {
                let share = outward as f64 / reach as f64;
                (1.0 - share * share).powi(2)
                    * f64::from(analytic[place(last + 1 - outward)].re + analytic[place(outward)].re)
            });
            let scale = if is_start { 1.0 } else { -1.0 } / fft.length() as f64;
            fft.forward(difference).iter_mut().for_each(|bin| *bin *= Complex64::new(0.0, -scale));
            for (inward, change) in fft.inverse()[reach..4 * reach].iter().enumerate().take(last + 1) {
                analytic[place(inward)].im += *change as f32;
            }
        }
    }
}
