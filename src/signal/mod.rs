//! Filters, resampling, the analytic signal and spectra of plain slices.

pub mod analytic;
pub(crate) mod analytic_lanes;
pub mod fft;
pub mod fir;
pub mod lane_fft;
pub(crate) mod long_fft;
pub(crate) mod morlet;
pub mod peaks;
pub mod resample;
pub mod spectrum;
pub(crate) mod surrogate;
mod tapers;
