//! Slopes of a signal's roughness against scale.

use crate::numeric::lanes::on_widest_lanes;
use crate::numeric::{demeaned, dot, finite, line_through};

/// Higuchi's (1988) dimension over the steps 1 to `longest_step`.
pub fn higuchi_dimension(signal: &[f64], longest_step: usize) -> Option<f64> {
    (signal.len() >= 2 * longest_step).then_some(())?;
    let curve_length = |step: usize| {
        let paths = on_widest_lanes(
            #[inline(always)]
            || paths(signal, step),
        );
        let from = |start: usize| {
            let strides = (signal.len() - start - 1) / step;
            paths[start] * (signal.len() - 1) as f64 / (strides * step * step) as f64
        };
        (0..step).map(from).sum::<f64>() / step as f64
    };
    log_slope((1..=longest_step).map(|step| (step, curve_length(step)))).map(|slope| -slope)
}

/// For each start, the sum of the distances between samples a `step` apart. Each path is summed in several strands, so
/// that the additions need not wait for each other.
#[inline(always)]
fn paths(signal: &[f64], step: usize) -> Vec<f64> {
    let width = 16 * step * 2usize.div_ceil(step);
    let mut sums = vec![0.0; width];
    for (earlier, later) in signal.chunks(width).zip(signal[step..].chunks(width)) {
        for ((sum, earlier), later) in sums.iter_mut().zip(earlier).zip(later) {
            *sum += (later - earlier).abs();
        }
    }
    while sums.len() > step {
        let half = sums.len() / 2;
        let (first, second) = sums.split_at_mut(half);
        first.iter_mut().zip(second).for_each(|(sum, other)| *sum += *other);
        sums.truncate(half);
    }
    sums
}

/// The exponent of detrended fluctuation analysis (Peng et al. 1994), over windows that grow by a fifth from `shortest`
/// samples to a tenth of the signal.
pub fn fluctuation_exponent(signal: &[f64], shortest: usize) -> Option<f64> {
    let mut total = 0.0;
    let walk: Vec<f64> = demeaned(signal)
        .into_iter()
        .map(|value| {
            total += value;
            total
        })
        .collect();
    let growing = (0..).map(|power| shortest as f64 * libm::pow(1.2, power.into()));
    let mut sizes: Vec<usize> =
        growing.take_while(|&size| size <= 0.1 * signal.len() as f64).map(|size| size as usize).collect();
    sizes.dedup();
    let fluctuation = |size: usize| {
        let times = demeaned(&(0..size).map(|time| time as f64).collect::<Vec<_>>());
        let spread = dot(&times, &times);
        let residual =
            |window: &[f64]| crate::numeric::variance(window) - dot(window, &times).powi(2) / spread / size as f64;
        (walk.chunks_exact(size).map(residual).sum::<f64>() / (walk.len() / size) as f64).sqrt()
    };
    log_slope(sizes.into_iter().map(|size| (size, fluctuation(size))))
}

fn log_slope(points: impl Iterator<Item = (usize, f64)>) -> Option<f64> {
    let (x, y): (Vec<f64>, Vec<f64>) = points.map(|(scale, value)| (libm::log(scale as f64), libm::log(value))).unzip();
    finite(line_through(&x, &y).0)
}
