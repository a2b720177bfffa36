//! Zero-phase Hamming-windowed FIR filters, with MNE-Python's default transition widths, lengths and padding.

use super::fft::{RealFft, fast_length};
use std::cell::{OnceCell, RefCell};
use std::f64::consts::{PI, TAU};

/// A Hamming window's length times its transition width.
const LENGTH_FACTOR: f64 = 3.3;
const NOTCH_TRANSITION_HZ: f64 = 0.5;

/// Symmetric taps, odd in number.
pub struct Fir {
    taps: Vec<f64>,
    prepared: OnceCell<(RefCell<RealFft>, Vec<f64>)>,
}

/// Where the stop band begins above a pass band that ends at `high`.
pub fn stop_above(high: f64, rate: f64) -> f64 {
    high + (0.25 * high).max(2.0).min(rate / 2.0 - high)
}

/// The seconds that a high-pass at `low` reaches each way.
pub fn high_pass_reach(low: f64) -> f64 {
    LENGTH_FACTOR / lower_transition(low) / 2.0
}

pub fn lower_transition(low: f64) -> f64 {
    (0.25 * low).max(2.0).min(low)
}

impl Fir {
    fn new(taps: Vec<f64>) -> Self {
        Self { taps, prepared: OnceCell::new() }
    }

    pub fn identity() -> Self {
        Self::new(vec![1.0])
    }

    /// Passes up to `pass` and stops from `stop`.
    pub fn low_pass(pass: f64, stop: f64, rate: f64) -> Self {
        let reach = (LENGTH_FACTOR / ((stop - pass) / rate)).round_ties_even() as i64 / 2;
        let cutoff = (pass + stop) / rate;
        let tap = |offset: i64| match offset as f64 {
            0.0 => cutoff,
            offset => {
                libm::sin(PI * cutoff * offset) / (PI * offset) * (0.54 + 0.46 * libm::cos(PI * offset / reach as f64))
            }
        };
        let taps: Vec<f64> = (-reach..=reach).map(tap).collect();
        let gain: f64 = taps.iter().sum();
        Self::new(taps.into_iter().map(|tap| tap / gain).collect())
    }

    /// A `low` of zero makes it a low-pass.
    pub fn band_pass(low: f64, high: f64, rate: f64) -> Self {
        let upper = Self::low_pass(high, stop_above(high, rate), rate);
        if low > 0.0 { upper.above(low, rate) } else { upper }
    }

    pub(crate) fn high_pass(low: f64, rate: f64) -> Self {
        Self::identity().above(low, rate)
    }

    /// This filter, less what lies below `low`.
    fn above(&self, low: f64, rate: f64) -> Self {
        self.plus(-1.0, &Self::low_pass(low - lower_transition(low), low, rate))
    }

    /// Stops `width` hertz around each of the `frequencies`.
    pub fn notch(frequencies: impl IntoIterator<Item = f64>, width: f64, rate: f64) -> Self {
        frequencies.into_iter().fold(Self::identity(), |filter, frequency| {
            let (from, to) = (frequency - width / 2.0, frequency + width / 2.0);
            let below = filter.plus(1.0, &Self::low_pass(from - NOTCH_TRANSITION_HZ, from, rate));
            below.plus(-1.0, &Self::low_pass(to, to + NOTCH_TRANSITION_HZ, rate))
        })
    }

    fn plus(&self, weight: f64, other: &Self) -> Self {
        let reach = self.reach().max(other.reach());
        let mut taps = vec![0.0; 2 * reach + 1];
        crate::numeric::add_scaled(&mut taps[reach - self.reach()..], 1.0, &self.taps);
        crate::numeric::add_scaled(&mut taps[reach - other.reach()..], weight, &other.taps);
        Self::new(taps)
    }

    /// One filter that does what the two do in turn.
    pub fn then(&self, other: &Self) -> Self {
        let zeros = vec![0.0; 2 * other.reach()];
        Self::new(other.convolve(&[&zeros[..], &self.taps, &zeros].concat()))
    }

