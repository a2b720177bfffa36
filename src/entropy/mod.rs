//! Entropies and complexities of plain slices. `None` means that the value is undefined.

pub mod fractal;
pub mod fuzzy;
pub mod lempel_ziv;
pub mod matches;
pub mod permutation;
pub mod stationarity;
mod sweep;

/// The means of consecutive runs of `scale` samples (Costa et al. 2002).
pub fn coarse_grained(signal: &[f64], scale: usize) -> Vec<f64> {
    signal.chunks_exact(scale).map(crate::numeric::mean).collect()
}
