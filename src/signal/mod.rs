//! Filters, resampling, the analytic signal and spectra of plain slices.

pub mod analytic;
pub mod fft;
pub mod fir;
pub mod peaks;
pub mod resample;
pub mod spectrum;
mod tapers;