    /// How many samples each way an output depends on.
    pub fn reach(&self) -> usize {
        self.taps.len() / 2
    }

    /// The real gain at each bin of a transform at least as long as the filter, divided by that length.
    pub fn gains(&self, fft: &mut RealFft) -> Vec<f64> {
        let (length, (before, from_middle)) = (fft.length(), self.taps.split_at(self.reach()));
        let wrapped = from_middle
            .iter()
            .copied()
            .chain(std::iter::repeat_n(0.0, length - self.taps.len()))
            .chain(before.iter().copied());
        fft.forward(wrapped).iter().map(|bin| bin.re / length as f64).collect()
    }

    pub fn gain_at(&self, frequency: f64, rate: f64) -> f64 {
        let offsets = -(self.reach() as i64)..;
        offsets.zip(&self.taps).map(|(offset, tap)| tap * libm::cos(TAU * frequency / rate * offset as f64)).sum()
    }

    pub fn apply(&self, signal: &[f64]) -> Vec<f64> {
        self.convolve(&reflected(signal, self.reach()))
    }

    /// The outputs that depend on `padded` alone, by overlap-save.
    fn convolve(&self, padded: &[f64]) -> Vec<f64> {
        let reach = self.reach();
        if reach == 0 {
            return padded.iter().map(|value| value * self.taps[0]).collect();
        }
        let (fft, gains) = self.prepared.get_or_init(|| {
            let mut fft = RealFft::new(fast_length((self.taps.len() * 4).max(1024)));
            let gains = self.gains(&mut fft);
            (RefCell::new(fft), gains)
        });
        let mut fft = fft.borrow_mut();
        let (count, step) = (padded.len() - 2 * reach, fft.length() - 2 * reach);
        let mut filtered = Vec::with_capacity(count);
        for start in (0..count).step_by(step) {
            fft.forward(padded[start..].iter().copied()).iter_mut().zip(gains).for_each(|(bin, gain)| *bin *= gain);
            filtered.extend_from_slice(&fft.inverse()[reach..][..step.min(count - start)]);
        }
        filtered
    }
}

/// The signal continued `reach` samples each way by point reflection, and by zeros once that runs out.
pub fn reflected(signal: &[f64], reach: usize) -> Vec<f64> {
    let Some(last) = signal.len().checked_sub(1) else { return vec![0.0; 2 * reach] };
    let mut padded = Vec::with_capacity(signal.len() + 2 * reach);
    padded.extend((1..=reach).rev().map(|k| if k <= last { 2.0 * signal[0] - signal[k] } else { 0.0 }));
    padded.extend_from_slice(signal);
    padded.extend((1..=reach).map(|k| if k <= last { 2.0 * signal[last] - signal[last - k] } else { 0.0 }));
    padded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_low_band_at_a_high_rate_is_stable() {
        let filter = Fir::band_pass(0.5, 4.0, 5000.0);
        assert!((filter.gain_at(2.0, 5000.0) - 1.0).abs() < 0.005);
        assert!(filter.gain_at(0.0, 5000.0).abs() < 1e-12 && filter.gain_at(8.0, 5000.0).abs() < 0.003);
    }

    #[test]
    fn a_notch_one_hertz_wide_stops_wandering_mains() {
        let filter = Fir::notch([50.0], 1.0, 250.0);
        for frequency in [49.7, 50.0, 50.3] {
            assert!(filter.gain_at(frequency, 250.0).abs() < 0.005, "{frequency} Hz");
        }
        assert!((filter.gain_at(48.5, 250.0) - 1.0).abs() < 0.005);
    }

    #[test]
    fn a_combined_filter_equals_its_parts_in_turn_even_at_the_edges() {
        let signal = crate::numeric::random::Random::seeded(1).normals(5000);
        let (notch, band) = (Fir::notch([50.0], 1.0, 250.0), Fir::band_pass(1.0, 65.0, 250.0));
        let (together, in_turn) = (notch.then(&band).apply(&signal), band.apply(&notch.apply(&signal)));
        assert!(together.iter().zip(in_turn).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
