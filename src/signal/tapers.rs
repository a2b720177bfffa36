//! Windows for spectra.

use super::fft::{RealFft, fast_length};
use crate::numeric::dot;
use std::f64::consts::{PI, TAU};

/// The first `length` points of a Hann window that repeats after `period`.
pub fn hann(length: usize, period: usize) -> Vec<f64> {
    (0..length).map(|k| 0.5 - 0.5 * libm::cos(TAU * k as f64 / period as f64)).collect()
}

/// Slepian's (1978) tapers that keep over 90% of their power within the band, each with that share. Periodic, as in
/// MNE-Python: made one point longer, then cut.
pub fn slepian(length: usize, half_bandwidth: f64) -> Vec<(Vec<f64>, f64)> {
    let size = length + 1;
    let width = half_bandwidth / size as f64;
    let diagonal: Vec<f64> =
        (0..size).map(|k| (length as f64 / 2.0 - k as f64).powi(2) * libm::cos(TAU * width)).collect();
    let beside: Vec<f64> = (0..size).map(|k| k as f64 * (size - k) as f64 / 2.0).collect();
    let taper = |order: usize| {
        let mut taper = eigenvector(&diagonal, &beside, order);
        let share = concentration(&taper, width);
        taper.pop();
        (taper, share)
    };
    (0..((2.0 * half_bandwidth) as usize).min(length))
        .map(taper)
        .enumerate()
        .filter(|(order, (_, share))| *order == 0 || *share > 0.9)
        .map(|(_, taper)| taper)
        .collect()
}

/// The pivots of the tridiagonal matrix less `shift`; as many are positive as eigenvalues exceed it.
fn pivots(diagonal: &[f64], beside: &[f64], shift: f64) -> Vec<f64> {
    let mut pivot = 1.0;
    let next = |(diagonal, beside): (&f64, &f64)| {
        pivot = diagonal - shift - beside * beside / pivot;
        pivot = if pivot.abs() < 1e-12 { -1e-12 } else { pivot };
        pivot
    };
    diagonal.iter().zip(beside).map(next).collect()
}

/// That of the `order`th largest eigenvalue, by bisection and inverse iteration; a dense solver would need N² memory.
fn eigenvector(diagonal: &[f64], beside: &[f64], order: usize) -> Vec<f64> {
    let size = diagonal.len();
    let (mut low, mut high) = (-(size as f64).powi(2), (size as f64).powi(2));
    while high - low > 1e-5 {
        let middle = (low + high) / 2.0;
        let above = pivots(diagonal, beside, middle).iter().filter(|&&pivot| pivot > 0.0).count();
        *(if above > order { &mut low } else { &mut high }) = middle;
    }
    let pivots = pivots(diagonal, beside, high + 1e-4);
    let mut vector: Vec<f64> = (0..size).map(|k| libm::sin(PI * ((order + 1) * k) as f64 / size as f64)).collect();
    for _ in 0..4 {
        (1..size).for_each(|k| vector[k] -= beside[k] / pivots[k - 1] * vector[k - 1]);
        vector[size - 1] /= pivots[size - 1];
        (0..size - 1).rev().for_each(|k| vector[k] = (vector[k] - beside[k + 1] * vector[k + 1]) / pivots[k]);
        let norm = dot(&vector, &vector).sqrt();
        vector.iter_mut().for_each(|value| *value /= norm);
    }
    vector
}

fn concentration(taper: &[f64], width: f64) -> f64 {
    let mut fft = RealFft::new(fast_length(2 * taper.len()));
    let scale = (fft.length() as f64).recip();
    fft.forward(taper.iter().copied()).iter_mut().for_each(|bin| *bin = (bin.norm_sqr() * scale).into());
    let lags = &fft.inverse()[..taper.len()];
    let kernel = |lag: f64| if lag == 0.0 { 2.0 * width } else { 2.0 * libm::sin(TAU * width * lag) / (PI * lag) };
    lags.iter().enumerate().map(|(lag, value)| value * kernel(lag as f64)).sum()
}
