//! rustfft's planners, for the two number types that Entrospect uses.
//!
//! A planner is generic, so the crate that calls it compiles every algorithm that it can choose: a quarter as much code
//! as all of Entrospect. Here that is done once, and not again for each build of the core and of its tests.

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftDirection, FftPlanner};
use std::sync::Arc;

/// Plans transforms of real signals in double precision, and keeps each plan that it has made.
pub struct RealPlanner(RealFftPlanner<f64>);

impl Default for RealPlanner {
    #[inline(never)]
    fn default() -> Self {
        Self(RealFftPlanner::new())
    }
}

impl RealPlanner {
    #[inline(never)]
    pub fn forward(&mut self, length: usize) -> Arc<dyn RealToComplex<f64>> {
        self.0.plan_fft_forward(length)
    }

    #[inline(never)]
    pub fn inverse(&mut self, length: usize) -> Arc<dyn ComplexToReal<f64>> {
        self.0.plan_fft_inverse(length)
    }
}

#[inline(never)]
pub fn single_precision(length: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    FftPlanner::new().plan_fft(length, direction)
}

#[inline(never)]
pub fn double_precision(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    FftPlanner::new().plan_fft(length, direction)
}
