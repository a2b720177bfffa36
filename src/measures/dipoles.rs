//! Parcels' spectra, as the mean over their dipoles. The currents are linear in the electrodes' signals, so each parcel's
//! power follows from the electrodes' cross-spectra, and no dipole's time course is ever made.

use crate::numeric::add_scaled;
use crate::numeric::rows::lower_dots;
use crate::prepare::Block;
use crate::signal::spectrum::Estimator;
use crate::sources::Inverse;
use std::ops::Range;

/// The most values of transforms that are held at once, unless one epoch has more.
const HELD_VALUES: usize = 2 << 20;

/// The cross-spectra of so many bins are held at once.
const HELD_BINS: usize = 12;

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
            for (first, own) in (0..).step_by(HELD_BINS).zip(parts.chunks(HELD_BINS * count * width)) {
                let by_electrode = own.chunks_exact(count * width).map(|bin| Vec::from_iter(bin.chunks_exact(width)));
                let cross_spectra = Vec::from_iter(by_electrode.map(|rows| lower_dots(&rows, &rows)));
                let powers = self.inverse.powers(self.parcels.clone(), &cross_spectra);
                sums.iter_mut().zip(powers).for_each(|(sums, powers)| add_scaled(&mut sums[first..], 1.0, &powers));
            }
        }
        sums
    }
}
