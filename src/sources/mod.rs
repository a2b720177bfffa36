//! From EEG to the cortex of a template head. An [`Inverse`] is eLORETA for one set of electrodes, and gives the power of
//! the 68 [`parcel_names`]. A recipe asks for it with `sources = "eloreta"`.
//!
//! ```
//! use entrospect::recording::{Channel, labels};
//! use entrospect::sources::{Inverse, parcel_names};
//!
//! let names = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(' ');
//! let mut cap = Vec::from_iter(names.map(|name| Channel::new(name, "V", 100.0)));
//! labels::place(&mut cap);
//! let at_o1 = Vec::from_iter(cap.iter().map(|own| vec![if own.name == "O1" { 1e-5 } else { 0.0 }]));
//! let powers = Inverse::new(&cap)?.parcel_powers(&at_o1);
//! assert_eq!(parcel_names()[entrospect::numeric::argmax(powers)], "lateraloccipital-lh");
//! # Ok::<(), entrospect::problem::Problem>(())
//! ```
//!
//! The head is derived from FreeSurfer's fsaverage, under the terms in `LICENSE-FREESURFER`.

mod eloreta;
mod inverse;
pub(crate) mod lead_field;
pub(crate) mod parcels;
mod schemes;
pub(crate) mod tables;

pub use inverse::Inverse;
pub use parcels::parcel_names;
pub(crate) use schemes::Scheme;

use crate::problem::Result;
use crate::recording::Channel;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::rc::Rc;

/// With fewer electrodes, sources are refused.
pub(crate) const FEWEST_ELECTRODES: usize = 19;
/// With fewer good ones, they come with a caution.
pub(crate) const ENOUGH_ELECTRODES: usize = 32;
/// The work grows with the square of their number.
pub(crate) const MOST_ELECTRODES: usize = 512;

/// What one recording's parcels are made from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SourceFit {
    /// All that were cleaned.
    pub electrodes: Vec<Channel>,
    /// The places among those of the ones that have a signal.
    pub used: Vec<usize>,
    /// Of the used electrodes, to any scale. A study file does not hold it.
    pub covariance: Vec<Vec<f64>>,
}

impl SourceFit {
    pub fn inverse(&self) -> Result<Rc<Inverse>> {
        Inverse::shared(&Vec::from_iter(self.used.iter().map(|&row| self.electrodes[row].clone())))
    }

    /// For each of these parcels, the weights of the used electrodes that give its time course.
    pub fn weights(&self, parcels: Range<usize>) -> Result<Vec<Vec<f64>>> {
        let inverse = self.inverse()?;
        Ok(parcels.map(|parcel| inverse.time_course_weights(parcel, &self.covariance)).collect())
    }
}
