//! Fourier transforms whose plans and buffers are reused.

use entrospect_fft::{RealPlanner, single_precision};
use realfft::{ComplexToReal, RealToComplex};
pub use rustfft::num_complex::{Complex32, Complex64};
use std::cell::RefCell;
use std::sync::Arc;

/// Planners keep every length that they have met, which a cohort of unequal recordings would make grow without end.
const MAX_PLANNED_SAMPLES: usize = 4 << 20;

thread_local! {
    static REAL: RefCell<(RealPlanner, Vec<usize>)> = RefCell::default();
}

/// The transform of a real signal of one length, unscaled in both directions.
pub struct RealFft {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    samples: Vec<f64>,
    pub bins: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl RealFft {
    pub fn new(length: usize) -> Self {
        let (forward, inverse) = REAL.with_borrow_mut(|(planner, lengths)| {
            if !lengths.contains(&length) {
                if lengths.iter().sum::<usize>() > MAX_PLANNED_SAMPLES {
                    (*planner, *lengths) = (RealPlanner::default(), Vec::new());
                }
                lengths.push(length);
            }
            (planner.forward(length), planner.inverse(length))
        });
        let scratch = vec![Complex64::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self { samples: vec![0.0; length], bins: forward.make_output_vec(), scratch, forward, inverse }
    }

    pub fn length(&self) -> usize {
        self.samples.len()
    }

    /// Transforms `signal`, padded with zeros, into [`Self::bins`].
    pub fn forward(&mut self, signal: impl IntoIterator<Item = f64>) -> &mut [Complex64] {
        let filled = self.samples.iter_mut().zip(signal).map(|(sample, value)| *sample = value).count();
        self.samples[filled..].fill(0.0);
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch)
            .expect("sized by the plan");
        &mut self.bins
    }

    /// Transforms [`Self::bins`] back, and spoils them.
    pub fn inverse(&mut self) -> &[f64] {
        self.bins[0].im = 0.0;
        if self.samples.len().is_multiple_of(2) {
            self.bins[self.samples.len() / 2].im = 0.0;
        }
        self.inverse
            .process_with_scratch(&mut self.bins, &mut self.samples, &mut self.scratch)
            .expect("sized by the plan");
        &self.samples
    }
}

/// An unscaled complex transform in single precision, done in place.
pub struct ComplexFft {
    plan: Arc<dyn rustfft::Fft<f32>>,
    scratch: Vec<Complex32>,
}

impl ComplexFft {
    pub fn new(length: usize, direction: rustfft::FftDirection) -> Self {
        // The planner meets a large prime factor with Rader's method, whose 128-bit arithmetic is slow in wasm.
        let rough = (2..32).fold(length, |rest, factor| {
            (0..).map(|power| rest / usize::pow(factor, power)).find(|left| left % factor != 0).unwrap_or(rest)
        });
        let plan = match cfg!(target_arch = "wasm32") && rough > 1 {
            true => Arc::new(rustfft::algorithm::BluesteinsAlgorithm::new(
                length,
                single_precision(fast_length(2 * length), direction),
            )),
            false => single_precision(length, direction),
        };
        Self { scratch: vec![Complex32::ZERO; plan.get_inplace_scratch_len()], plan }
    }

    pub fn run(&mut self, values: &mut [Complex32]) {
        self.plan.process_with_scratch(values, &mut self.scratch);
    }
}

/// The least 2ᵏ or 3·2ᵏ that is at least `length`.
pub fn fast_length(length: usize) -> usize {
    let power = length.max(8).next_power_of_two();
    if power / 4 * 3 >= length { power / 4 * 3 } else { power }
}

/// Rounded as NumPy rounds them, so that a bin on a band's edge falls on the same side.
pub fn frequencies(length: usize, rate: f64) -> Vec<f64> {
    let step = 1.0 / (length as f64 * (1.0 / rate));
    (0..=length / 2).map(|bin| bin as f64 * step).collect()
}
