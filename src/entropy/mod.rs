//! Entropies and complexities of plain slices. `None` means that the value is undefined.

pub(crate) mod dispersion;
pub mod fractal;
pub mod fuzzy;
pub(crate) mod hjorth;
pub mod lempel_ziv;
pub mod matches;
pub mod permutation;
pub mod stationarity;
mod sweep;
pub(crate) mod symbols;

/// The means of consecutive runs of `scale` samples (Costa et al. 2002).
pub fn coarse_grained(signal: &[f64], scale: usize) -> Vec<f64> {
    signal.chunks_exact(scale).map(crate::numeric::mean).collect()
}

/// [`coarse_grained`] from each of the first `scale` samples, all to one length (Wu et al. 2014).
pub(crate) fn shifted_coarse_grained(signal: &[f64], scale: usize) -> impl Iterator<Item = Vec<f64>> {
    let length = (signal.len() + 1).saturating_sub(scale) / scale * scale;
    (0..scale.min(signal.len())).map(move |shift| coarse_grained(&signal[shift..][..length], scale))
}
