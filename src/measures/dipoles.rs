//! Parcels' spectra, as the mean over their dipoles. The currents are linear in the electrodes' signals, so each parcel's
//! power follows from the electrodes' cross-spectra, and no dipole's time course is ever made.

use crate::prepare::Block;
use crate::signal::spectrum::Estimator;
use crate::sources::{Inverse, products};
use std::ops::Range;

/// The most values of transforms that are held at once, unless one epoch has more.
const HELD_VALUES: usize = 2 << 20;

/// The electrodes behind a block of parcels.
#[derive(Clone, Copy)]
pub(crate) struct Dipoles<'a> {
    pub electrodes: &'a Block,
    /// The rows that the inverse is of.
    pub used: &'a [usize],
    pub inverse: &'a Inverse,
    pub parcels: &'a Range<usize>,
}

impl Dipoles<'_> {
    /// For each parcel, the sums that the `estimator` would make of these epochs.
    pub(super) fn sums(&self, estimator: &Estimator, epochs: &[usize]) -> Vec<Vec<f64>> {
        let mut sums = vec![estimator.zeros(); self.parcels.len()];
        let (bins, count, per_epoch) = (sums[0].len(), self.used.len(), 2 * estimator.transforms_per_epoch());
        for epochs in epochs.chunks((HELD_VALUES / (bins * count * per_epoch)).max(1)) {
            // By bin and electrode, the real and imaginary part of each transform.
            let width = per_epoch * epochs.len();
            let mut parts = vec![0.0; bins * count * width];
            for (electrode, &row) in self.used.iter().enumerate() {
                let mut place = electrode * width;
                for &epoch in epochs {
                    estimator.each_transform(&self.electrodes.rows[row][self.electrodes.span(epoch)], |transform| {
                        for (own, bin) in parts.chunks_exact_mut(count * width).zip(transform) {
                            (own[place], own[place + 1]) = (bin.re, bin.im);
                        }
                        place += 2;
                    });
                }
            }
            for (bin, own) in parts.chunks_exact(count * width).enumerate() {
                let cross_spectrum = products(&Vec::from_iter(own.chunks_exact(width)));
                for (sums, parcel) in sums.iter_mut().zip(self.parcels.clone()) {
                    sums[bin] += self.inverse.power(parcel, &cross_spectrum);
                }
            }
        }
        sums
    }
}
